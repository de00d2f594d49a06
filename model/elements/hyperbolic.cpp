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

const UnaryRules sinh = unary_rules<formulas::Sinh>("sinh", {"sinh({0})", "cosh({0})"});
const UnaryRules cosh = unary_rules<formulas::Cosh>("cosh", {"cosh({0})", "sinh({0})"});
const UnaryRules tanh = unary_rules<formulas::Tanh>("tanh", {"tanh({0})", "pow(cosh({0}), -2)"});
const UnaryRules asinh = unary_rules<formulas::Asinh>("asinh", {"asinh({0})", "1 / hypot(1, {0})"});
const UnaryRules acosh = unary_rules<formulas::Acosh>("acosh", {"acosh({0})", "1 / sqrt(({0} - 1) * ({0} + 1))"});
const UnaryRules atanh = unary_rules<formulas::Atanh>("atanh", {"area_tangent({0})", "1 / ((1 - {0}) * (1 + {0}))"});

}  // namespace enclose::element
