#include "bnb/roots/system.hpp"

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

}  // namespace

System::System(Model part)
    : model(std::move(part)),
      problem(model),
      pruning(with_consequences(model, problem)),
      equations(equations_of(problem)),
      blocks(problem.tape, equations) {}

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
  std::vector<bool> is_solved(problem.constraint_count());
  for (const std::uint32_t row : solved) is_solved[row] = true;
  for (std::size_t row = 0; row < problem.constraint_count(); ++row) {
    if (is_solved[row]) continue;
    if (evaluator.regularity(row) < Regularity::defined) return false;
    if (!problem.constraints[row].inner().contains(evaluator.value(row))) return false;
  }
  return has_fixed_integers(box);
}

double widest_side(const Box& box) {
  double widest = 0;
  for (const Interval side : box) widest = std::max(widest, relative_width(side));
  return widest;
}

}  // namespace enclose::roots
