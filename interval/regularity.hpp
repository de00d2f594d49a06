#pragma once

#include <cstdint>

#include "interval/interval.hpp"

namespace enclose {

/// What is proved about a function on a whole box. Each level implies those before it, and a composition has the
/// least level of its parts.
enum class Regularity : std::uint8_t {
  unknown,     ///< may be undefined somewhere in the box
  defined,     ///< has a value at every point of the box
  continuous,  ///< its restriction to the box is continuous
  lipschitz,   ///< locally Lipschitz on an open set around the box, so generalized gradients exist
  smooth,      ///< twice continuously differentiable on an open set around the box
};

// Of the functions in functions.hpp, those not named here are smooth on every box that is not empty,
// except that log2, log10 and x_log_x share log_regularity.

[[nodiscard]] Regularity abs_regularity(Interval x);
[[nodiscard]] Regularity sqrt_regularity(Interval x);
[[nodiscard]] Regularity cbrt_regularity(Interval x);
[[nodiscard]] Regularity log_regularity(Interval x);
[[nodiscard]] Regularity tan_regularity(Interval x);
[[nodiscard]] Regularity asin_regularity(Interval x);
[[nodiscard]] Regularity acos_regularity(Interval x);
[[nodiscard]] Regularity acosh_regularity(Interval x);
[[nodiscard]] Regularity atanh_regularity(Interval x);
[[nodiscard]] Regularity sign_regularity(Interval x);
[[nodiscard]] Regularity floor_regularity(Interval x);
[[nodiscard]] Regularity ceil_regularity(Interval x);
[[nodiscard]] Regularity trunc_regularity(Interval x);
[[nodiscard]] Regularity round_regularity(Interval x);
[[nodiscard]] Regularity integer_power_regularity(Interval x, int exponent);
[[nodiscard]] Regularity pow_regularity(Interval x, Interval y);
[[nodiscard]] Regularity general_power_regularity(Interval x, Interval y);
[[nodiscard]] Regularity atan2_regularity(Interval y, Interval x);
/// Of min and max.
[[nodiscard]] Regularity extremum_regularity(Interval x, Interval y);

[[nodiscard]] inline Regularity division_regularity(Interval divisor) {
  return divisor.lower() > 0 || divisor.upper() < 0 ? Regularity::smooth : Regularity::unknown;
}

}  // namespace enclose
