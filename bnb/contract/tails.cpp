#include "bnb/contract/tails.hpp"

#include <algorithm>

#include "model/instruction_value.hpp"

namespace enclose {
namespace {

using Coefficients = std::vector<Interval>;

constexpr std::size_t highest_degree = 12;

Coefficients times(const Coefficients& a, const Coefficients& b) {
  Coefficients product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += &a == &b && i == j ? square(a[i]) : a[i] * b[j];
  }
  return product;
}

/// `range` without the far end on which the polynomial, in Horner's form, misses `values`.
Interval without_upper_tail(const Coefficients& polynomial, Interval values, Interval range) {
  const auto misses_from = [&](double start) {
    const Interval tail(start, range.upper());
    Interval value = 0;
    for (std::size_t degree = polynomial.size(); degree-- > 0;) value = value * tail + polynomial[degree];
    return !value.is_empty() && !overlap(value, values);
  };
  const double first = std::max(1.0, range.lower());
  if (!(first <= range.upper()) || !misses_from(std::min(range.upper(), largest_double))) return range;
  for (double start = first; start < range.upper(); start *= std::max(4.0, std::sqrt(start))) {
    if (misses_from(start)) return start == range.lower() ? Interval::empty() : Interval(range.lower(), start);
  }
  return range;
}

}  // namespace

TailCutter::Polynomial TailCutter::polynomial_of(Slot slot, Interval range) const {
  const Instruction& instruction = problem_->tape[slot];
  Polynomial result;
  if (instruction.code == Code::sum) {
    result = {instruction.parameter.range};
    for (const Term& term : problem_->tape.terms(instruction)) {
      const Polynomial& part = polynomials_[term.slot];
      result.resize(std::max(result.size(), part.size()));
      for (std::size_t degree = 0; degree < part.size(); ++degree)
        result[degree] += weighted(term.weight, part[degree]);
    }
  } else if (instruction.code == Code::multiply || instruction.code == Code::square) {
    result = times(polynomials_[instruction.a],
                   polynomials_[instruction.code == Code::square ? instruction.a : instruction.b]);
  } else if (instruction.unary == &element::quadratic) {
    Polynomial shifted = polynomials_[instruction.a];
    shifted[0] += instruction.parameter.range;
    result = times(polynomials_[instruction.a], shifted);
  } else if (instruction.unary == &element::integer_power &&
             Interval(1, highest_degree).contains(instruction.parameter.nearest)) {
    result = {1.0};
    for (int k = 0; k < instruction.parameter.integer(); ++k) result = times(result, polynomials_[instruction.a]);
  }
  // Anything else counts as a constant that lies in its range.
  return result.size() > 1 && result.size() <= highest_degree + 1 ? result : Polynomial{range};
}

Interval TailCutter::cut(Slot variable, std::size_t output, std::span<const Interval> ranges) {
  const Tape& tape = problem_->tape;
  for (const Slot other : tape.variables(output)) polynomials_[other] = {ranges[other]};
  polynomials_[variable] = {0.0, 1.0};
  for (const Slot slot : tape.cone(output)) polynomials_[slot] = polynomial_of(slot, ranges[slot]);
  work_ += 6 * (tape.cone(output).size() + tape.variables(output).size());

  Polynomial& polynomial = polynomials_[tape.output(output)];
  if (polynomial.size() <= 2) return ranges[variable];
  const Interval values = ranges[tape.output(output)];
  const Interval range = without_upper_tail(polynomial, values, ranges[variable]);
  for (std::size_t degree = 1; degree < polynomial.size(); degree += 2) polynomial[degree] = -polynomial[degree];
  return range.is_empty() ? range : -without_upper_tail(polynomial, values, -range);
}

bool TailCutter::contract(Propagator& propagator) {
  const Tape& tape = problem_->tape;
  const std::uint64_t last_work = work_ + 100 * tape.work();
  for (Slot variable = 0; variable < problem_->variable_count() && work_ < last_work; ++variable) {
    for (const std::size_t output : tape.users(variable)) {
      if (!is_vast(propagator.box()[variable])) break;
      if (!tape.is_linear(output) && !propagator.narrow(variable, cut(variable, output, propagator.ranges())))
        return false;
    }
  }
  return true;
}

}  // namespace enclose
