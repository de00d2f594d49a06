#include "interval/points.hpp"

#include <bit>
#include <cstdint>

#include "interval/correctly_rounded.hpp"
#include "interval/functions.hpp"
#include "interval/taylor.hpp"

namespace enclose::detail {
namespace {

using Real = double;
using Bits = std::uint64_t;
using Mask = bool;

Real splat(double x) { return x; }
Bits splat_bits(std::uint64_t bits) { return bits; }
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
Mask has_bit(Bits bits, std::uint64_t bit) { return (bits & bit) != 0; }
Real select(Mask mask, Real yes, Real no) { return mask ? yes : no; }
Real negate(Real x) { return opaque(-x); }
Real absolute(Real x) { return std::abs(x); }
Real square_root(Real x) { return std::sqrt(x); }
Real lesser(Real x, Real y) { return std::min(x, y); }
Real greater(Real x, Real y) { return std::max(x, y); }
Real mul_add(Real x, Real y, Real z) { return x * y + z; }

#include "interval/point_cores-inl.hpp"

Interval to_interval(Range x) { return Interval::unchecked(-opaque(x.below), x.above); }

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

double propose_root(double x, unsigned n) {
  const double root = std::pow(x, 1.0 / n);
  // An exact root of degree 3 or more fits a float.
  const double brief = static_cast<float>(root * (1 - 0x1p-40));
  if (power_up(brief, n) == x) return brief;
  // The rounding of 1/n costs |log x| ulps, which one Newton step wins back.
  const double excess = power_up(root, n) / x - 1;
  return std::abs(excess) < 0.5 ? sub_down(root, root * excess / n) : root;
}

}  // namespace

Interval exp_at(double x) { return to_interval(exp_core(x)); }

Interval exp2_at(double x) {
  const double whole = std::round(std::clamp(x, -1022.0, 1023.0));
  return exp((Interval(x, x) - whole) * ln2()) * power_of_two(whole);
}

Interval exp10_at(double x) {
  const double whole = std::round(std::clamp(x, -largest_exact_decade, largest_exact_decade));
  const Interval rest = exp((Interval(x, x) - whole) * ln10());
  return whole < 0 ? rest / power_of_ten(-whole) : rest * power_of_ten(whole);
}

Interval log_at(double x) {
  if (x == 0) return {-infinity, -infinity};
  if (x == infinity) return {infinity, infinity};
  return to_interval(log_core(x));
}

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

Interval sin_at(double x) { return is_reducible(x) ? to_interval(sine_core(x, 0)) : correctly_rounded(mpfr_sin, x); }
Interval cos_at(double x) { return is_reducible(x) ? to_interval(sine_core(x, 1)) : correctly_rounded(mpfr_cos, x); }

Interval tan_at(double x) {
  if (!is_reducible(x)) return correctly_rounded(mpfr_tan, x);
  const Circular parts = split_circular(x);
  const Interval sine = to_interval(parts.sine);
  const Interval cosine = to_interval(parts.cosine);
  return has_bit(parts.quarters, 1) ? -cosine / sine : sine / cosine;
}

Interval asin_at(double x) { return to_interval(asin_core(x)); }
Interval acos_at(double x) { return to_interval(acos_core(x)); }
Interval atan_at(double x) { return to_interval(atan_core(x)); }

Interval sinh_at(double x) {
  if (x < 0) return -sinh_at(-x);
  if (x > 700) return half_exp(x) - Interval(0, 1);
  const Interval e = to_interval(expm1_core(x));
  return 0.5 * (e + e / (e + 1));
}

Interval cosh_at(double x) {
  x = std::abs(x);
  if (x > 700) return half_exp(x) + Interval(0, 1);
  const Interval e = exp_at(x);
  return intersect(0.5 * (e + 1 / e), {1, infinity});
}

Interval tanh_at(double x) { return to_interval(tanh_core(x)); }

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

double root_down(double x, unsigned n) {
  if (n == 1 || x == 0 || x == 1 || x == infinity) return x;
  if (n % 2 == 0) return root_down(sqrt_down(x), n / 2);
  const auto proved = [=](double root) { return power_up(root, n) <= x; };
  return first_proved(propose_root(x, n), 0, proved);
}

double root_up(double x, unsigned n) {
  if (n == 1 || x == 0 || x == 1 || x == infinity) return x;
  if (n % 2 == 0) return root_up(sqrt_up(x), n / 2);
  const auto proved = [=](double root) { return power_down(root, n) >= x; };
  return first_proved(propose_root(x, n), infinity, proved);
}

}  // namespace enclose::detail
