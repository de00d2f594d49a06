#pragma once

#include <cstddef>

#include "parser/nl/input.hpp"

namespace enclose::parser::nl {

/// The counts in the first ten lines of an .nl file.
struct Header {
  /// The format orders the variables by kind, and puts the integer ones last within each kind.
  /// `in_trees` is one more than the highest variable that an expression tree uses.
  [[nodiscard]] bool is_integer(std::size_t variable, std::size_t in_trees) const;
  [[nodiscard]] bool is_binary(std::size_t variable) const;

  std::size_t variables = 0;
  std::size_t constraints = 0;
  std::size_t objectives = 0;
  std::size_t logical_constraints = 0;
  std::size_t defined_variables = 0;
  std::size_t jacobian_entries = 0;
  std::size_t gradient_entries = 0;

  std::size_t nonlinear_in_both = 0;
  std::size_t nonlinear_in_constraints = 0;
  std::size_t nonlinear_in_objectives = 0;
  // The number of integer variables of each kind.
  std::size_t integer_in_both = 0;
  std::size_t integer_in_constraints = 0;
  std::size_t integer_in_objectives = 0;
  std::size_t linear_binary = 0;
  std::size_t linear_integer = 0;
};

/// Leaves `input` at the first segment and in the file's form. No count exceeds the size of the file.
[[nodiscard]] Header read_header(Input& input);

}  // namespace enclose::parser::nl
