#pragma once

#include <span>
#include <string_view>

#include "model/expression.hpp"

namespace enclose::parser::nl {

using Operands = std::span<const Expression>;

struct Operator {
  /// As an arity: the file gives the number of operands.
  static constexpr int listed = -1;

  int code;
  std::string_view name;
  int arity;
  /// Null for what cannot be solved. Throws std::invalid_argument for operands that cannot be.
  Expression (*apply)(Operands operands);
};

/// Its slopes and breakpoints come between the code and the one operand.
inline constexpr int piecewise_linear_code = 64;

/// Null if the format has no such operator.
[[nodiscard]] const Operator* operator_with_code(int code);

/// The function that is 0 at 0 and has the slopes[k] between breakpoints[k - 1] and breakpoints[k], which ascend.
[[nodiscard]] Expression piecewise_linear(std::span<const double> slopes, std::span<const double> breakpoints,
                                          const Expression& x);

}  // namespace enclose::parser::nl
