#include <numbers>

#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

struct Exp : Smooth, MonotoneCurvature {
  template <class T>
  static T value(T x, Constant) {
    return exp(x);
  }
  template <class T>
  static T slope(T /*x*/, T y, Constant) {
    return y;
  }
  template <class T>
  static T curvature(T /*x*/, T y, Constant) {
    return y;
  }
  static Interval reverse(Interval y, Interval x, Constant) { return exp_reverse(y, x); }
};

struct Log : MonotoneCurvature {
  template <class T>
  static T value(T x, Constant) {
    return log(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return 1.0 / x;
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return -1.0 / square(x);
  }
  static Regularity regularity(Interval x, Constant) { return log_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return log_reverse(y, x); }
};

struct XLogX : MonotoneCurvature {
  static double value(double x, Constant) { return x * log(x); }
  static Interval value(Interval x, Constant) { return x_log_x(x); }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return log(x) + 1.0;
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return 1.0 / x;
  }
  static Regularity regularity(Interval x, Constant) { return log_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return x_log_x_reverse(y, x); }
};

double two_over_root_pi(double /*type*/) { return 2 * std::numbers::inv_sqrtpi; }
Interval two_over_root_pi(Interval /*type*/) { return 2.0 / sqrt(pi_interval()); }

struct Erf : Smooth {
  template <class T>
  static T value(T x, Constant) {
    return erf(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return two_over_root_pi(x) * exp(-square(x));
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return -2.0 * x * two_over_root_pi(x) * exp(-square(x));
  }
  static Interval reverse(Interval y, Interval x, Constant) { return erf_reverse(y, x); }
};

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules exp = unary_rules<formulas::Exp>("exp", {"exp({0})", "{2}"});
const UnaryRules log = unary_rules<formulas::Log>("log", {"logarithm({0})", "1 / {0}"});
const UnaryRules x_log_x =
    unary_rules<formulas::XLogX>("x_log_x", {"{0} * logarithm({0})", "(log({0}) + 1)"}, "(x*log(x))");
const UnaryRules erf = unary_rules<formulas::Erf>("erf", {"erf({0})", "1.1283791670955126 * exp(-{0} * {0})"});

}  // namespace enclose::element
