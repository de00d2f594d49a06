#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

struct Abs {
  template <class T>
  static T value(T x, Constant) {
    return abs(x);
  }
  static double slope(double x, double /*y*/, Constant) { return x > 0 ? 1 : (x < 0 ? -1 : 0); }
  static Interval slope(Interval x, Interval /*y*/, Constant) {
    return {x.lower() > 0 ? 1.0 : -1.0, x.upper() < 0 ? -1.0 : 1.0};
  }
  static double curvature(double /*x*/, double /*y*/, Constant) { return 0; }
  static Interval curvature(Interval x, Interval /*y*/, Constant) {
    return x.contains(0.0) ? Interval::nonnegative() : Interval(0);
  }
  static Regularity regularity(Interval x, Constant) { return abs_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return abs_reverse(y, x); }
};

struct Max {
  static double value(double a, double b) { return std::isnan(b) ? b : std::max(a, b); }
  static Interval value(Interval a, Interval b) { return max(a, b); }
  static Slopes<double> slopes(double a, double b, double /*y*/) { return {a >= b ? 1.0 : 0.0, a >= b ? 0.0 : 1.0}; }
  static Slopes<Interval> slopes(Interval a, Interval b, Interval /*y*/) {
    const Interval share(a.lower() > b.upper() ? 1 : 0, b.lower() > a.upper() ? 0 : 1);
    return {share, 1.0 - share};
  }
  static Curvatures<double> curvatures(double /*a*/, double /*b*/, double /*y*/) { return {0, 0, 0}; }
  static Curvatures<Interval> curvatures(Interval a, Interval b, Interval /*y*/) {
    const Interval bend = overlap(a, b) ? Interval::entire() : Interval(0);
    return {bend, bend, bend};
  }
  static Regularity regularity(Interval a, Interval b) { return extremum_regularity(a, b); }
  static Interval reverse_a(Interval y, Interval a, Interval b) { return max_reverse(y, a, b); }
  static Interval reverse_b(Interval y, Interval a, Interval b) { return max_reverse(y, b, a); }
};

struct Min : Max {
  template <class T>
  static T value(T a, T b) {
    return -Max::value(-a, -b);
  }
  template <class T>
  static Slopes<T> slopes(T a, T b, T y) {
    return Max::slopes(-a, -b, y);
  }
  static Interval reverse_a(Interval y, Interval a, Interval b) { return min_reverse(y, a, b); }
  static Interval reverse_b(Interval y, Interval a, Interval b) { return min_reverse(y, b, a); }
};

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules abs = unary_rules<formulas::Abs>("abs", {"fabs({0})", "by_sign({0}, -1, 0, 1)"});
const BinaryRules min =
    binary_rules<formulas::Min>("min", {"by_order({0}, {1}, {0}, {1})", "({0} <= {1})", "({0} > {1})"});
const BinaryRules max =
    binary_rules<formulas::Max>("max", {"by_order({1}, {0}, {0}, {1})", "({0} >= {1})", "({0} < {1})"});

}  // namespace enclose::element
