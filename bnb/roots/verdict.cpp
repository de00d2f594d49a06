#include "bnb/roots/verdict.hpp"

#include "bnb/prove/degree.hpp"
#include "bnb/roots/cases.hpp"
#include "bnb/roots/exact_root.hpp"

namespace enclose::roots {
namespace {

class Judge {
 public:
  Judge(const System& system, Budget& budget)
      : system_(system),
        budget_(budget),
        prover_(system.problem, [&budget] { return budget.exhausted(); }),
        evaluator_(system.problem.tape) {}

  /// False if the box holds no solution.
  bool decide(Solution& solution, const std::vector<Solution>& all) {
    Box& box = solution.variables;
    if (const std::optional<ExactRoot> root = budget_.exhausted() ? std::nullopt : find_root_near(box)) {
      const Box both = hull(box, root->box);
      const bool is_alone = system_.has_at_most_one(both, prover_);
      if (is_alone && !root->is_solution) return false;
      const auto is_other = [&](const Solution& other) {
        return &other != &solution && overlap(other.variables, both);
      };
      if (root->is_solution && overlap(box, root->box) && std::ranges::none_of(all, is_other)) {
        solution.doubt = Doubt::none;
        solution.proof = is_alone ? Proof::unique : Proof::exists;
        box = intersect(is_alone ? root->box : both, system_.problem.domain);
        return true;
      }
    }
    evaluator_.evaluate(box);
    solution.doubt = irregularity(evaluator_);
    if (solution.doubt == Doubt::none) {
      const bool is_inside = system_.certainly_admits(box, system_.equations.equations, evaluator_);
      solution.doubt = !is_inside && system_.has_at_most_one(box, prover_) ? Doubt::boundary : Doubt::singular;
    }
    return true;
  }

 private:
  std::optional<ExactRoot> find_root_near(const Box& box) {
    std::optional<ExactRoot> exact = find_exact_root(system_.model, box);
    const Subsystem& equations = system_.equations;
    if ((exact && overlap(exact->box, box)) || equations.equations.size() != equations.unknowns.size()) return exact;
    const std::optional<Box> root = enclose_by_degree(system_.problem, equations, box, prover_);
    if (!root || !system_.certainly_admits(*root, equations.equations, evaluator_)) return exact;
    return ExactRoot{*root, true};
  }

  const System& system_;
  Budget& budget_;
  RootProver prover_;
  Evaluator<Interval> evaluator_;
};

}  // namespace

void pass_verdicts(const System& system, std::vector<Solution>& solutions, Budget& budget) {
  if (std::ranges::count(solutions, Proof::none, &Solution::proof) == 0) return;
  Judge judge(system, budget);
  for (std::size_t k = solutions.size(); k-- > 0;) {
    if (solutions[k].proof == Proof::none && !judge.decide(solutions[k], solutions)) {
      solutions.erase(solutions.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }
}

}  // namespace enclose::roots
