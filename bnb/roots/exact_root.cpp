#include "bnb/roots/exact_root.hpp"

#include "bnb/prove/existence.hpp"
#include "bnb/prove/feasibility.hpp"
#include "bnb/roots/tearing.hpp"
#include "interval/boxes.hpp"
#include "local/local_solver.hpp"

namespace enclose::roots {
namespace {

using Pins = std::vector<std::optional<Number>>;

/// A fraction in the range whose denominator is too small for chance, from the continued fraction of the middle.
std::optional<Number> simple_fraction(Interval range) {
  if (range.contains(0.0)) return 0;
  if (range.is_point()) return range.lower();
  double rest = range.midpoint();
  std::array<double, 2> numerators{0, 1};
  std::array<double, 2> denominators{1, 0};
  while (std::isfinite(rest)) {
    const double whole = std::floor(rest);
    numerators = {numerators[1], whole * numerators[1] + numerators[0]};
    denominators = {denominators[1], whole * denominators[1] + denominators[0]};
    if (!(denominators[1] * denominators[1] * range.width() < 0.1 && std::abs(numerators[1]) < 0x1p53)) break;
    if (overlap(range, Interval(numerators[1]) / denominators[1])) return Number(numerators[1]) / denominators[1];
    rest = 1 / (rest - whole);
  }
  return std::nullopt;
}

std::optional<Number> touched_bound(const Variable& variable, Interval range) {
  if (variable.integer) return range.is_point() ? std::optional(Number(range.lower())) : std::nullopt;
  for (const std::optional<Number>* end : {&variable.limits.lower(), &variable.limits.upper()}) {
    const std::optional<Number>& bound = *end;
    if (bound && overlap(range, bound->range())) return bound;
  }
  return std::nullopt;
}

/// Drops the equations that hold for all values of the variables, such as 0 * ln(x) = 0, except for their domains.
void drop_identities(Model& model) {
  const Problem problem(model);
  Evaluator<Interval> evaluator(problem.tape);
  evaluator.evaluate(problem.domain);
  for (std::size_t row = 0; row < problem.constraint_count(); ++row) {
    if (problem.constraints[row].inner().contains(evaluator.value(row))) model.constraints[row].limits = {};
  }
}

std::optional<ExactRoot> solve_with(const Model& model, const Pins& pins, const Box& box) {
  TornModel pinned(model);
  std::vector<std::optional<NodeId>> definitions(pins.size());
  for (std::size_t k = 0; k < pins.size(); ++k) {
    if (const std::optional<Number>& pin = pins[k]) definitions[k] = pinned.model.graph->constant(*pin);
  }
  pinned.replace(definitions);

  bool is_solution = true;
  std::vector<Constraint> left;
  for (const Constraint& constraint : pinned.model.constraints) {
    const Node& body = (*pinned.model.graph)[constraint.body];
    if (body.op != Op::constant) {
      left.push_back(constraint);
    } else if (constraint.limits.is_equality() || !allows(constraint.limits, body.number).has_value()) {
      return std::nullopt;
    } else {
      is_solution = false;
    }
  }
  pinned.model.constraints = std::move(left);

  Box rest;
  for (const std::size_t variable : pinned.kept) rest.push_back(box[variable]);
  if (rest.empty() && !pinned.model.constraints.empty()) return std::nullopt;
  if (!rest.empty()) {
    drop_identities(pinned.model);
    const Problem problem(pinned.model);
    FeasibilityProver prover(problem);
    std::optional<FeasibleBox> proved = prover.prove(midpoint_of(rest));
    if (!proved) {
      const LocalResult near = LocalSolver(problem).solve(midpoint_of(rest), rest, {.most_iterations = 20});
      if (near.converged) proved = prover.prove(near.point);
    }
    if (!proved) return std::nullopt;
    rest = proved->box;
  }
  return ExactRoot{pinned.restore({rest}).front(), is_solution};
}

}  // namespace

std::optional<ExactRoot> find_exact_root(const Model& model, const Box& box) {
  Pins bounds(box.size());
  Pins integers(box.size());
  Pins zeros(box.size());
  Pins fractions(box.size());
  for (std::size_t k = 0; k < box.size(); ++k) {
    bounds[k] = zeros[k] = fractions[k] = touched_bound(model.variables[k], box[k]);
    if (model.variables[k].integer) integers[k] = bounds[k];
    if (bounds[k] || model.variables[k].integer) continue;
    fractions[k] = simple_fraction(box[k]);
    if (box[k].contains(0.0)) zeros[k] = 0;
  }
  std::ptrdiff_t last_count = -1;
  for (const Pins* pins : {&fractions, &zeros, &bounds, &integers}) {
    const std::ptrdiff_t count = std::ranges::count_if(*pins, &std::optional<Number>::has_value);
    if (std::exchange(last_count, count) == count) continue;
    if (std::optional<ExactRoot> root = solve_with(model, *pins, box)) return root;
  }
  return std::nullopt;
}

}  // namespace enclose::roots
