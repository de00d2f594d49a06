#include "bnb/roots/box_solver.hpp"

#include "bnb/roots/cases.hpp"

namespace enclose::roots {
namespace {

/// How far a step has narrowed the sides that were not already very narrow.
struct Shrinkage {
  Shrinkage(const Box& before, const Box& after) {
    for (std::size_t k = 0; k < before.size(); ++k) {
      if (is_negligible(before[k])) continue;
      const double share = after[k].is_bounded() ? after[k].width() / before[k].width() : 1;
      least = std::min(least, share);
      greatest = std::max(greatest, share);
      total += 1 - share;
    }
  }
  double least = 1;     ///< share of its width that a side has kept
  double greatest = 0;  ///< likewise
  double total = 0;     ///< of the shares that were removed
};

}  // namespace

BoxSolver::BoxSolver(const System& system, Findings& findings, Budget& budget)
    : system_(&system),
      findings_(&findings),
      budget_(&budget),
      propagator_(system.pruning),
      growth_(system.pruning),
      finder_(system, findings, budget),
      splitter_(system),
      evaluator_(system.problem.tape),
      steps_(steps_for(system, budget)),
      schedule_(system.problem.variable_count()) {
  for (const std::unique_ptr<Step>& step : steps_) schedule_.add_step(step->calls_per_pass());
  if (BlockSweep::suits(system)) sweep_.emplace(system, budget);
}

std::uint64_t BoxSolver::work() const {
  std::uint64_t total =
      propagator_.work() + growth_.work() + finder_.work() + splitter_.work() + (sweep_ ? sweep_->work() : 0);
  for (const std::unique_ptr<Step>& step : steps_) total += step->work();
  return total;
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

std::optional<std::size_t> BoxSolver::next_step() {
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    if (const std::optional<bool> is_ready = steps_[k]->is_ready()) schedule_.set_ready(k, *is_ready);
  }
  return schedule_.next();
}

bool BoxSolver::contract(Box& box) {
  constexpr double real_gain = 0.8;
  constexpr double refutation = 0.5;  // counts as halving every side
  const std::size_t most_steps = 50 + 10 * box.size();
  schedule_.refresh();
  for (const std::unique_ptr<Step>& step : steps_) step->begin_box();
  for (std::size_t count = 0; count < most_steps && !budget_->exhausted(); ++count) {
    const std::optional<std::size_t> chosen = next_step();
    if (!chosen) break;
    before_ = box;
    const std::uint64_t start = work();
    if (!steps_[*chosen]->apply(propagator_, box)) {
      schedule_.record(*chosen, refutation * static_cast<double>(box.size()), work() - start);
      return false;
    }
    std::ranges::copy(propagator_.box(), box.begin());
    const Shrinkage shrinkage(before_, box);
    schedule_.record(*chosen, shrinkage.total, work() - start);
    for (const std::unique_ptr<Step>& step : steps_) step->notice(before_, box);
    if (shrinkage.least < real_gain) schedule_.refresh();
    // Newton's method has begun to converge.
    if (shrinkage.greatest < 0.25 && finder_.settle(box)) return false;
  }
  return true;
}

bool BoxSolver::list_if_inner(const Box& box) {
  // A point of a square system is a root, which is listed as such.
  if (!system_->is_underdetermined() && widest_side(box) == 0) return false;
  if (!system_->certainly_inner(box, evaluator_)) return false;
  findings_->add_inner(box);
  return true;
}

bool BoxSolver::narrow(Box& box) {
  budget_->count_boxes();
  if (!cut_exclusions(box) || !propagator_.contract(box)) return false;
  // Not one of the scheduled steps: the sweep must see its bounds, and it rations itself.
  if (growth_.is_due(box)) {
    if (!growth_.contract(propagator_) || !propagator_.propagate()) return false;
    std::ranges::copy(propagator_.box(), box.begin());
  }
  // A square system seldom has inner boxes, so the test waits until `close` has met one.
  if ((system_->is_underdetermined() || findings_->has_met_inner()) && list_if_inner(box)) return false;
  if (sweep_) {
    const BlockSweep::Outcome outcome = sweep_->narrow(box);
    if (outcome == BlockSweep::Outcome::forked) return true;
    if (outcome == BlockSweep::Outcome::empty || !propagator_.contract(box)) return false;
    if (outcome == BlockSweep::Outcome::narrow && finder_.settle(box)) return false;
  }
  return contract(box) && cut_exclusions(box);
}

bool BoxSolver::close(const Box& box) {
  if (finder_.settle(box) || list_if_inner(box)) return true;
  if (!case_evaluator_) case_evaluator_.emplace(system_->pruning.tape);
  return certainly_empty_by_cases(box, propagator_, *case_evaluator_);
}

}  // namespace enclose::roots
