#include "interval/lanes.hpp"

#include "interval/lane_dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interval/lanes.cpp"
#include <hwy/foreach_target.h>

#include "interval/lane_functions-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace enclose::HWY_NAMESPACE {
namespace {

ENCLOSE_INLINE Range add(Range x, Range y) { return x + y; }
ENCLOSE_INLINE Range subtract(Range x, Range y) { return x - y; }
ENCLOSE_INLINE Range multiply(Range x, Range y) { return x * y; }
ENCLOSE_INLINE Range divide(Range x, Range y) { return x / y; }
ENCLOSE_INLINE Range scale(Interval factor, Range x) { return factor * x; }

/// An argument that is the same in every lane.
template <class Scalar>
ENCLOSE_INLINE Scalar load(Scalar argument, std::size_t) {
  return argument;
}
using HWY_NAMESPACE::load;

template <auto Function, class... Arguments>
IntervalLanes over_block(const Arguments&... arguments) {
  IntervalLanes result;
  // In `x = f(x)` g++ 12 receives the result in a temporary that it aligns to 16 bytes only. Hiding where these
  // pointers come from keeps it from turning the stores into aligned ones.
  double* below = result.negated_lower.data();
  double* above = result.upper.data();
  asm("" : "+r"(below), "+r"(above));
  for (std::size_t first = 0; first < lane_count; first += vector_size) {
    const Range value = Function(load(arguments, first)...);
    hn::StoreU(value.below, RealTag(), below + first);
    hn::StoreU(value.above, RealTag(), above + first);
  }
  return result;
}

LaneMask lanes_within(const IntervalLanes& x, double lower, double upper) {
  LaneMask inside = 0;
  for (std::size_t first = 0; first < lane_count; first += vector_size) {
    inside |= to_lane_mask(covers(splat(lower, upper), load(x, first)), first);
  }
  return inside;
}

Interval hull_of_lanes(const IntervalLanes& x, LaneMask chosen) {
  Range widest = {splat(-infinity), splat(-infinity)};
  for (std::size_t first = 0; first < lane_count; first += vector_size) {
    const Range part = load(x, first);
    widest = select(hn::And(from_lane_mask(chosen, first), is_inhabited(part)),
                    {greater(widest.below, part.below), greater(widest.above, part.above)}, widest);
  }
  return {-hn::GetLane(hn::MaxOfLanes(RealTag(), widest.below)), hn::GetLane(hn::MaxOfLanes(RealTag(), widest.above))};
}

}  // namespace
}  // namespace enclose::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

#define ENCLOSE_BLOCK_FORM(target, name, ...) &::enclose::target::over_block<::enclose::target::name, __VA_ARGS__>
#define ENCLOSE_OVER_BLOCK(...) ENCLOSE_FOR_LANE_TARGET(ENCLOSE_BLOCK_FORM, __VA_ARGS__)

namespace enclose {

IntervalLanes operator+(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(add, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes operator-(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(subtract, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes operator*(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(multiply, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes operator/(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(divide, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes operator*(Interval factor, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(scale, Interval, IntervalLanes)(factor, x);
}

namespace lanes {

IntervalLanes abs(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(abs, IntervalLanes)(x); }
IntervalLanes square(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(square, IntervalLanes)(x); }
IntervalLanes sqrt(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(sqrt, IntervalLanes)(x); }
IntervalLanes exp(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(exp, IntervalLanes)(x); }
IntervalLanes log(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(log, IntervalLanes)(x); }
IntervalLanes x_log_x(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(x_log_x, IntervalLanes)(x); }
IntervalLanes sin(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(sin, IntervalLanes)(x); }
IntervalLanes cos(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(cos, IntervalLanes)(x); }
IntervalLanes asin(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(asin, IntervalLanes)(x); }
IntervalLanes acos(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(acos, IntervalLanes)(x); }
IntervalLanes atan(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(atan, IntervalLanes)(x); }
IntervalLanes tanh(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(tanh, IntervalLanes)(x); }
IntervalLanes integers_in(const IntervalLanes& x) { return ENCLOSE_OVER_BLOCK(integers_in, IntervalLanes)(x); }
IntervalLanes intersect(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(intersect, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes hull(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(hull, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes min(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(min, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes max(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(max, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes pow(const IntervalLanes& x, const IntervalLanes& y) {
  return ENCLOSE_OVER_BLOCK(pow, IntervalLanes, IntervalLanes)(x, y);
}
IntervalLanes abs_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(abs_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes square_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(square_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes sqrt_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(sqrt_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes exp_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(exp_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes log_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(log_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes x_log_x_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(x_log_x_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes sin_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(sin_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes cos_reverse(const IntervalLanes& value, const IntervalLanes& x) {
  return ENCLOSE_OVER_BLOCK(cos_reverse, IntervalLanes, IntervalLanes)(value, x);
}
IntervalLanes multiply_reverse(const IntervalLanes& value, const IntervalLanes& x, const IntervalLanes& other) {
  return ENCLOSE_OVER_BLOCK(multiply_reverse, IntervalLanes, IntervalLanes, IntervalLanes)(value, x, other);
}
IntervalLanes pow_reverse_base(const IntervalLanes& value, const IntervalLanes& base, const IntervalLanes& exponent) {
  return ENCLOSE_OVER_BLOCK(pow_reverse_base, IntervalLanes, IntervalLanes, IntervalLanes)(value, base, exponent);
}
IntervalLanes pow_reverse_exponent(const IntervalLanes& value, const IntervalLanes& base,
                                   const IntervalLanes& exponent) {
  return ENCLOSE_OVER_BLOCK(pow_reverse_exponent, IntervalLanes, IntervalLanes, IntervalLanes)(value, base, exponent);
}
IntervalLanes integer_power(const IntervalLanes& x, int exponent) {
  return ENCLOSE_OVER_BLOCK(integer_power, IntervalLanes, int)(x, exponent);
}
IntervalLanes integer_power_reverse(const IntervalLanes& value, const IntervalLanes& x, int exponent) {
  return ENCLOSE_OVER_BLOCK(integer_power_reverse, IntervalLanes, IntervalLanes, int)(value, x, exponent);
}

LaneMask within(const IntervalLanes& x, double lower, double upper) {
  return ENCLOSE_DISPATCH(lanes_within)(x, lower, upper);
}
Interval hull_of(const IntervalLanes& x, LaneMask chosen) { return ENCLOSE_DISPATCH(hull_of_lanes)(x, chosen); }

}  // namespace lanes
}  // namespace enclose

#endif
