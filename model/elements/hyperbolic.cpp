#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

struct Sinh : Smooth, MonotoneCurvature {
  template <class T>
  static T value(T x, Constant) {
    return sinh(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return cosh(x);
  }
  template <class T>
  static T curvature(T /*x*/, T y, Constant) {
    return y;
  }
  static Interval reverse(Interval y, Interval x, Constant) { return sinh_reverse(y, x); }
};

struct Cosh : Smooth {
  template <class T>
  static T value(T x, Constant) {
    return cosh(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return sinh(x);
  }
  template <class T>
  static T curvature(T /*x*/, T y, Constant) {
    return y;
  }
  static Interval reverse(Interval y, Interval x, Constant) { return cosh_reverse(y, x); }
};

struct Tanh : Smooth {
  template <class T>
  static T value(T x, Constant) {
    return tanh(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return 1.0 / square(cosh(x));
  }
  template <class T>
  static T curvature(T x, T y, Constant) {
    return -2.0 * y / square(cosh(x));
  }
  static Interval reverse(Interval y, Interval x, Constant) { return tanh_reverse(y, x); }
};

struct Asinh : Smooth {
  template <class T>
  static T value(T x, Constant) {
    return asinh(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return 1.0 / sqrt(square(x) + 1.0);
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return -x / (sqrt(square(x) + 1.0) * (square(x) + 1.0));
  }
  static Interval reverse(Interval y, Interval x, Constant) { return asinh_reverse(y, x); }
};

struct Acosh {
  template <class T>
  static T value(T x, Constant) {
    return acosh(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return 1.0 / sqrt(square(x) - 1.0);
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return -x / (sqrt(square(x) - 1.0) * (square(x) - 1.0));
  }
  static Regularity regularity(Interval x, Constant) { return acosh_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return acosh_reverse(y, x); }
};

struct Atanh {
  template <class T>
  static T value(T x, Constant) {
    return atanh(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return 1.0 / (1.0 - square(x));
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return 2.0 * x / square(1.0 - square(x));
  }
  static Regularity regularity(Interval x, Constant) { return atanh_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return atanh_reverse(y, x); }
};

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules sinh = formulas::unary_rules<formulas::Sinh>("sinh");
const UnaryRules cosh = formulas::unary_rules<formulas::Cosh>("cosh");
const UnaryRules tanh = formulas::unary_rules<formulas::Tanh>("tanh");
const UnaryRules asinh = formulas::unary_rules<formulas::Asinh>("asinh");
const UnaryRules acosh = formulas::unary_rules<formulas::Acosh>("acosh");
const UnaryRules atanh = formulas::unary_rules<formulas::Atanh>("atanh");

}  // namespace enclose::element
