#include "interval/points.hpp"

#include <bit>
#include <cstdint>

#include "interval/correctly_rounded.hpp"
#include "interval/functions.hpp"
#include "interval/taylor.hpp"

namespace enclose::detail {
namespace {

// The cores run on two points at once, in the vector registers that every 64-bit processor has.
using Real [[gnu::vector_size(16)]] = double;
using Bits [[gnu::vector_size(16)]] = std::uint64_t;
using Mask = decltype(Real() < Real());

Real splat(double x) { return Real{x, x}; }
Bits splat_bits(std::uint64_t bits) { return Bits{bits, bits}; }
Bits to_bits(Real x) { return std::bit_cast<Bits>(x); }
Real from_bits(Bits bits) { return std::bit_cast<Real>(bits); }
template <int Count>
Bits shift_left(Bits bits) {
  return bits << Count;
}
template <int Count>
Bits shift_right(Bits bits) {
  return bits >> Count;
}
Mask has_bit(Bits bits, std::uint64_t bit) { return std::bit_cast<Mask>(-((bits & bit) >> std::countr_zero(bit))); }
Real select(Mask mask, Real yes, Real no) {
  const auto chosen = std::bit_cast<Bits>(mask);
  return from_bits((to_bits(yes) & chosen) | (to_bits(no) & ~chosen));
}
Real negate(Real x) { return from_bits(to_bits(x) ^ to_bits(splat(-0.0))); }
Real absolute(Real x) { return from_bits(to_bits(x) & ~to_bits(splat(-0.0))); }
Real square_root(Real x) { return Real{std::sqrt(x[0]), std::sqrt(x[1])}; }
Real lesser(Real x, Real y) { return x < y ? x : y; }
Real greater(Real x, Real y) { return x > y ? x : y; }
Real mul_add(Real x, Real y, Real z) { return x * y + z; }

#include "interval/point_cores-inl.hpp"

Real ends_of(Interval x) { return Real{x.lower(), x.upper()}; }

Ends to_ends(Range x) {
  const Real lower = negate(x.below);
  return {Interval::unchecked(lower[0], x.above[0]), Interval::unchecked(lower[1], x.above[1])};
}

Interval to_interval(Range x) { return to_ends(x).first; }
Interval exp_at(double x) { return exp({x, x}); }

Interval ln2() { return Interval::unchecked(0x1.62e42fefa39efp-1, 0x1.62e42fefa39f0p-1); }
Interval ln10() { return Interval::unchecked(0x1.26bb1bbb55515p+1, 0x1.26bb1bbb55516p+1); }

constexpr double largest_exact_decade = 22;
double power_of_ten(double decade) { return decade == 0 ? 1 : power_up(10, static_cast<unsigned>(decade)); }

bool is_reducible(double x) { return std::abs(x) <= taylor::circular_limit; }

/// e^x / 2, which may be finite although e^x is not.
Interval half_exp(double x) {
  const Interval root = exp_at(0.5 * x);
  return 0.5 * root * root;
}

/// ln(1 + y) for a narrow and bounded y >= 0.
Interval log1p(Interval y) {
  y = intersect(y, Interval::nonnegative());
  const double anchor = add_down(1, y.lower());
  // 1 + y = anchor (1 + d), and d - d^2 <= ln(1 + d) <= d.
  const Interval d = (y - (Interval(anchor) - 1)) / anchor;
  return log_at(anchor) + (d - Interval(0, square(d).upper()));
}

Ends sine_at_ends(Interval x, std::uint64_t quarters, MpfrFunction exact) {
  if (is_reducible(x.magnitude())) [[likely]]
    return to_ends(sine_core(ends_of(x), quarters));
  const Interval first = correctly_rounded(exact, x.lower());
  return {first, x.is_point() ? first : correctly_rounded(exact, x.upper())};
}

}  // namespace

Ends exp_at_ends(Interval x) { return to_ends(exp_core(ends_of(x))); }

Ends log_at_ends(Interval x) {
  Ends ends = to_ends(log_core(ends_of(x)));
  if (x.lower() == 0) ends.first = {-infinity, -infinity};
  if (x.upper() == 0) ends.last = ends.first;
  if (x.upper() == infinity) ends.last = {infinity, infinity};
  return ends;
}

Ends sin_at_ends(Interval x) { return sine_at_ends(x, 0, mpfr_sin); }
Ends cos_at_ends(Interval x) { return sine_at_ends(x, 1, mpfr_cos); }
Ends asin_at_ends(Interval x) { return to_ends(asin_core(ends_of(x))); }
Ends acos_at_ends(Interval x) { return to_ends(acos_core(ends_of(x))); }
Ends atan_at_ends(Interval x) { return to_ends(atan_core(ends_of(x))); }
Ends tanh_at_ends(Interval x) { return to_ends(tanh_core(ends_of(x))); }

Interval exp2_at(double x) {
  const double whole = std::round(std::clamp(x, -1022.0, 1023.0));
  return exp((Interval(x, x) - whole) * ln2()) * power_of_two(splat(whole))[0];
}

Interval exp10_at(double x) {
  const double whole = std::round(std::clamp(x, -largest_exact_decade, largest_exact_decade));
  const Interval rest = exp((Interval(x, x) - whole) * ln10());
  return whole < 0 ? rest / power_of_ten(-whole) : rest * power_of_ten(whole);
}

Interval log_at(double x) { return log_at_ends({x, x}).last; }

Interval log2_at(double x) {
  int exponent = 0;
  return std::frexp(x, &exponent) == 0.5 ? Interval(exponent - 1) : log_at(x) / ln2();
}

Interval log10_at(double x) {
  const Interval value = log_at(x) / ln10();
  const double whole = std::floor(value.upper());
  const bool exact = whole >= value.lower() && whole >= 0 && whole <= largest_exact_decade && power_of_ten(whole) == x;
  return exact ? Interval(whole) : value;
}

Interval erf_at(double x) { return correctly_rounded(mpfr_erf, x); }

Interval cbrt_at(double x) {
  if (x < 0) return -cbrt_at(-x);
  if (x == 0 || x == infinity) return {x, x};
  const double guess = std::cbrt(x);
  // An exact cube root fits a float.
  const double brief = static_cast<float>(guess * (1 - 0x1p-40));
  if (power_down(brief, 3) == x && power_up(brief, 3) == x) return brief;
  return {first_proved(guess, 0, [=](double root) { return power_up(root, 3) <= x; }),
          first_proved(guess, infinity, [=](double root) { return power_down(root, 3) >= x; })};
}

Interval tan_at(double x) {
  if (!is_reducible(x)) return correctly_rounded(mpfr_tan, x);
  const Circular parts = split_circular(splat(x));
  const Interval sine = to_interval(parts.sine);
  const Interval cosine = to_interval(parts.cosine);
  return has_bit(parts.quarters, 1)[0] != 0 ? -cosine / sine : sine / cosine;
}

Interval sinh_at(double x) {
  if (x < 0) return -sinh_at(-x);
  if (x > 700) return half_exp(x) - Interval(0, 1);
  const Interval e = to_interval(expm1_core(splat(x)));
  return 0.5 * (e + e / (e + 1));
}

Interval cosh_at(double x) {
  x = std::abs(x);
  if (x > 700) return half_exp(x) + Interval(0, 1);
  const Interval e = exp_at(x);
  return intersect(0.5 * (e + 1 / e), {1, infinity});
}

Interval asinh_at(double x) {
  if (x < 0) return -asinh_at(-x);
  // The result exceeds ln 2x by less than 1 / (4 x^2).
  if (x > 0x1p30) return log_at(x) + (ln2() + Interval(0, 0x1p-62));
  const Interval x2 = square(Interval(x));
  return log1p(x + x2 / (1 + sqrt(1 + x2)));
}

Interval acosh_at(double x) {
  // The result falls short of ln 2x by less than 1 / x^2.
  if (x > 0x1p30) return log_at(x) + (ln2() - Interval(0, 0x1p-60));
  const Interval excess = Interval(x) - 1;
  return log1p(excess + sqrt(excess * (excess + 2)));
}

Interval atanh_at(double x) {
  if (x < 0) return -atanh_at(-x);
  if (x == 1) return {infinity, infinity};
  return 0.5 * log1p(2 * x / (1 - Interval(x)));
}

}  // namespace enclose::detail
