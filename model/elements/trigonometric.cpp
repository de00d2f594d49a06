#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

struct Sin : Smooth {
  template <class T>
  static T value(T x, Constant) {
    return sin(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return cos(x);
  }
  template <class T>
  static T curvature(T /*x*/, T y, Constant) {
    return -y;
  }
  static Interval reverse(Interval y, Interval x, Constant) { return sin_reverse(y, x); }
};

struct Cos : Smooth {
  template <class T>
  static T value(T x, Constant) {
    return cos(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return -sin(x);
  }
  template <class T>
  static T curvature(T /*x*/, T y, Constant) {
    return -y;
  }
  static Interval reverse(Interval y, Interval x, Constant) { return cos_reverse(y, x); }
};

struct Tan {
  template <class T>
  static T value(T x, Constant) {
    return tan(x);
  }
  template <class T>
  static T slope(T /*x*/, T y, Constant) {
    return 1.0 + square(y);
  }
  template <class T>
  static T curvature(T /*x*/, T y, Constant) {
    return 2.0 * y * (1.0 + square(y));
  }
  static Regularity regularity(Interval x, Constant) { return tan_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return tan_reverse(y, x); }
};

struct Asin {
  template <class T>
  static T value(T x, Constant) {
    return asin(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return 1.0 / sqrt(1.0 - square(x));
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return x / (sqrt(1.0 - square(x)) * (1.0 - square(x)));
  }
  static Regularity regularity(Interval x, Constant) { return asin_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return asin_reverse(y, x); }
};

struct Acos {
  template <class T>
  static T value(T x, Constant) {
    return acos(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return -1.0 / sqrt(1.0 - square(x));
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return -x / (sqrt(1.0 - square(x)) * (1.0 - square(x)));
  }
  static Regularity regularity(Interval x, Constant) { return acos_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return acos_reverse(y, x); }
};

struct Atan : Smooth {
  template <class T>
  static T value(T x, Constant) {
    return atan(x);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return 1.0 / (1.0 + square(x));
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return -2.0 * x / square(1.0 + square(x));
  }
  static Interval reverse(Interval y, Interval x, Constant) { return atan_reverse(y, x); }
};

struct Atan2 {
  static double value(double y, double x) { return y == 0 && x == 0 ? undefined : atan2(y == 0 ? 0.0 : y, x); }
  static Interval value(Interval y, Interval x) { return atan2(y, x); }
  template <class T>
  static Slopes<T> slopes(T y, T x, T /*value*/) {
    const T radius_squared = square(x) + square(y);
    return {x / radius_squared, -y / radius_squared};
  }
  template <class T>
  static Curvatures<T> curvatures(T y, T x, T /*value*/) {
    const T divisor = square(square(x) + square(y));
    const T mixed = 2.0 * x * y / divisor;
    return {-mixed, (square(y) - square(x)) / divisor, mixed};
  }
  static Regularity regularity(Interval y, Interval x) { return atan2_regularity(y, x); }
  static Interval reverse_a(Interval value, Interval y, Interval x) { return atan2_reverse_y(value, y, x); }
  static Interval reverse_b(Interval value, Interval y, Interval x) { return atan2_reverse_x(value, y, x); }
};

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules sin = unary_rules<formulas::Sin>("sin", {"sin({0})", "cos({0})"});
const UnaryRules cos = unary_rules<formulas::Cos>("cos", {"cos({0})", "-sin({0})"});
const UnaryRules tan = unary_rules<formulas::Tan>("tan", {"tan({0})", "(1 + {2} * {2})"});
const UnaryRules asin = unary_rules<formulas::Asin>("asin", {"asin({0})", "1 / sqrt((1 - {0}) * (1 + {0}))"});
const UnaryRules acos = unary_rules<formulas::Acos>("acos", {"acos({0})", "-1 / sqrt((1 - {0}) * (1 + {0}))"});
const UnaryRules atan = unary_rules<formulas::Atan>("atan", {"atan({0})", "1 / (1 + {0} * {0})"});
const BinaryRules atan2 = binary_rules<formulas::Atan2>(
    "atan2", {"angle({0}, {1})", "{1} / ({0} * {0} + {1} * {1})", "-{0} / ({0} * {0} + {1} * {1})"});

}  // namespace enclose::element
