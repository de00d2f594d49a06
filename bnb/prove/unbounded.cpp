#include "bnb/prove/unbounded.hpp"

#include <algorithm>

#include "bnb/prove/holds.hpp"

namespace enclose {
namespace {

/// A step in whole numbers, so that integers stay integers.
using Direction = std::vector<double>;

bool can_move(const Limits& limits, Interval rate) {
  return (!limits.lower() || rate.lower() >= 0) && (!limits.upper() || rate.upper() <= 0);
}

/// The rate at which a linear output changes, exactly: 0.1 x - 0.1 y must not move along (1, 1).
Interval exact_rate(const Tape& tape, std::size_t output, const Direction& direction) {
  std::vector<Number> rates(tape.size());
  std::ranges::copy(direction, rates.begin());
  for (const Slot slot : tape.cone(output)) {
    if (tape[slot].code != Code::sum) continue;
    const std::span<const Term> terms = tape.terms(tape[slot]);
    for (std::size_t k = 0; k < terms.size(); ++k)
      rates[slot] = rates[slot] + tape.exact_weights(tape[slot])[k] * rates[terms[k].slot];
  }
  return rates[tape.output(output)].range();
}

/// Along the ray no constraint moves toward a limit, and the objective falls at a rate that is bounded away from zero.
bool is_descending_ray(const Problem& problem, Evaluator<Interval>& evaluator, std::span<const Interval> start,
                       const Direction& direction) {
  Box ray(start.begin(), start.end());
  for (std::size_t variable = 0; variable < ray.size(); ++variable) {
    if (!can_move(problem.bounds[variable], direction[variable])) return false;
    ray[variable] += direction[variable] * Interval::nonnegative();
  }
  evaluator.evaluate(ray);
  Box gradient(ray.size());
  const auto rate_of = [&](std::size_t output) {
    if (evaluator.regularity(output) < Regularity::continuous) return Interval::entire();
    if (problem.tape.is_linear(output)) return exact_rate(problem.tape, output, direction);
    evaluator.gradient(output, gradient);
    Interval rate = 0;
    for (std::size_t variable = 0; variable < ray.size(); ++variable) rate += gradient[variable] * direction[variable];
    return rate;
  };
  if (!(rate_of(problem.objective()).upper() < 0)) return false;
  for (std::size_t row = 0; row < problem.constraint_count(); ++row) {
    if (certainly_holds(problem, row, evaluator)) continue;
    if (evaluator.regularity(row) < Regularity::continuous || !can_move(problem.constraints[row], rate_of(row)))
      return false;
  }
  return true;
}

}  // namespace

bool certainly_unbounded(const Problem& problem, std::span<const Interval> start) {
  Evaluator<Interval> evaluator(problem.tape);
  // A point that has run far out shows the way; 2520 is a multiple of every denominator up to 10.
  double farthest = 0;
  for (const Interval side : start) farthest = std::max(farthest, side.magnitude());
  for (const double length : {1.0, 2520.0}) {
    Direction direction;
    for (const Interval side : start)
      direction.push_back(farthest > 0 ? std::round(length * (side.midpoint() / farthest)) : 0.0);
    if (is_descending_ray(problem, evaluator, start, direction)) return true;
  }
  constexpr std::size_t most_axes = 50;
  const std::span<const Slot> variables = problem.tape.variables(problem.objective());
  for (const Slot variable : variables.first(std::min(variables.size(), most_axes))) {
    for (const double step : {-1.0, 1.0}) {
      Direction direction(start.size());
      direction[variable] = step;
      if (is_descending_ray(problem, evaluator, start, direction)) return true;
    }
  }
  return false;
}

}  // namespace enclose
