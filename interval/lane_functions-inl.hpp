// The functions of functions.hpp and reverse.hpp on one vector of the current Highway target.

#if defined(ENCLOSE_LANE_FUNCTIONS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENCLOSE_LANE_FUNCTIONS_INL
#undef ENCLOSE_LANE_FUNCTIONS_INL
#else
#define ENCLOSE_LANE_FUNCTIONS_INL
#endif

#include "interval/functions.hpp"
#include "interval/lane_arithmetic-inl.hpp"
#include "interval/points.hpp"

HWY_BEFORE_NAMESPACE();
namespace enclose::HWY_NAMESPACE {

template <auto Core>
ENCLOSE_INLINE Range increasing(Range x) {
  return only(is_inhabited(x), {Core(lower_of(x)).below, Core(x.above).above});
}

inline Range exp(Range x) { return increasing<exp_core>(x); }
inline Range tanh(Range x) { return increasing<tanh_core>(x); }
inline Range asin(Range x) { return increasing<asin_core>(intersect(x, splat(-1, 1))); }

inline Range acos(Range x) {
  x = intersect(x, splat(-1, 1));
  return only(is_inhabited(x), {acos_core(x.above).below, acos_core(lower_of(x)).above});
}

inline Range atan(Range x) { return only(is_inhabited(x), {atan_core(lower_of(x)).below, atan_core(x.above).above}); }

inline Range log(Range x) {
  return only(x.above > splat(0), {select(x.below < splat(0), log_core(lower_of(x)).below, splat(infinity)),
                                   select(x.above < splat(infinity), log_core(x.above).above, x.above)});
}

ENCLOSE_INLINE Range x_log_x_core(Real x) {
  const Range value = select(x > splat(0), scaled(log_core(x), x), splat(0, 0));
  return select(x < splat(infinity), value, splat(largest_double, infinity));
}

inline Range x_log_x(Range x) {
  // The function is convex, with its minimum -1/e at 1/e.
  const Range first = x_log_x_core(lower_of(x));
  const Range last = x_log_x_core(x.above);
  const Real depth = splat(detail::inverse_e_above);
  const Mask monotone = hn::Or(x.above <= splat(detail::inverse_e_below), lower_of(x) >= depth);
  return only(x.above > splat(0), {select(monotone, lesser(greater(first.below, last.below), depth), depth),
                                   greater(first.above, last.above)});
}

/// About the t with t ln t = value, on the `side` (1 or -1) of 1/e; anything if there is none.
inline Real propose_x_log_x_inverse(Real value, double side) {
  const Real p = splat(side) * square_root(mul_add(value, splat(2 / detail::inverse_e_below), splat(2)));
  Real t = mul_add(p, mul_add(p, splat(1.0 / 6), splat(1)), splat(1)) * splat(detail::inverse_e_below);
  if (side < 0) t = select(value > splat(-0.3), value * splat(-0.4), t);
  for (int newton_step = 0; newton_step < 6; ++newton_step) {
    const Real previous = t;
    t = (t + value) / (splat(1) + log_core(t).above);
    if (none(absolute(t - previous) > t * splat(1e-7))) break;
  }
  return t;
}

/// The members of x on one `side` of 1/e, where t ln t is strictly monotone, at which it lies in `value`.
inline Range x_log_x_branch(Range value, Range x, double side) {
  const Range branch = side > 0 ? splat(detail::inverse_e_above, infinity) : splat(0, detail::inverse_e_below);
  x = intersect(x, branch);
  if (side < 0) x = only(value.below > splat(0), x);
  if (all(is_empty(x))) return x;
  const Range image = x_log_x(x);
  x = only(is_inhabited(intersect(image, value)), x);
  for (const double end : {-1.0, 1.0}) {
    const Mask cuts = hn::And(is_inhabited(x), end > 0 ? value.above < image.above : value.below < image.below);
    if (none(cuts)) continue;
    const Real target = select(cuts, end > 0 ? value.above : lower_of(value), splat(-0.2));
    const Real t = propose_x_log_x_inverse(target, side) * splat(1 + end * side * 0x1p-42);
    const Mask valid = hn::And(hn::And(cuts, covers(branch, point(t))), hn::And(t > splat(0), t < splat(infinity)));
    const Range at_t = x_log_x_core(t);
    const Mask proved = hn::And(valid, end > 0 ? lower_of(at_t) >= target : at_t.above <= target);
    const Range kept = end * side > 0 ? Range{splat(infinity), t} : Range{negate(t), splat(infinity)};
    x = select(proved, intersect(x, kept), x);
  }
  return x;
}

inline Range x_log_x_reverse(Range value, Range x) {
  const Range gap = splat(detail::inverse_e_below, detail::inverse_e_above);
  const Range at_minimum = only(is_inhabited(intersect(value, -gap)), intersect(x, gap));
  return hull(at_minimum, hull(x_log_x_branch(value, x, -1), x_log_x_branch(value, x, 1)));
}

/// The scalar function in each lane.
inline Range in_each_lane(Interval (*function)(Interval), Range x) {
  IntervalLanes block;
  store(x, block, 0);
  for (std::size_t lane = 0; lane < vector_size; ++lane) block.set(lane, function(block.get(lane)));
  return load(block, 0);
}

/// Whether `turns` holds `phase` plus an integer.
ENCLOSE_INLINE Mask reaches(Range turns, double phase) {
  const Range shifted = splat(-phase) + turns;
  return hn::Ceil(lower_of(shifted)) <= shifted.above;
}

/// The sine of x plus 0 or 1 quarter turns.
inline Range wave(Range x, std::uint64_t quarters) {
  const Range turns = times_positive(x, splat(0x1.45f306dc9c882p-3), splat(0x1.45f306dc9c883p-3));
  const Mask has_peak = reaches(turns, quarters == 0 ? 0.25 : 0);
  const Mask has_trough = reaches(turns, quarters == 0 ? 0.75 : 0.5);
  const Mask whole = hn::And(has_peak, has_trough);
  if (all(whole)) return splat(-1, 1);
  if (!none(hn::AndNot(whole, greater(x.below, x.above) > splat(taylor::circular_limit)))) [[unlikely]] {
    return in_each_lane(quarters == 0 ? ::enclose::sin : ::enclose::cos, x);
  }
  const Range first = sine_core(lower_of(x), quarters);
  const Range last = sine_core(x.above, quarters);
  return only(is_inhabited(x), {select(has_trough, splat(1), greater(first.below, last.below)),
                                select(has_peak, splat(1), greater(first.above, last.above))});
}

ENCLOSE_INLINE Range sin(Range x) { return wave(x, 0); }
ENCLOSE_INLINE Range cos(Range x) { return wave(x, 1); }

/// Requires: x >= 0 and n >= 1.
ENCLOSE_INLINE Range nonnegative_power(Range x, unsigned n) {
  for (; n % 2 == 0; n /= 2) x = nonnegative_product(x, x);
  Range power = x;
  while ((n /= 2) != 0) {
    x = nonnegative_product(x, x);
    if (n % 2 != 0) power = nonnegative_product(power, x);
  }
  return power;
}

inline Range integer_power(Range x, int exponent) {
  if (exponent == 0) return only(is_inhabited(x), splat(1, 1));
  const unsigned n = exponent > 0 ? exponent : 0U - static_cast<unsigned>(exponent);
  if (n % 2 == 0) x = abs(x);
  if (exponent < 0) x = splat(1, 1) / x;
  if (n % 2 == 0) return nonnegative_power(x, n);
  // An odd power increases, and a negative end takes the bound of its size that is rounded the other way.
  const Range first = nonnegative_power(point(absolute(x.below)), n);
  const Range last = nonnegative_power(point(absolute(x.above)), n);
  return {select(x.below > splat(0), first.above, first.below), select(x.above > splat(0), last.above, last.below)};
}

/// The n-th roots of the members that are at least zero.
inline Range nonnegative_root(Range x, unsigned n) {
  x = nonnegative_part(x);
  for (; n % 2 == 0; n /= 2) x = sqrt(x);
  if (n == 1 || all(is_empty(x))) return x;
  return select(x.above == splat(0), x, exp(over_positive(log(x), splat(n), splat(n))));
}

inline Range integer_power_reverse(Range value, Range x, int exponent) {
  if (exponent == 0) return only(covers(value, splat(1, 1)), x);
  const unsigned n = exponent > 0 ? exponent : 0U - static_cast<unsigned>(exponent);
  Range positive = nonnegative_part(value);
  Range negative = nonnegative_part(-value);
  if (exponent < 0) {
    positive = splat(1, 1) / positive;
    negative = splat(1, 1) / negative;
  }
  positive = nonnegative_root(positive, n);
  negative = n % 2 == 0 ? positive : nonnegative_root(only(x.below >= splat(0), negative), n);
  return hull(intersect(x, positive), intersect(x, -negative));
}

inline Range pow(Range x, Range y) {
  return select(x.above == splat(0), only(y.above > splat(0), splat(0, 0)), exp(y * log(x)));
}

inline Range pow_reverse_base(Range value, Range base, Range exponent) {
  const Range zero = only(hn::And(holds_zero(value), exponent.above > splat(0)), intersect(base, splat(0, 0)));
  const Range logarithms =
      none(holds_zero(exponent)) ? log(value) / exponent : multiply_reverse(log(value), log(base), exponent);
  return hull(zero, only(base.above > splat(0), intersect(base, exp(logarithms))));
}

inline Range pow_reverse_exponent(Range value, Range base, Range exponent) {
  const Mask at_zero = hn::And(hn::And(holds_zero(value), holds_zero(base)), exponent.above > splat(0));
  return hull(only(at_zero, nonnegative_part(exponent)), multiply_reverse(log(value), exponent, log(base)));
}

ENCLOSE_INLINE Range min(Range x, Range y) {
  return only(hn::And(is_inhabited(x), is_inhabited(y)), {greater(x.below, y.below), lesser(x.above, y.above)});
}
ENCLOSE_INLINE Range max(Range x, Range y) { return -min(-x, -y); }

ENCLOSE_INLINE Range exp_reverse(Range value, Range x) { return intersect(x, log(value)); }
ENCLOSE_INLINE Range log_reverse(Range value, Range x) { return only(x.above > splat(0), intersect(x, exp(value))); }

/// A lower bound on the members of x at which the sine (or cosine) has an arc sine (or arc cosine) in `angle`.
/// The solutions lie on ascending branches: k pi + (-1)^k angle, where for the cosine an odd k stands for k + 1.
inline Real first_solution(Range angle, Range x, bool cosine) {
  const Real lower = lower_of(x);
  const Real start = hn::Floor(lower * splat(0x1.45f306dc9c883p-2));
  Real first = lower;
  // The branches before start - 1 end below x.
  for (int offset = 2; offset >= -1; --offset) {
    const Real k = start + splat(offset);
    const Mask odd = has_bit(to_bits(k + splat(integer_shift)), 1);
    const Real multiple = cosine ? select(odd, k + splat(1), k) : k;
    const Range branch =
        times_positive(point(multiple), splat(detail::pi_below), splat(detail::pi_above)) + select(odd, -angle, angle);
    first = select(branch.above >= lower, lower_of(branch), first);
  }
  return select(hn::And(absolute(lower) < splat(0x1p48), first > lower), first, lower);
}

inline Range wave_reverse(Range value, Range x, bool cosine) {
  if (all(covers(value, splat(-1, 1)))) return x;
  const Range angle = cosine ? acos(value) : asin(value);
  const Range kept = {negate(first_solution(angle, x, cosine)),
                      negate(first_solution(cosine ? angle : -angle, -x, cosine))};
  return only(hn::And(is_inhabited(angle), lower_of(kept) <= kept.above), kept);
}

ENCLOSE_INLINE Range sin_reverse(Range value, Range x) { return wave_reverse(value, x, false); }
ENCLOSE_INLINE Range cos_reverse(Range value, Range x) { return wave_reverse(value, x, true); }

}  // namespace enclose::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
