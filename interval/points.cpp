#include "interval/points.hpp"

#include "interval/correctly_rounded.hpp"

namespace enclose::detail {
namespace {

double propose_root(double x, unsigned n) {
  const double root = std::pow(x, 1.0 / n);
  // The rounding of 1/n costs |log x| ulps, which one Newton step wins back.
  const double excess = power_up(root, n) / x - 1;
  return std::abs(excess) < 0.5 ? sub_down(root, root * excess / n) : root;
}

}  // namespace

Interval exp_at(double x) { return correctly_rounded(mpfr_exp, x); }
Interval exp2_at(double x) { return correctly_rounded(mpfr_exp2, x); }
Interval exp10_at(double x) { return correctly_rounded(mpfr_exp10, x); }
Interval log_at(double x) { return correctly_rounded(mpfr_log, x); }
Interval log2_at(double x) { return correctly_rounded(mpfr_log2, x); }
Interval log10_at(double x) { return correctly_rounded(mpfr_log10, x); }
Interval erf_at(double x) { return correctly_rounded(mpfr_erf, x); }
Interval sin_at(double x) { return correctly_rounded(mpfr_sin, x); }
Interval cos_at(double x) { return correctly_rounded(mpfr_cos, x); }
Interval tan_at(double x) { return correctly_rounded(mpfr_tan, x); }
Interval asin_at(double x) { return correctly_rounded(mpfr_asin, x); }
Interval acos_at(double x) { return correctly_rounded(mpfr_acos, x); }
Interval atan_at(double x) { return correctly_rounded(mpfr_atan, x); }
Interval sinh_at(double x) { return correctly_rounded(mpfr_sinh, x); }
Interval cosh_at(double x) { return correctly_rounded(mpfr_cosh, x); }
Interval tanh_at(double x) { return correctly_rounded(mpfr_tanh, x); }
Interval asinh_at(double x) { return correctly_rounded(mpfr_asinh, x); }
Interval acosh_at(double x) { return correctly_rounded(mpfr_acosh, x); }
Interval atanh_at(double x) { return correctly_rounded(mpfr_atanh, x); }

double root_down(double x, unsigned n) {
  if (n == 1 || x == 0 || x == 1 || x == infinity) return x;
  if (n % 2 == 0) return root_down(sqrt_down(x), n / 2);
  const auto proved = [=](double root) { return power_up(root, n) <= x; };
  return first_proved(mul_up(propose_root(x, n), 1 + 0x1p-52), 0, proved);
}

double root_up(double x, unsigned n) {
  if (n == 1 || x == 0 || x == 1 || x == infinity) return x;
  if (n % 2 == 0) return root_up(sqrt_up(x), n / 2);
  const auto proved = [=](double root) { return power_down(root, n) >= x; };
  return first_proved(mul_down(propose_root(x, n), 1 - 0x1p-53), infinity, proved);
}

}  // namespace enclose::detail
