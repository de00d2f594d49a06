#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

double integer_power(double x, int exponent) {
  double result = 1;
  for (int left = std::abs(exponent); left > 0; left /= 2, x *= x) {
    if (left % 2 == 1) result *= x;
  }
  return exponent < 0 ? 1 / result : result;
}

struct IntegerPower {
  static bool has_monotone_curvature(Interval x, Constant n) {
    return n.integer() % 2 != 0 || x.lower() >= 0 || x.upper() <= 0;
  }
  template <class T>
  static T value(T x, Constant n) {
    return integer_power(x, n.integer());
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant n) {
    return n.nearest * integer_power(x, n.integer() - 1);
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant n) {
    return n.as<T>() * (n.nearest - 1) * integer_power(x, n.integer() - 2);
  }
  static Regularity regularity(Interval x, Constant n) { return integer_power_regularity(x, n.integer()); }
  static Interval reverse(Interval y, Interval x, Constant n) { return integer_power_reverse(y, x, n.integer()); }
};

struct RealPower : MonotoneCurvature {
  static bool is_root(Constant p) { return p.range == Interval(0.5); }
  template <class T>
  static T value(T x, Constant p) {
    return is_root(p) ? sqrt(x) : pow(x, p.as<T>());
  }
  template <class T>
  static T slope(T x, T y, Constant p) {
    return is_root(p) ? 0.5 / y : p.as<T>() * pow(x, p.as<T>() - 1.0);
  }
  template <class T>
  static T curvature(T x, T y, Constant p) {
    return is_root(p) ? -0.25 / (y * square(y)) : p.as<T>() * (p.as<T>() - 1.0) * pow(x, p.as<T>() - 2.0);
  }
  static Regularity regularity(Interval x, Constant p) { return pow_regularity(x, p.range); }
  static Interval reverse(Interval y, Interval x, Constant p) {
    return is_root(p) ? sqrt_reverse(y, x) : pow_reverse_base(y, x, p.range);
  }
};

struct Quadratic : Smooth {
  static double value(double x, Constant c) { return x * (x + c.nearest); }
  static Interval value(Interval x, Constant c) {
    if (x.is_empty()) return x;
    // A convex function is largest at an end, and least at an end or at its vertex.
    const auto at = [&](double end) { return std::isinf(end) ? Interval(infinity, infinity) : end * (end + c.range); };
    const Interval ends = hull(at(x.lower()), at(x.upper()));
    const Interval half = 0.5 * c.range;
    if (overlap(x, -half)) return hull(ends, -square(half));
    return ends;
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant c) {
    return 2.0 * x + c.as<T>();
  }
  template <class T>
  static T curvature(T /*x*/, T /*y*/, Constant) {
    return 2.0;
  }
  static Interval reverse(Interval y, Interval x, Constant c) {
    const Interval half = 0.5 * c.range;
    x = intersect(x, square_reverse(y + square(half), x + half) - half);
    // Completing the square cancels near the root at zero; the factored form does not.
    return multiply_reverse(y, x, x + c.range);
  }
};

struct Cbrt {
  template <class T>
  static T value(T x, Constant) {
    return cbrt(x);
  }
  template <class T>
  static T slope(T /*x*/, T y, Constant) {
    return 1.0 / (3.0 * square(y));
  }
  template <class T>
  static T curvature(T /*x*/, T y, Constant) {
    return -2.0 / (9.0 * y * square(square(y)));
  }
  static Regularity regularity(Interval x, Constant) { return cbrt_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return cbrt_reverse(y, x); }
};

struct Power {
  static double value(double a, double b) { return std::isnan(a + b) ? undefined : pow(a, b); }
  static Interval value(Interval a, Interval b) { return general_power(a, b); }
  static bool has_derivatives(double /*a*/) { return true; }
  static bool has_derivatives(Interval a) { return a.lower() > 0; }
  template <class T>
  static Slopes<T> slopes(T a, T b, T y) {
    if (!has_derivatives(a)) return {undefined, undefined};
    return {b * pow(a, b - 1.0), y * log(a)};
  }
  template <class T>
  static Curvatures<T> curvatures(T a, T b, T y) {
    if (!has_derivatives(a)) return {undefined, undefined, undefined};
    return {b * (b - 1.0) * pow(a, b - 2.0), pow(a, b - 1.0) * (1.0 + b * log(a)), y * square(log(a))};
  }
  static Regularity regularity(Interval a, Interval b) { return general_power_regularity(a, b); }
  static Interval reverse_a(Interval y, Interval a, Interval b) { return general_power_reverse_base(y, a, b); }
  static Interval reverse_b(Interval y, Interval a, Interval b) { return general_power_reverse_exponent(y, a, b); }
};

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules integer_power =
    unary_rules<formulas::IntegerPower>("integer_power", {"raised({0}, {1})", "{1} * pow({0}, {1} - 1)"});
const UnaryRules real_power =
    unary_rules<formulas::RealPower>("real_power", {"raised({0}, {1})", "{1} * pow({0}, {1} - 1)"});
const UnaryRules quadratic =
    unary_rules<formulas::Quadratic>("quadratic", {"{0} * ({0} + {1})", "(2 * {0} + {1})"}, "(x*(x+y))");
const UnaryRules cbrt =
    unary_rules<formulas::Cbrt>("cbrt", {"cbrt({0})", "1 / (3 * {2} * {2})"}, "(sign(x)*power(abs(x),1/3))");
const BinaryRules power =
    binary_rules<formulas::Power>("power", {"raised({0}, {1})", "{1} * pow({0}, {1} - 1)", "{2} * log({0})"});

}  // namespace enclose::element
