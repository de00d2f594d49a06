#include "bnb/contract/growth.hpp"

#include <tuple>

#include "interval/functions.hpp"

namespace enclose {
namespace {

ScalePower checked(double factor, double order) {
  if (factor == 0) return {};
  return factor < infinity && order < infinity ? ScalePower{factor, order} : Growth::unknown;
}

/// A factor with which M^order is at least `power`. Requires: both orders are finite, and `order` is the higher.
double factor_at(ScalePower power, double order) {
  const double exponent = std::ceil(mul_up(least_scale_exponent, sub_up(power.order, order)));
  return mul_up(power.factor, std::ldexp(1.0, static_cast<int>(std::max(exponent, -1000.0))));
}

ScalePower slower(ScalePower a, ScalePower b) {
  return std::tie(a.order, a.factor) <= std::tie(b.order, b.factor) ? a : b;
}

/// The end of an empty range is NaN, and there is then nothing to bound. A huge end would displace better powers.
ScalePower constant_above(double end) {
  if (!(end > 0)) return {};
  return end < Growth::huge ? ScalePower{end, 0} : Growth::unknown;
}

}  // namespace

ScalePower operator+(ScalePower a, ScalePower b) {
  const double order = std::max(a.order, b.order);
  return order < infinity ? checked(add_up(factor_at(a, order), factor_at(b, order)), order) : Growth::unknown;
}

ScalePower operator*(ScalePower a, ScalePower b) {
  return a.factor == 0 || b.factor == 0 ? ScalePower{} : checked(mul_up(a.factor, b.factor), add_up(a.order, b.order));
}

ScalePower larger(ScalePower a, ScalePower b) {
  const double order = std::max(a.order, b.order);
  return order < infinity ? checked(std::max(factor_at(a, order), factor_at(b, order)), order) : Growth::unknown;
}

ScalePower raised(ScalePower base, Interval exponent) {
  if (base.factor == 0 || base.factor == infinity) return base;
  return checked(pow(Interval(base.factor), exponent).upper(), mul_up(base.order, exponent.upper()));
}

double largest_scale(ScalePower bound) {
  const double least = std::ldexp(1.0, least_scale_exponent);
  if (bound.order <= 1 && bound.factor < 1) return least;
  if (!(bound.order < 1)) return infinity;
  return std::max(least, pow(Interval(bound.factor), 1 / (1 - Interval(bound.order))).upper());
}

Growth::Growth(Interval range, ScalePower below, ScalePower above)
    : range_(range),
      below_(slower(below, constant_above(-range.lower()))),
      above_(slower(above, constant_above(range.upper()))) {}

bool Growth::learn(const Growth& other) {
  const bool is_news = other.below_.order < below_.order || other.above_.order < above_.order;
  below_ = slower(below_, other.below_);
  above_ = slower(above_, other.above_);
  return is_news;
}

Growth operator+(const Growth& x, const Growth& y) {
  return {x.range_ + y.range_, x.below_ + y.below_, x.above_ + y.above_};
}

Growth operator*(const Growth& x, const Growth& y) {
  return {x.range_ * y.range_, larger(x.below_ * y.above_, x.above_ * y.below_),
          larger(x.below_ * y.below_, x.above_ * y.above_)};
}

Growth square(const Growth& x) { return {square(x.range_), {}, x.magnitude() * x.magnitude()}; }

Growth hull(const Growth& x, const Growth& y) {
  return {hull(x.range_, y.range_), larger(x.below_, y.below_), larger(x.above_, y.above_)};
}

}  // namespace enclose
