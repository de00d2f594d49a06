// Enclosures of the elementary functions at a point, written once for vectors of every width. This file has no
// include guard: it is read inside a namespace that defines the types Real and Bits and their primitive operations.
//
// Every operation rounds upward, so its relative error is below u = 2^-52. Each function reduces its argument, sums a
// Taylor polynomial, and adds a radius that covers the reduction, the roundings and the remainder.

/// The set [-below, above]. Rounding both members upward rounds it outward.
struct Range {
  Real below;
  Real above;
};

inline constexpr double roundoff = 0x1p-52;
/// Adding this rounds a number of size below 2^51 up to an integer, which then sits in the lowest bits.
inline constexpr double integer_shift = 0x1.8p52;
/// ln 2 to within 2^-86. The head has 32 bits, so that its product with an exponent is exact.
inline constexpr double ln2_head = 0x1.62e42feep-1;
inline constexpr double ln2_tail = 0x1.a39ef35793c76p-33;

ENCLOSE_INLINE Range operator-(Range x) { return {x.above, x.below}; }
ENCLOSE_INLINE Range operator+(Range x, Range y) { return {x.below + y.below, x.above + y.above}; }
ENCLOSE_INLINE Range operator+(Real x, Range y) { return {y.below - x, y.above + x}; }
/// Requires: factor > 0.
ENCLOSE_INLINE Range scaled(Range x, Real factor) { return {x.below * factor, x.above * factor}; }
ENCLOSE_INLINE Range around(Real centre, Real radius) { return {radius - centre, radius + centre}; }
ENCLOSE_INLINE Range select(Mask mask, Range yes, Range no) {
  return {select(mask, yes.below, no.below), select(mask, yes.above, no.above)};
}

/// At least 2^-60 size and, unless size is 0, four times the least double: more than the underflows of a tail lose.
ENCLOSE_INLINE Real underflow_margin(Real size) { return size * splat(0x1p-62) * splat(4); }

template <std::size_t First, std::size_t Count, std::size_t Size>
ENCLOSE_INLINE Real estrin(const std::array<double, Size>& coefficients, const Real* powers) {
  if constexpr (Count == 1) {
    return splat(coefficients[First]);
  } else {
    constexpr std::size_t half = std::bit_floor(Count - 1);
    return mul_add(estrin<First + half, Count - half>(coefficients, powers), powers[std::countr_zero(half)],
                   estrin<First, half>(coefficients, powers));
  }
}

/// With that of its coefficient, the constant term suffers 2 roundings and term j at most j + 6.
template <std::size_t Size>
ENCLOSE_INLINE Real polynomial(const std::array<double, Size>& coefficients, Real x) {
  static_assert(Size <= 17);
  const Real x2 = x * x;
  const Real x4 = x2 * x2;
  const Real powers[] = {x, x2, x4, x4 * x4};
  return mul_add(estrin<1, Size - 1>(coefficients, powers), x, splat(coefficients[0]));
}

/// Requires: k is an integer in [-1022, 1023].
ENCLOSE_INLINE Real power_of_two(Real k) { return from_bits(shift_left<52>(to_bits(k + splat(integer_shift + 1023)))); }

/// e^x is 2^exponent (1 + excess).
struct Exponential {
  Real exponent;
  Range excess;
};

/// Requires: |x| <= 746.
ENCLOSE_INLINE Exponential split_exponential(Real x) {
  const Real k = (mul_add(x, splat(0x1.71547652b82fep0), splat(-0.5)) + splat(integer_shift)) - splat(integer_shift);
  // The inner difference is exact, and |r| < 0.347.
  const Real r = (x - k * splat(ln2_head)) - k * splat(ln2_tail);
  const Real excess = mul_add(r * r, polynomial(taylor::exp, r), r);
  // In units of u |r|: the reduction 1.42, the tail 1.04, the last sum 1.2, the remainder 0.06.
  const Real radius = mul_add(absolute(r), splat(roundoff), absolute(k) * splat(0x1p-82)) * splat(4);
  return {k, around(excess, radius)};
}

ENCLOSE_INLINE Range exp_core(Real x) {
  const Exponential parts = split_exponential(lesser(greater(x, splat(-746)), splat(710)));
  const Real half = mul_add(parts.exponent, splat(0.5), splat(integer_shift)) - splat(integer_shift);
  // A factor of zero spares the processor a slow underflow; the true value is then below the least double.
  const Real last = select(x < splat(-745), splat(0), power_of_two(parts.exponent - half));
  const Range value = scaled(scaled(splat(1) + parts.excess, power_of_two(half)), last);
  return {value.below, greater(value.above, splat(0x1p-1074))};
}

/// e^x - 1. Requires: 0 <= x <= 700.
ENCLOSE_INLINE Range expm1_core(Real x) {
  const Exponential parts = split_exponential(x);
  const Real scale = power_of_two(parts.exponent);
  return scaled(parts.excess, scale) + Range{splat(1) - scale, scale - splat(1)};
}

/// Requires: 0 < x < infinity.
ENCLOSE_INLINE Range log_core(Real x) {
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  const Mask subnormal = x < splat(0x1p-1022);
  const Bits bits = to_bits(x * select(subnormal, splat(0x1p54), splat(1))) + splat_bits((1023ULL << 52) - root_half);
  // Exactly, x = 2^k (1 + f) with 1 + f between the roots of 1/2 and 2.
  const Real k = from_bits(shift_right<52>(bits) + to_bits(splat(0x1p52))) -
                 select(subnormal, splat(0x1p52 + 1023 + 54), splat(0x1p52 + 1023));
  const Real f = from_bits((bits & splat_bits((1ULL << 52) - 1)) + splat_bits(root_half)) - splat(1);
  // ln(1 + f) = 2 atanh s = f - tail.
  const Real s = f / (splat(2) + f);
  const Real z = s * s;
  const Real tail = s * (f - z * polynomial(taylor::log, z));
  // In units of u |tail|: s 2, the bracket 1.7, the product 1, the difference below 1, the remainder 0.03.
  const Real radius = mul_add(absolute(tail), splat(6 * roundoff), absolute(k) * splat(0x1p-80));
  return k * splat(ln2_head) + (f + around(k * splat(ln2_tail) - tail, radius));
}

/// The sine and the cosine of x less a number of quarter turns, which is in the lowest bits of `quarters`.
struct Circular {
  Bits quarters;
  Range sine;
  Range cosine;
};

/// Requires: |x| <= taylor::circular_limit.
ENCLOSE_INLINE Circular split_circular(Real x) {
  const Real shifted = mul_add(x, splat(0x1.45f306dc9c883p-1), splat(-0.5)) + splat(integer_shift);
  const Real k = shifted - splat(integer_shift);
  // The first two parts of pi/2 have 33 bits and |k| < 2^19, so both products and `head` are exact. So is the
  // rounding error of r that `rest` recovers: its terms are multiples of 2^-65 of size below 2^-14.
  const Real head = x - k * splat(0x1.921fb544p0);
  const Real middle = k * splat(0x1.0b4611a6p-34);
  const Real r = head - middle;
  const Real rest = ((head - r) - middle) - k * splat(0x1.3198a2e037073p-69);
  const Real z = r * r;
  const Real half_z = z * splat(0.5);
  const Real margin = mul_add(absolute(k), splat(0x1p-115), underflow_margin(absolute(r)));
  // In units of u |r|^3: the polynomial 0.38, products 0.5, the sum 0.17, the next order in `rest` 0.19.
  const Real sine_tail = mul_add(r * z, polynomial(taylor::sin, z), rest * (splat(1) - half_z));
  const Real sine_radius = mul_add(absolute(r) * z, splat(1.5 * roundoff), margin);
  // In units of u r^2: z 0.5, the last sum 0.5, the polynomial 0.25, the next order in `rest` 0.73.
  const Real cosine_tail = (z * z * polynomial(taylor::cos, z) - rest * r) - half_z;
  const Real cosine_radius = mul_add(z, splat(2.25 * roundoff), margin);
  const Range cosine = splat(1) + around(cosine_tail, cosine_radius);
  return {to_bits(shifted), r + around(sine_tail, sine_radius), {cosine.below, lesser(cosine.above, splat(1))}};
}

/// The sine of x plus `quarters` quarter turns. Requires: |x| <= taylor::circular_limit.
ENCLOSE_INLINE Range sine_core(Real x, std::uint64_t quarters) {
  const Circular parts = split_circular(x);
  const Bits quadrant = parts.quarters + splat_bits(quarters);
  const Range size = select(has_bit(quadrant, 1), parts.cosine, parts.sine);
  return select(has_bit(quadrant, 2), -size, size);
}

/// The arc tangent of every number within a relative `error` of x. Requires: error <= 8 u.
ENCLOSE_INLINE Range atan_core(Real x, double error = 0) {
  // Clamping moves the angle by less than 2^-100.
  const Real t = lesser(absolute(x), splat(0x1p100));
  const Mask beyond[] = {t > splat(0.25), t > splat(0.72), t > splat(1.39), t > splat(4)};
  Real centre = splat(0);
  Real head = splat(0);
  Real tail = splat(0);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < taylor::atan_anchors.size(); ++i) {
    centre = select(beyond[i], splat(taylor::atan_anchors[i].tangent), centre);
    head = select(beyond[i], splat(taylor::atan_anchors[i].head), head);
    tail = select(beyond[i], splat(taylor::atan_anchors[i].tail), tail);
  }
  // atan t = atan centre + atan r with |r| <= 1/4. Only the denominator's sum and the quotient round.
  const Real r = select(beyond[3], splat(-1), t - centre) / select(beyond[3], t, mul_add(centre, t, splat(1)));
  const Real z = r * r;
  // In units of u |r|: the reduction 2, the tail and its remainder 0.15.
  Real radius = absolute(r) * select(beyond[0], splat(2.25 * roundoff), splat(0.25 * roundoff));
  radius = radius + mul_add(head, splat(0x1p-99), underflow_margin(absolute(r)));
  // The angle moves by at most the error times t / (1 + t^2).
  if (error > 0) radius = mul_add(select(beyond[3], absolute(r), lesser(t, splat(0.5))), splat(error), radius);
  const Range angle = head + (r + around(mul_add(r * z, polynomial(taylor::atan, z), tail), radius));
  return select(x < splat(0), -angle, angle);
}

/// Requires: |x| <= 1.
ENCLOSE_INLINE Range asin_core(Real x) {
  // Rounded upward, a positive quotient cannot underflow to zero.
  const Range angle = atan_core(absolute(x) / square_root((splat(1) - x) * (splat(1) + x)), 3.75 * roundoff);
  return select(x < splat(0), -angle, angle);
}

/// Requires: |x| <= 1.
ENCLOSE_INLINE Range acos_core(Real x) {
  return scaled(atan_core(square_root((splat(1) - x) / (splat(1) + x)), 2.75 * roundoff), splat(2));
}

ENCLOSE_INLINE Range tanh_core(Real x) {
  // tanh = e / (e + 2) increases with e = expm1(2x). At the clamp it is within an ulp of 1, so its upper bound is 1.
  const Range e = expm1_core(lesser(absolute(x), splat(20)) * splat(2));
  const Range size = {e.below / (splat(2) - e.below), lesser(negate(e.above) / (splat(-2) - e.above), splat(1))};
  return select(x < splat(0), -size, size);
}
