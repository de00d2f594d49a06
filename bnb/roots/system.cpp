#include "bnb/roots/system.hpp"

#include "bnb/prove/holds.hpp"
#include "bnb/roots/combination.hpp"
#include "bnb/search/split.hpp"

namespace enclose::roots {
namespace {

Problem with_consequences(const Model& model, const Problem& compiled) {
  const std::vector<Constraint> consequences = implied_equations(model);
  if (consequences.empty()) return compiled;
  Model larger = model;
  larger.constraints.insert(larger.constraints.end(), consequences.begin(), consequences.end());
  return Problem(larger);
}

/// Whether all constraints but the `solved` ones hold on the evaluator's box.
bool certainly_satisfied(const Problem& problem, std::span<const std::uint32_t> solved,
                         const Evaluator<Interval>& evaluator) {
  std::vector<bool> is_solved(problem.constraint_count());
  for (const std::uint32_t row : solved) is_solved[row] = true;
  for (std::size_t row = 0; row < problem.constraint_count(); ++row) {
    if (!is_solved[row] && !certainly_holds(problem, row, evaluator)) return false;
  }
  return true;
}

}  // namespace

System::System(Model part)
    : model(std::move(part)),
      problem(model),
      pruning(with_consequences(model, problem)),
      equations(equations_of(problem)),
      blocks(problem.tape, equations),
      fixed_values(problem.variable_count(), Interval::empty()) {
  for (const Slot unknown : equations.unknowns) {
    if (problem.bounds[unknown].is_equality()) fixed_values[unknown] = problem.bounds[unknown].outer();
  }
  for (const std::uint32_t row : equations.equations) {
    const Node& body = (*model.graph)[model.constraints[row].body];
    if (body.op != Op::variable || problem.integer[body.index] || !fixed_values[body.index].is_empty()) continue;
    const Interval value = problem.constraints[row].outer();
    if (!problem.bounds[body.index].inner().contains(value)) continue;
    fixed_values[body.index] = value;
    fixing_rows.push_back(row);
  }
}

bool System::has_fixed_integers(const Box& box) const {
  for (std::size_t k = 0; k < box.size(); ++k) {
    if (problem.integer[k] && !box[k].is_point()) return false;
  }
  return true;
}

bool System::certainly_admits(const Box& box, std::span<const std::uint32_t> solved,
                              Evaluator<Interval>& evaluator) const {
  evaluator.evaluate(box);
  for (std::size_t k = 0; k < box.size(); ++k) {
    if (!problem.bounds[k].inner().contains(box[k])) return false;
  }
  return has_fixed_integers(box) && certainly_satisfied(problem, solved, evaluator);
}

bool System::certainly_inner(const Box& box, Evaluator<Interval>& evaluator) const {
  for (std::size_t k = 0; k < box.size(); ++k) {
    const bool is_fixed = !fixed_values[k].is_empty();
    if (is_fixed ? box[k] != fixed_values[k] : !problem.bounds[k].inner().contains(box[k])) return false;
  }
  evaluator.evaluate(box);
  return has_fixed_integers(box) && certainly_satisfied(problem, fixing_rows, evaluator);
}

double widest_side(const Box& box) {
  double widest = 0;
  for (const Interval side : box) widest = std::max(widest, relative_width(side));
  return widest;
}

}  // namespace enclose::roots
