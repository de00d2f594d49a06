#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

/// Unlike x_log_x, it is defined and continuous on the whole line.
struct Xlog {
  static double value(double x, Constant) { return x <= 0 ? 0 : x * log(x); }
  static Interval value(Interval x, Constant) {
    return x.lower() <= 0 && !x.is_empty() ? hull(x_log_x(x), Interval(0)) : x_log_x(x);
  }
  /// Finite at 0, so that a local method can leave a bound there.
  static double slope(double x, double /*y*/, Constant) {
    return x < 0 ? 0 : log(std::max(x, std::numeric_limits<double>::min())) + 1;
  }
  static Interval slope(Interval x, Interval /*y*/, Constant) {
    if (x.is_empty()) return x;
    if (x.upper() < 0) return 0;
    if (x.upper() == 0) return -Interval::nonnegative();
    const Interval right = log(x) + 1.0;
    return x.lower() < 0 ? hull(right, Interval(0)) : right;
  }
  static double curvature(double x, double /*y*/, Constant) { return x <= 0 ? 0 : 1 / x; }
  static Interval curvature(Interval x, Interval /*y*/, Constant) {
    if (x.is_empty()) return x;
    if (x.upper() < 0) return 0;
    return x.lower() < 0 || x.upper() == 0 ? Interval::entire() : 1.0 / x;
  }
  static bool has_monotone_curvature(Interval x, Constant) { return x.lower() > 0; }
  static Regularity regularity(Interval x, Constant) {
    if (x.is_empty()) return Regularity::unknown;
    return x.contains(0.0) ? Regularity::continuous : Regularity::smooth;
  }
  static Interval reverse(Interval y, Interval x, Constant) {
    const Interval right = x_log_x_reverse(y, x);
    return y.contains(0.0) ? hull(right, intersect(x, -Interval::nonnegative())) : right;
  }
};

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules xlog = unary_rules<formulas::Xlog>(
    "xlog", {"({0} <= 0 ? 0 : {0} * log({0}))", "({0} <= 0 ? 0 : log({0}) + 1)"}, "if_positive(x,x_log_x(x),0)");

}  // namespace enclose::element
