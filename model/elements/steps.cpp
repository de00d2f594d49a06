#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

double sign(double x) { return x > 0 ? 1 : (x < 0 ? -1 : x); }

/// A function that is constant between its jumps.
template <Regularity (*regularity_of)(Interval)>
struct Step {
  static double slope(double /*x*/, double /*y*/, Constant) { return 0; }
  static Interval slope(Interval x, Interval /*y*/, Constant) {
    return regularity_of(x) == Regularity::smooth ? Interval(0) : Interval::entire();
  }
  template <class T>
  static T curvature(T x, T y, Constant unused) {
    return slope(x, y, unused);
  }
  static Regularity regularity(Interval x, Constant) { return regularity_of(x); }
};

struct Sign : Step<sign_regularity> {
  template <class T>
  static T value(T x, Constant) {
    return sign(x);
  }
  static Interval reverse(Interval y, Interval x, Constant) { return sign_reverse(y, x); }
};

struct Floor : Step<floor_regularity> {
  template <class T>
  static T value(T x, Constant) {
    return floor(x);
  }
  static Interval reverse(Interval y, Interval x, Constant) { return floor_reverse(y, x); }
};

struct Ceil : Step<ceil_regularity> {
  template <class T>
  static T value(T x, Constant) {
    return ceil(x);
  }
  static Interval reverse(Interval y, Interval x, Constant) { return ceil_reverse(y, x); }
};

struct Trunc : Step<trunc_regularity> {
  template <class T>
  static T value(T x, Constant) {
    return trunc(x);
  }
  static Interval reverse(Interval y, Interval x, Constant) { return trunc_reverse(y, x); }
};

struct Round : Step<round_regularity> {
  template <class T>
  static T value(T x, Constant) {
    return round(x);
  }
  static Interval reverse(Interval y, Interval x, Constant) { return round_reverse(y, x); }
};

/// 0 or 1 by the sign of x, with the given values at zero and above it, and 0 below.
template <int at_zero, int above>
struct Indicator : Step<sign_regularity> {
  static double value(double x, Constant) { return x > 0 ? above : (x < 0 ? 0 : (x == 0 ? at_zero : x)); }
  static Interval value(Interval x, Constant) {
    Interval result = x.lower() < 0 ? Interval(0) : Interval::empty();
    if (x.contains(0.0)) result = hull(result, at_zero);
    return x.upper() > 0 ? hull(result, above) : result;
  }
  static Interval reverse(Interval y, Interval x, Constant) {
    Interval result = y.contains(0.0) && x.lower() < 0 ? intersect(x, -Interval::nonnegative()) : Interval::empty();
    if (y.contains(double{at_zero})) result = hull(result, intersect(x, 0.0));
    if (y.contains(double{above}) && x.upper() > 0) result = hull(result, intersect(x, Interval::nonnegative()));
    return result;
  }
};

using IsPositive = Indicator<0, 1>;
using IsNonnegative = Indicator<1, 1>;
using IsZero = Indicator<1, 0>;

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules sign =
    unary_rules<formulas::Sign>("sign", {"by_sign({0}, -1, 0, 1)"}, "if_positive(x,1,if_zero(x,0,-1))");
const UnaryRules floor = unary_rules<formulas::Floor>("floor", {"floor({0})"});
const UnaryRules ceil = unary_rules<formulas::Ceil>("ceil", {"ceil({0})"});
const UnaryRules trunc = unary_rules<formulas::Trunc>("trunc", {"trunc({0})"}, "(sign(x)*floor(abs(x)))");
const UnaryRules round = unary_rules<formulas::Round>("round", {"round({0})"}, "(sign(x)*floor((abs(x)+1/2)))");
const UnaryRules is_positive =
    unary_rules<formulas::IsPositive>("is_positive", {"by_sign({0}, 0, 0, 1)"}, "if_positive(x,1,0)");
const UnaryRules is_nonnegative =
    unary_rules<formulas::IsNonnegative>("is_nonnegative", {"by_sign({0}, 0, 1, 1)"}, "if_nonnegative(x,1,0)");
const UnaryRules is_zero = unary_rules<formulas::IsZero>("is_zero", {"by_sign({0}, 0, 1, 0)"}, "if_zero(x,1,0)");

}  // namespace enclose::element
