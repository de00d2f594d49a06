// Interval arithmetic on one vector of the current Highway target. A Range is empty where both members are NaN.

#if defined(ENCLOSE_LANE_ARITHMETIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENCLOSE_LANE_ARITHMETIC_INL
#undef ENCLOSE_LANE_ARITHMETIC_INL
#else
#define ENCLOSE_LANE_ARITHMETIC_INL
#endif

#include <hwy/highway.h>

#include "interval/lanes.hpp"
#include "interval/taylor.hpp"

// A loop over the first lanes of a block's vectors. Where these are few it is unrolled, to keep them in registers.
#undef ENCLOSE_FOR_VECTORS
#if HWY_MAX_BYTES >= 32
#define ENCLOSE_FOR_VECTORS(first) \
  _Pragma("GCC unroll 4") for (std::size_t first = 0; (first) < lane_count; (first) += vector_size)
#else
#define ENCLOSE_FOR_VECTORS(first) for (std::size_t first = 0; (first) < lane_count; (first) += vector_size)
#endif

HWY_BEFORE_NAMESPACE();
namespace enclose::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using RealTag = hn::CappedTag<double, lane_count>;
using BitsTag = hn::RebindToUnsigned<RealTag>;
using Real = hn::Vec<RealTag>;
using Bits = hn::Vec<BitsTag>;
using Mask = hn::Mask<RealTag>;

inline constexpr std::size_t vector_size = hn::MaxLanes(RealTag());

ENCLOSE_INLINE Real splat(double x) { return hn::Set(RealTag(), x); }
ENCLOSE_INLINE Bits splat_bits(std::uint64_t bits) { return hn::Set(BitsTag(), bits); }
ENCLOSE_INLINE Bits to_bits(Real x) { return hn::BitCast(BitsTag(), x); }
ENCLOSE_INLINE Real from_bits(Bits bits) { return hn::BitCast(RealTag(), bits); }
template <int Count>
ENCLOSE_INLINE Bits shift_left(Bits bits) {
  return hn::ShiftLeft<Count>(bits);
}
template <int Count>
ENCLOSE_INLINE Bits shift_right(Bits bits) {
  return hn::ShiftRight<Count>(bits);
}
ENCLOSE_INLINE Mask has_bit(Bits bits, std::uint64_t bit) {
  return hn::RebindMask(RealTag(), hn::TestBit(bits, splat_bits(bit)));
}
ENCLOSE_INLINE Real select(Mask mask, Real yes, Real no) { return hn::IfThenElse(mask, yes, no); }
ENCLOSE_INLINE Real negate(Real x) { return hn::Neg(x); }
ENCLOSE_INLINE Real absolute(Real x) { return hn::Abs(x); }
ENCLOSE_INLINE Real square_root(Real x) { return hn::Sqrt(x); }
/// If just one argument is NaN, the result of these two depends on the target.
ENCLOSE_INLINE Real lesser(Real x, Real y) { return hn::Min(x, y); }
ENCLOSE_INLINE Real greater(Real x, Real y) { return hn::Max(x, y); }
ENCLOSE_INLINE Real mul_add(Real x, Real y, Real z) { return hn::MulAdd(x, y, z); }
ENCLOSE_INLINE bool all(Mask mask) { return hn::AllTrue(RealTag(), mask); }
ENCLOSE_INLINE bool none(Mask mask) { return hn::AllFalse(RealTag(), mask); }

#include "interval/point_cores-inl.hpp"

/// The lanes from `first` on that fill one vector.
ENCLOSE_INLINE Range load(const IntervalLanes& x, std::size_t first) {
  return {hn::Load(RealTag(), &x.negated_lower[first]), hn::Load(RealTag(), &x.upper[first])};
}

ENCLOSE_INLINE void store(Range value, IntervalLanes& x, std::size_t first) {
  hn::Store(value.below, RealTag(), &x.negated_lower[first]);
  hn::Store(value.above, RealTag(), &x.upper[first]);
}

ENCLOSE_INLINE void copy(const IntervalLanes& from, IntervalLanes& to) {
  ENCLOSE_FOR_VECTORS (i) store(load(from, i), to, i);
}

/// The bits of a vector's mask, when the vector starts at lane `first`.
ENCLOSE_INLINE LaneMask to_lane_mask(Mask mask, std::size_t first) {
  std::uint8_t bits[8] = {};
  hn::StoreMaskBits(RealTag(), mask, bits);
  return static_cast<LaneMask>(bits[0]) << first;
}

ENCLOSE_INLINE Mask from_lane_mask(LaneMask lanes, std::size_t first) {
  const std::uint8_t bits[8] = {static_cast<std::uint8_t>((lanes >> first) & ((1U << vector_size) - 1))};
  return hn::LoadMaskBits(RealTag(), bits);
}

ENCLOSE_INLINE Range splat(double lower, double upper) { return {splat(-lower), splat(upper)}; }
ENCLOSE_INLINE Range splat(Interval x) { return splat(x.lower(), x.upper()); }
ENCLOSE_INLINE Range empty_range() { return splat(Interval::empty()); }
ENCLOSE_INLINE Range point(Real x) { return {negate(x), x}; }
ENCLOSE_INLINE Real lower_of(Range x) { return negate(x.below); }
ENCLOSE_INLINE Mask is_empty(Range x) { return hn::IsNaN(x.above); }
ENCLOSE_INLINE Mask is_inhabited(Range x) { return x.above == x.above; }
ENCLOSE_INLINE Mask holds_zero(Range x) { return lesser(x.below, x.above) >= splat(0); }
ENCLOSE_INLINE Mask excludes_zero(Range x) { return lesser(x.below, x.above) < splat(0); }
/// False where either is empty.
ENCLOSE_INLINE Mask covers(Range x, Range y) { return hn::And(x.below >= y.below, x.above >= y.above); }
/// x in the lanes of the mask, and empty in the others.
ENCLOSE_INLINE Range only(Mask mask, Range x) { return select(mask, x, empty_range()); }

ENCLOSE_INLINE Range intersect(Range x, Range y) {
  return only(hn::And(x.above >= lower_of(y), y.above >= lower_of(x)),
              {lesser(x.below, y.below), lesser(x.above, y.above)});
}

ENCLOSE_INLINE Range hull(Range x, Range y) {
  return select(is_empty(x), y, select(is_empty(y), x, {greater(x.below, y.below), greater(x.above, y.above)}));
}

/// The members that are at least zero.
ENCLOSE_INLINE Range nonnegative_part(Range x) {
  return only(x.above >= splat(0), {lesser(x.below, splat(0)), x.above});
}

ENCLOSE_INLINE Range operator-(Range x, Range y) { return x + -y; }

ENCLOSE_INLINE Real zero_if_nan(Real x) { return hn::IfThenZeroElse(hn::IsNaN(x), x); }

ENCLOSE_INLINE Range operator*(Range x, Range y) {
  // The product of each end of x with y, in which the sign of that end picks the end of y.
  const Range reflected = {negate(y.above), negate(y.below)};
  const Range for_upper = select(x.above >= splat(0), y, reflected);
  const Range for_lower = -select(x.below >= splat(0), y, reflected);
  const Range first = {x.above * for_upper.below, x.above * for_upper.above};
  const Range second = {x.below * for_lower.below, x.below * for_lower.above};
  const Range sum = first + second;
  if (none(hn::IsNaN(sum.below + sum.above))) [[likely]] {
    return {greater(first.below, second.below), greater(first.above, second.above)};
  }
  // An infinite end is not a member, so its product with zero is zero.
  return only(hn::And(is_inhabited(x), is_inhabited(y)),
              {greater(zero_if_nan(first.below), zero_if_nan(second.below)),
               greater(zero_if_nan(first.above), zero_if_nan(second.above))});
}

/// The product with [least, most]. Requires: 0 < least <= most < infinity.
ENCLOSE_INLINE Range times_positive(Range x, Real least, Real most) {
  return {x.below * select(x.below > splat(0), most, least), x.above * select(x.above > splat(0), most, least)};
}

ENCLOSE_INLINE Range operator*(Interval factor, Range x) {
  if (factor.lower() > 0 && factor.upper() < infinity) {
    return times_positive(x, splat(factor.lower()), splat(factor.upper()));
  }
  if (factor.upper() < 0 && factor.lower() > -infinity) {
    return times_positive(-x, splat(-factor.upper()), splat(-factor.lower()));
  }
  return splat(factor) * x;
}

/// The quotient by the positive members of [least, most]. Requires: least is +0 or more, and most > 0.
ENCLOSE_INLINE Range over_positive(Range x, Real least, Real most) {
  return {x.below / select(x.below > splat(0), least, most), x.above / select(x.above > splat(0), least, most)};
}

ENCLOSE_INLINE Range operator/(Range x, Range y) {
  const Mask flip = y.above <= splat(0);
  x = select(flip, -x, x);
  y = select(flip, -y, y);
  const Range quotient = over_positive(x, absolute(y.below), y.above);
  if (all(y.below < splat(0))) [[likely]]
    return quotient;
  const Mask pole = hn::And(y.below > splat(0), greater(x.below, x.above) > splat(0));
  return only(y.above > splat(0), select(pole, splat(-infinity, infinity), quotient));
}

ENCLOSE_INLINE Range abs(Range x) {
  const Real nearest = lesser(x.below, x.above);
  return {hn::IfThenZeroElse(nearest > splat(0), nearest), greater(x.below, x.above)};
}

/// Requires: x, y >= 0, and no end of one is zero where that end of the other is infinite.
ENCLOSE_INLINE Range nonnegative_product(Range x, Range y) { return {x.below * lower_of(y), x.above * y.above}; }

ENCLOSE_INLINE Range square(Range x) {
  const Range size = abs(x);
  return nonnegative_product(size, size);
}

ENCLOSE_INLINE Range sqrt(Range x) {
  x = nonnegative_part(x);
  const Real root = square_root(lower_of(x));
  // An inexact root is normal, so the product is its predecessor.
  return {root * select(root * root == lower_of(x), splat(-1), splat(-1 + 0x1p-53)), square_root(x.above)};
}

ENCLOSE_INLINE Range integers_in(Range x) {
  const Range integers = {hn::Floor(x.below), hn::Floor(x.above)};
  return only(lower_of(integers) <= integers.above, integers);
}

ENCLOSE_INLINE Range abs_reverse(Range value, Range x) {
  value = nonnegative_part(value);
  return hull(intersect(x, value), intersect(x, -value));
}

ENCLOSE_INLINE Range square_reverse(Range value, Range x) { return abs_reverse(sqrt(value), x); }
ENCLOSE_INLINE Range sqrt_reverse(Range value, Range x) { return intersect(x, square(nonnegative_part(value))); }

ENCLOSE_INLINE Range multiply_reverse(Range value, Range x, Range other) {
  if (none(holds_zero(other))) return intersect(x, value / other);
  const Range positive = nonnegative_part(other);
  const Range negative = nonnegative_part(-other);
  const Range kept = hull(intersect(x, value / positive), intersect(x, -value / negative));
  return select(hn::And(holds_zero(value), holds_zero(other)), x, kept);
}

}  // namespace enclose::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
