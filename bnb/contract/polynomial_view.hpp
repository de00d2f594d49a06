#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "model/tape.hpp"

namespace enclose {

/// Writes an output as a polynomial in one variable, whose coefficients enclose all else. T is Interval or Growth.
template <class T>
class PolynomialView {
 public:
  /// The constant comes first.
  using Polynomial = std::vector<T>;

  explicit PolynomialView(const Tape& tape) : tape_(&tape) {}

  /// Holds at each point where the output is defined and each defined slot lies in its entry of `values`.
  /// The result lasts until the next call.
  [[nodiscard]] Polynomial& of(std::size_t output, Slot variable, std::span<const T> values) {
    polynomials_.resize(tape_->size());
    for (const Slot other : tape_->variables(output)) polynomials_[other] = {values[other]};
    polynomials_[variable] = {T(0.0), T(1.0)};
    for (const Slot slot : tape_->cone(output)) {
      Polynomial& result = polynomials_[slot] = expanded((*tape_)[slot]);
      // Anything else counts as a constant.
      if (result.size() <= 1 || result.size() > highest_degree + 1) result = {values[slot]};
    }
    return polynomials_[tape_->output(output)];
  }

 private:
  static constexpr std::size_t highest_degree = 12;

  static Polynomial times(const Polynomial& a, const Polynomial& b) {
    Polynomial product(a.size() + b.size() - 1);
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += &a == &b && i == j ? square(a[i]) : a[i] * b[j];
    }
    return product;
  }

  [[nodiscard]] Polynomial expanded(const Instruction& instruction) const {
    Polynomial result;
    if (instruction.code == Code::sum) {
      result = {T(instruction.parameter.range)};
      for (const Term& term : tape_->terms(instruction)) {
        const Polynomial& part = polynomials_[term.slot];
        result.resize(std::max(result.size(), part.size()));
        for (std::size_t degree = 0; degree < part.size(); ++degree)
          result[degree] += T(term.weight.range) * part[degree];
      }
    } else if (instruction.code == Code::multiply || instruction.code == Code::square) {
      result = times(polynomials_[instruction.a],
                     polynomials_[instruction.code == Code::square ? instruction.a : instruction.b]);
    } else if (instruction.unary == &element::quadratic) {
      Polynomial shifted = polynomials_[instruction.a];
      shifted[0] += T(instruction.parameter.range);
      result = times(polynomials_[instruction.a], shifted);
    } else if (instruction.unary == &element::integer_power && polynomials_[instruction.a].size() > 1 &&
               Interval(1, highest_degree).contains(instruction.parameter.nearest)) {
      result = {T(1.0)};
      for (int k = 0; k < instruction.parameter.integer() && result.size() <= highest_degree + 1; ++k)
        result = times(result, polynomials_[instruction.a]);
    }
    return result;
  }

  const Tape* tape_;
  std::vector<Polynomial> polynomials_;
};

}  // namespace enclose
