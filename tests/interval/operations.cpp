#include "operations.hpp"

#include <numbers>

#include "interval/functions.hpp"
#include "interval/lane_target.hpp"
#include "interval/reverse.hpp"

namespace enclose {
std::ostream& operator<<(std::ostream& stream, Interval x) {
  return stream << std::hexfloat << '[' << x.lower() << ", " << x.upper() << ']' << std::defaultfloat;
}
}  // namespace enclose

namespace enclose::test {
namespace {

using Lanes = const IntervalLanes&;

Regularity smooth_everywhere(Interval x) { return x.is_empty() ? Regularity::unknown : Regularity::smooth; }
Regularity smooth_in_both(Interval x, Interval y) { return std::min(smooth_everywhere(x), smooth_everywhere(y)); }

Operation unary(std::string name, int ulps, int (*oracle)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t),
                Interval (*scalar)(Interval), Regularity (*regularity)(Interval),
                Interval (*reverse)(Interval, Interval), IntervalLanes (*in_lanes)(Lanes) = nullptr,
                IntervalLanes (*reverse_in_lanes)(Lanes, Lanes) = nullptr) {
  Operation operation{std::move(name), ulps,
                      [=](mpfr_ptr out, mpfr_srcptr x, mpfr_srcptr, mpfr_rnd_t mode) { oracle(out, x, mode); },
                      [=](Interval x, Interval) { return scalar(x); }};
  operation.regularity = [=](Interval x, Interval) { return regularity(x); };
  if (reverse) operation.reverse_x = [=](Interval value, Interval x, Interval) { return reverse(value, x); };
  if (in_lanes) operation.in_lanes = [=](Lanes x, Lanes) { return in_lanes(x); };
  if (reverse_in_lanes) operation.reverse_x_in_lanes = [=](Lanes v, Lanes x, Lanes) { return reverse_in_lanes(v, x); };
  return operation;
}

int exact_x_log_x(mpfr_ptr out, mpfr_srcptr x, mpfr_rnd_t mode) {
  mpfr_log(out, x, mode);
  return mpfr_mul(out, out, x, mode);
}

int exact_sign(mpfr_ptr out, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_set_si(out, mpfr_sgn(x), mode); }

void exact_pow(mpfr_ptr out, mpfr_srcptr x, mpfr_srcptr y, mpfr_rnd_t mode) {
  mpfr_pow(out, x, y, mode);
  if (mpfr_sgn(x) < 0 || (mpfr_zero_p(x) && mpfr_zero_p(y))) mpfr_set_nan(out);
}

void exact_atan2(mpfr_ptr out, mpfr_srcptr y, mpfr_srcptr x, mpfr_rnd_t mode) {
  mpfr_atan2(out, y, x, mode);
  if (mpfr_zero_p(x) && mpfr_zero_p(y)) mpfr_set_nan(out);
}

std::vector<Operation> unary_operations() {
  return {
      unary("abs", 0, mpfr_abs, abs, abs_regularity, abs_reverse, lanes::abs, lanes::abs_reverse),
      unary("sqr", 0, mpfr_sqr, square, smooth_everywhere, square_reverse, lanes::square, lanes::square_reverse),
      unary("sqrt", 0, mpfr_sqrt, sqrt, sqrt_regularity, sqrt_reverse, lanes::sqrt, lanes::sqrt_reverse),
      unary("cbrt", 5, mpfr_cbrt, cbrt, cbrt_regularity, cbrt_reverse),
      unary("exp", 5, mpfr_exp, exp, smooth_everywhere, exp_reverse, lanes::exp, lanes::exp_reverse),
      unary("exp2", 6, mpfr_exp2, exp2, smooth_everywhere, nullptr),
      unary("exp10", 12, mpfr_exp10, exp10, smooth_everywhere, nullptr),
      unary("log", 4, mpfr_log, log, log_regularity, log_reverse, lanes::log, lanes::log_reverse),
      unary("log2", 7, mpfr_log2, log2, log_regularity, nullptr),
      unary("log10", 7, mpfr_log10, log10, log_regularity, nullptr),
      unary("x_log_x", 6, exact_x_log_x, x_log_x, log_regularity, x_log_x_reverse, lanes::x_log_x,
            lanes::x_log_x_reverse),
      unary("erf", 0, mpfr_erf, erf, smooth_everywhere, erf_reverse),
      unary("sin", 4, mpfr_sin, sin, smooth_everywhere, sin_reverse, lanes::sin, lanes::sin_reverse),
      unary("cos", 4, mpfr_cos, cos, smooth_everywhere, cos_reverse, lanes::cos, lanes::cos_reverse),
      unary("tan", 10, mpfr_tan, tan, tan_regularity, tan_reverse),
      unary("asin", 16, mpfr_asin, asin, asin_regularity, asin_reverse, lanes::asin),
      unary("acos", 16, mpfr_acos, acos, acos_regularity, acos_reverse, lanes::acos),
      unary("atan", 5, mpfr_atan, atan, smooth_everywhere, atan_reverse, lanes::atan),
      unary("sinh", 24, mpfr_sinh, sinh, smooth_everywhere, sinh_reverse),
      unary("cosh", 6, mpfr_cosh, cosh, smooth_everywhere, cosh_reverse),
      unary("tanh", 16, mpfr_tanh, tanh, smooth_everywhere, tanh_reverse, lanes::tanh),
      unary("asinh", 8, mpfr_asinh, asinh, smooth_everywhere, asinh_reverse),
      unary("acosh", 8, mpfr_acosh, acosh, acosh_regularity, acosh_reverse),
      unary("atanh", 8, mpfr_atanh, atanh, atanh_regularity, atanh_reverse),
      unary("sign", 0, exact_sign, sign, sign_regularity, sign_reverse),
      unary("floor", 0, mpfr_rint_floor, floor, floor_regularity, floor_reverse),
      unary("ceil", 0, mpfr_rint_ceil, ceil, ceil_regularity, ceil_reverse),
      unary("trunc", 0, mpfr_rint_trunc, trunc, trunc_regularity, trunc_reverse),
      unary("roundTiesToAway", 0, mpfr_rint_round, round, round_regularity, round_reverse),
  };
}

std::vector<Operation> binary_operations() {
  return {
      {"add", 0, mpfr_add, std::plus(), std::plus(), smooth_in_both},
      {"sub", 0, mpfr_sub, std::minus(), std::minus(), smooth_in_both},
      {"mul", 0, mpfr_mul, std::multiplies(), std::multiplies(), smooth_in_both, multiply_reverse,
       lanes::multiply_reverse},
      {"div", 0, mpfr_div, std::divides(), std::divides(),
       [](Interval x, Interval y) { return std::min(smooth_everywhere(x), division_regularity(y)); }},
      {"min", 0, mpfr_min, min, lanes::min, extremum_regularity, min_reverse},
      {"max", 0, mpfr_max, max, lanes::max, extremum_regularity, max_reverse},
      {"pow", 200, exact_pow, pow, lanes::pow, pow_regularity, pow_reverse_base, lanes::pow_reverse_base,
       pow_reverse_exponent, lanes::pow_reverse_exponent},
      {"general_power", 200, mpfr_pow, general_power, nullptr, general_power_regularity, general_power_reverse_base,
       nullptr, general_power_reverse_exponent},
      {"atan2", 8, exact_atan2, atan2, nullptr, atan2_regularity, atan2_reverse_y, nullptr, atan2_reverse_x},
  };
}

double step(double x, int ulps) {
  for (int i = 0; i < std::abs(ulps); ++i) x = std::nextafter(x, ulps * infinity);
  return x;
}

}  // namespace

Operation power_operation(int n) {
  return {"power " + std::to_string(n),
          4 * std::abs(n),
          [=](mpfr_ptr out, mpfr_srcptr x, mpfr_srcptr, mpfr_rnd_t mode) { mpfr_pow_si(out, x, n, mode); },
          [=](Interval x, Interval) { return integer_power(x, n); },
          [=](Lanes x, Lanes) { return lanes::integer_power(x, n); },
          [=](Interval x, Interval) { return integer_power_regularity(x, n); },
          [=](Interval value, Interval x, Interval) { return integer_power_reverse(value, x, n); },
          [=](Lanes value, Lanes x, Lanes) { return lanes::integer_power_reverse(value, x, n); }};
}

const std::vector<Operation>& operations() {
  static const std::vector<Operation> all = [] {
    std::vector<Operation> list = unary_operations();
    for (const Operation& operation : binary_operations()) list.push_back(operation);
    for (const int exponent : {-3, -2, -1, 0, 1, 3, 4, 6, 7}) list.push_back(power_operation(exponent));
    return list;
  }();
  return all;
}

Interval Operation::exact(double x, double y) const {
  const RoundNearest nearest;
  MPFR_DECL_INIT(first, 53);
  MPFR_DECL_INIT(second, 53);
  MPFR_DECL_INIT(value, 128);
  // Adding zero makes a zero positive, since the reals have just one.
  mpfr_set_d(first, x + 0.0, MPFR_RNDN);
  mpfr_set_d(second, y + 0.0, MPFR_RNDN);
  mpfr_clear_flags();
  oracle(value, first, second, MPFR_RNDD);
  if (mpfr_nan_p(value) || mpfr_divby0_p()) return Interval::empty();
  const bool inexact = mpfr_inexflag_p() != 0;
  const double lower = mpfr_get_d(value, MPFR_RNDD);
  if (inexact) mpfr_nextabove(value);
  return {lower, mpfr_get_d(value, MPFR_RNDU)};
}

void on_every_target(const std::function<void()>& check) {
  for (const LaneTarget target : supported_lane_targets()) {
    INFO(lane_target_name(target));
    force_lane_target(target);
    check();
  }
}

bool within_ulps(Interval x, Interval tightest, int ulps) {
  if (tightest.is_empty()) return x.is_empty();
  return Interval(step(tightest.lower(), -ulps), step(tightest.upper(), ulps)).contains(x);
}

double Sampler::uniform(double lower, double upper) { return std::uniform_real_distribution(lower, upper)(random_); }

double Sampler::number() {
  static constexpr std::array delicate = {0.0,
                                          0.0,
                                          1.0,
                                          1.0,
                                          0.5,
                                          2.0,
                                          0.25,
                                          0.72,
                                          1.39,
                                          4.0,
                                          20.0,
                                          700.0,
                                          709.78,
                                          745.0,
                                          745.13,
                                          8e5,
                                          0x1p-1022,
                                          0x1p30,
                                          0x1p52,
                                          0x1p53,
                                          1 / std::numbers::e,
                                          std::numbers::sqrt2,
                                          largest_double};
  const double sign = random_() % 3 == 0 ? -1 : 1;
  const int nudge = random_() % 2 == 0 ? 0 : static_cast<int>(random_() % 5) - 2;
  switch (random_() % 9) {
    case 0:
      return sign * std::ldexp(uniform(0.5, 1), static_cast<int>(random_() % 2098) - 1074);
    case 1:
      return sign * std::min(step(delicate[random_() % delicate.size()], nudge), largest_double);
    case 2:
      return sign * step(std::round(std::exp(uniform(0, 14))) * (std::numbers::pi / 4), nudge);
    case 3:
      return sign * step(0.5 * static_cast<double>(random_() % 9), nudge);
    case 4:
      return sign * std::exp(uniform(-40, 14));
    case 5:
      return 1 + sign * std::exp(uniform(-36, 0));
    case 6:
      return sign * uniform(0, 1);
    default:
      return sign * uniform(0, 10);
  }
}

Interval Sampler::around(double x) {
  if (random_() % 4 == 0) return x;
  const auto end = [&](double direction) {
    switch (random_() % 8) {
      case 0:
        return direction * infinity;
      case 1:
        return x;
      case 2:
        return direction * std::max(direction * x, 0.0);
      case 3:
        return x + direction * std::abs(number());
      default:
        return x + direction * std::exp(uniform(-12, 2));
    }
  };
  const double lower = end(-1);
  return hull(x, {lower, end(1)});
}

}  // namespace enclose::test
