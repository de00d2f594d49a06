#pragma once

#include <span>

#include "model/tape.hpp"

namespace enclose {

/// value = a * operand a + b * operand b + a number in `error`.
struct SlopeForm {
  double a = 0;
  double b = 0;
  Interval error;
};

/// Slopes at the centre give the least error. Those at the flattest corner give a form that never strays beyond that
/// corner's value, which matters on wide ranges.
enum class Anchor : std::uint8_t { centre, corner };

/// A form that holds wherever the operands lie in their `ranges` and the value is defined and lies in `value`.
/// Where slopes do not help, both are zero and the error is `value`. Not for sums. Requires a live RoundUpward.
[[nodiscard]] SlopeForm slope_form(const Instruction& instruction, std::span<const Interval> ranges, Interval value,
                                   Anchor anchor);

}  // namespace enclose
