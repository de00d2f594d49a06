#pragma once

#include "interval/interval.hpp"

// f_reverse(value, x) is a subset of x that holds every member of x at which f is defined and lies in `value`.

namespace enclose {

[[nodiscard]] Interval square_reverse(Interval value, Interval x);
[[nodiscard]] Interval abs_reverse(Interval value, Interval x);
[[nodiscard]] Interval sqrt_reverse(Interval value, Interval x);
[[nodiscard]] Interval cbrt_reverse(Interval value, Interval x);
[[nodiscard]] Interval exp_reverse(Interval value, Interval x);
[[nodiscard]] Interval log_reverse(Interval value, Interval x);
[[nodiscard]] Interval x_log_x_reverse(Interval value, Interval x);
[[nodiscard]] Interval erf_reverse(Interval value, Interval x);
[[nodiscard]] Interval sin_reverse(Interval value, Interval x);
[[nodiscard]] Interval cos_reverse(Interval value, Interval x);
[[nodiscard]] Interval tan_reverse(Interval value, Interval x);
[[nodiscard]] Interval asin_reverse(Interval value, Interval x);
[[nodiscard]] Interval acos_reverse(Interval value, Interval x);
[[nodiscard]] Interval atan_reverse(Interval value, Interval x);
[[nodiscard]] Interval sinh_reverse(Interval value, Interval x);
[[nodiscard]] Interval cosh_reverse(Interval value, Interval x);
[[nodiscard]] Interval tanh_reverse(Interval value, Interval x);
[[nodiscard]] Interval asinh_reverse(Interval value, Interval x);
[[nodiscard]] Interval acosh_reverse(Interval value, Interval x);
[[nodiscard]] Interval atanh_reverse(Interval value, Interval x);
[[nodiscard]] Interval sign_reverse(Interval value, Interval x);
[[nodiscard]] Interval floor_reverse(Interval value, Interval x);
[[nodiscard]] Interval ceil_reverse(Interval value, Interval x);
[[nodiscard]] Interval trunc_reverse(Interval value, Interval x);
[[nodiscard]] Interval round_reverse(Interval value, Interval x);
[[nodiscard]] Interval integer_power_reverse(Interval value, Interval x, int exponent);

// Each of these narrows the argument that its name gives; the other one is known to lie in its interval.

/// The x with x * other in `value`.
[[nodiscard]] Interval multiply_reverse(Interval value, Interval x, Interval other);
[[nodiscard]] Interval pow_reverse_base(Interval value, Interval base, Interval exponent);
[[nodiscard]] Interval pow_reverse_exponent(Interval value, Interval base, Interval exponent);
[[nodiscard]] Interval general_power_reverse_base(Interval value, Interval base, Interval exponent);
[[nodiscard]] Interval general_power_reverse_exponent(Interval value, Interval base, Interval exponent);
[[nodiscard]] Interval atan2_reverse_y(Interval value, Interval y, Interval x);
[[nodiscard]] Interval atan2_reverse_x(Interval value, Interval y, Interval x);
[[nodiscard]] Interval min_reverse(Interval value, Interval x, Interval other);
[[nodiscard]] Interval max_reverse(Interval value, Interval x, Interval other);

}  // namespace enclose
