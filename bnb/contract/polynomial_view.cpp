#include "bnb/contract/polynomial_view.hpp"

#include <algorithm>

namespace enclose {
namespace {

constexpr std::size_t highest_degree = 12;

std::vector<Growth> times(const std::vector<Growth>& a, const std::vector<Growth>& b) {
  std::vector<Growth> product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += &a == &b && i == j ? square(a[i]) : a[i] * b[j];
  }
  return product;
}

}  // namespace

PolynomialView::Polynomial PolynomialView::expanded(const Instruction& instruction) const {
  Polynomial result;
  if (instruction.code == Code::sum) {
    result = {Growth(instruction.parameter.range)};
    for (const Term& term : tape_->terms(instruction)) {
      const Polynomial& part = polynomials_[term.slot];
      result.resize(std::max(result.size(), part.size()));
      for (std::size_t degree = 0; degree < part.size(); ++degree)
        result[degree] += Growth(term.weight.range) * part[degree];
    }
  } else if (instruction.code == Code::multiply || instruction.code == Code::square) {
    result = times(polynomials_[instruction.a],
                   polynomials_[instruction.code == Code::square ? instruction.a : instruction.b]);
  } else if (instruction.unary == &element::quadratic) {
    Polynomial shifted = polynomials_[instruction.a];
    shifted[0] += Growth(instruction.parameter.range);
    result = times(polynomials_[instruction.a], shifted);
  } else if (instruction.unary == &element::integer_power && polynomials_[instruction.a].size() > 1 &&
             Interval(1, highest_degree).contains(instruction.parameter.nearest)) {
    result = {Growth(1.0)};
    for (int k = 0; k < instruction.parameter.integer() && result.size() <= highest_degree + 1; ++k)
      result = times(result, polynomials_[instruction.a]);
  }
  return result;
}

PolynomialView::Polynomial& PolynomialView::of(std::size_t output, Slot variable, std::span<const Growth> values) {
  polynomials_.resize(tape_->size());
  for (const Slot other : tape_->variables(output)) polynomials_[other] = {values[other]};
  polynomials_[variable] = {Growth(0.0), Growth(1.0)};
  for (const Slot slot : tape_->cone(output)) {
    Polynomial& result = polynomials_[slot] = expanded((*tape_)[slot]);
    // Anything else counts as a constant.
    if (result.size() <= 1 || result.size() > highest_degree + 1) result = {values[slot]};
  }
  return polynomials_[tape_->output(output)];
}

}  // namespace enclose
