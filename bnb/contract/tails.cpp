#include "bnb/contract/tails.hpp"

#include <algorithm>

namespace enclose {
namespace {

using Coefficients = std::vector<Interval>;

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

Interval TailCutter::cut(Slot variable, std::size_t output, std::span<const Interval> ranges) {
  const Tape& tape = problem_->tape;
  work_ += 6 * (tape.cone(output).size() + tape.variables(output).size());
  Coefficients& polynomial = view_.of(output, variable, ranges);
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
