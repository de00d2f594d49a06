#include "bnb/roots/box_solver.hpp"

#include "bnb/roots/cases.hpp"
#include "bnb/search/split.hpp"

namespace enclose::roots {
namespace {

std::vector<std::uint32_t> newton_rows(const System& system) {
  std::vector<std::uint32_t> rows = system.equations.equations;
  for (std::uint32_t row = 0; row < system.problem.constraint_count(); ++row) {
    if (!system.problem.constraints[row].is_equality()) rows.push_back(row);
  }
  return rows;
}

/// The least and the greatest share of its width that a side has kept, apart from sides that were already very narrow.
struct Shrinkage {
  Shrinkage(const Box& before, const Box& after) {
    for (std::size_t k = 0; k < before.size(); ++k) {
      if (before[k].width() <= 1e-12 * before[k].magnitude() + 1e-30) continue;
      const double share = after[k].is_bounded() ? after[k].width() / before[k].width() : 1;
      least = std::min(least, share);
      greatest = std::max(greatest, share);
    }
  }
  double least = 1;
  double greatest = 0;
};

}  // namespace

BoxSolver::BoxSolver(const System& system, Findings& findings, Budget& budget)
    : system_(&system),
      findings_(&findings),
      budget_(&budget),
      propagator_(system.pruning),
      shaver_(system.pruning),
      newton_(system.pruning, newton_rows(system), [&budget] { return budget.exhausted(); }),
      finder_(system, findings, budget),
      splitter_(system),
      evaluator_(system.problem.tape) {}

std::uint64_t BoxSolver::work() const {
  return propagator_.work() + shaver_.work() + newton_.work() + finder_.work() + splitter_.work();
}

/// Removes an exclusion region where what is left is a box.
bool BoxSolver::cut_exclusions(Box& box) const {
  for (const Box& region : findings_->exclusions()) {
    std::size_t outside = 0;
    std::size_t side = 0;
    for (std::size_t k = 0; k < box.size() && outside < 2; ++k) {
      if (region[k].contains(box[k])) continue;
      ++outside;
      side = k;
    }
    if (outside == 0) return false;
    if (outside > 1) continue;
    if (region[side].contains(box[side].lower())) {
      box[side] = {region[side].upper(), box[side].upper()};
    } else if (region[side].contains(box[side].upper())) {
      box[side] = {box[side].lower(), region[side].lower()};
    }
  }
  return true;
}

/// Propagates what a step has gained.
bool BoxSolver::adopt(Box& box) {
  if (!propagator_.narrow_to(box)) return false;
  std::ranges::copy(propagator_.box(), box.begin());
  return true;
}

bool BoxSolver::contract(Box& box) {
  if (!shaver_.contract(propagator_, {}, 20 * system_->pruning.tape.work())) return false;
  std::ranges::copy(propagator_.box(), box.begin());
  constexpr int most_rounds = 50;
  for (int round = 0; round < most_rounds && !budget_->exhausted(); ++round) {
    before_ = box;
    const bool alive = newton_.fits_simplex() ? newton_.contract_by_simplex(propagator_.ranges(), box)
                                              : newton_.contract_by_factors(propagator_.ranges(), box);
    if (!alive || !adopt(box)) return false;
    const Shrinkage shrinkage(before_, box);
    if (shrinkage.greatest < 0.25 && finder_.settle(box)) return false;
    if (shrinkage.least > 0.7) break;
  }
  return true;
}

bool BoxSolver::narrow(Box& box) {
  budget_->count_boxes();
  if (!cut_exclusions(box) || !propagator_.contract(box)) return false;
  if (system_->is_underdetermined() && system_->certainly_admits(box, {}, evaluator_)) {
    findings_->add_inner(box);
    return false;
  }
  return contract(box) && cut_exclusions(box);
}

bool BoxSolver::close(const Box& box) {
  if (finder_.settle(box)) return true;
  if (!case_evaluator_) case_evaluator_.emplace(system_->pruning.tape);
  return certainly_empty_by_cases(box, propagator_, *case_evaluator_);
}

}  // namespace enclose::roots
