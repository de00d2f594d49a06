#pragma once

#include <span>
#include <vector>

#include "bnb/contract/growth.hpp"
#include "model/tape.hpp"

namespace enclose {

/// Writes an output as a polynomial in one variable, whose coefficients enclose all else.
class PolynomialView {
 public:
  /// The constant comes first.
  using Polynomial = std::vector<Growth>;

  explicit PolynomialView(const Tape& tape) : tape_(&tape) {}

  /// Holds at each point where the output is defined and each defined slot lies in its entry of `values`.
  /// The result lasts until the next call.
  [[nodiscard]] Polynomial& of(std::size_t output, Slot variable, std::span<const Growth> values);

 private:
  /// Empty if the instruction is no polynomial in its operands.
  [[nodiscard]] Polynomial expanded(const Instruction& instruction) const;

  const Tape* tape_;
  std::vector<Polynomial> polynomials_;
};

}  // namespace enclose
