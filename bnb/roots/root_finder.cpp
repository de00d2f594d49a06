#include "bnb/roots/root_finder.hpp"

#include "interval/boxes.hpp"

namespace enclose::roots {

RootFinder::RootFinder(const System& system, Findings& findings, Budget& budget)
    : system_(&system),
      findings_(&findings),
      budget_(&budget),
      prover_(system.problem, [&budget] { return budget.exhausted(); }),
      evaluator_(system.problem.tape) {}

std::optional<RootFinder::Candidate> RootFinder::enclose_candidate(const Box& start) {
  if (system_->is_underdetermined() || !system_->has_fixed_integers(start)) return std::nullopt;
  const Subsystem& all = system_->equations;
  Subsystem square = all.equations.size() == all.unknowns.size() ? all : prover_.square_part(all, start);
  if (square.unknowns.size() < all.unknowns.size()) return std::nullopt;
  std::optional<Box> root = prover_.enclose_root(square, start);
  if (!root) return std::nullopt;
  return Candidate{std::move(square), std::move(*root)};
}

std::optional<Findings::Root> RootFinder::judge(const Candidate& candidate) {
  const Problem& problem = system_->problem;
  if (!overlap(candidate.root, problem.domain)) return std::nullopt;
  const bool exists = system_->certainly_admits(candidate.root, candidate.system.equations, evaluator_);
  work_ += problem.tape.work();
  for (std::size_t row = 0; row < problem.constraint_count(); ++row) {
    if (!overlap(evaluator_.value(row), problem.constraints[row].outer())) return std::nullopt;
  }
  return Findings::Root{intersect(candidate.root, problem.domain), exists, true};
}

bool RootFinder::settle(const Box& box) {
  const std::optional<Candidate> candidate = enclose_candidate(box);
  if (!candidate || !prover_.certainly_injective(candidate->system, hull(box, candidate->root))) return false;
  if (!overlap(box, candidate->root)) return true;
  if (std::optional<Findings::Root> root = judge(*candidate)) findings_->add_root(std::move(*root), prover_);
  return true;
}

void RootFinder::hunt(const Box& box) {
  if (!local_) local_.emplace(system_->problem);
  Box region = box;
  std::vector<double> start = midpoint_of(box);
  for (std::size_t k = 0; k < box.size(); ++k) {
    if (system_->problem.integer[k]) region[k] = start[k] = std::floor(start[k]);
  }
  const LocalResult found =
      local_->solve(start, region, {.most_iterations = 25, .stop = [&] { return budget_->exhausted(); }});
  work_ += found.work + system_->problem.tape.work();
  if (found.converged) prove_near(found.point);
}

std::optional<Box> RootFinder::prove_near(std::span<const double> point) {
  if (system_->is_underdetermined()) {
    if (!feasibility_) feasibility_.emplace(system_->problem);
    const std::optional<FeasibleBox> proved = feasibility_->prove(point);
    if (!proved) return std::nullopt;
    findings_->add_root({proved->box, true, false}, prover_);
    return proved->box;
  }
  Box start(point.begin(), point.end());
  for (std::size_t k = 0; k < start.size(); ++k) {
    if (system_->problem.integer[k]) start[k] = std::round(point[k]);
  }
  const std::optional<Candidate> candidate = enclose_candidate(start);
  const std::optional<Findings::Root> root = candidate ? judge(*candidate) : std::nullopt;
  if (!candidate || !root) return std::nullopt;
  if (findings_->add_root(*root, prover_) && findings_->has_room_for_exclusions()) {
    findings_->add_exclusion(prover_.exclusion_region(candidate->system, candidate->root, system_->problem.domain));
  }
  return root->exists ? std::optional(root->box) : std::nullopt;
}

}  // namespace enclose::roots
