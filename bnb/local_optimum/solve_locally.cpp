#include "bnb/local_optimum/solve_locally.hpp"

#include <fmt/format.h>

#include "bnb/contract/propagator.hpp"
#include "bnb/fit/statistics.hpp"
#include "bnb/local_optimum/proofs.hpp"
#include "bnb/optimize.hpp"
#include "bnb/roots/find_roots.hpp"
#include "model/presolve/reduce.hpp"
#include "model/values.hpp"

namespace enclose {
namespace local_optimum {
namespace {

class LocalRun {
 public:
  LocalRun(const Model& model, const Options& options, Budget& budget)
      : model_(model),
        options_(options),
        budget_(budget),
        reduced_(reduce(model)),
        problem_(reduced_),
        sign_(model.goal == Goal::maximize ? -1 : 1) {}

  /// Nothing if the local method reaches no optimum.
  std::optional<Result> run() {
    Propagator propagator(problem_);
    if (!propagator.load(problem_.domain)) return std::nullopt;
    const double lower = propagator.output_range(problem_.objective()).lower();
    const LocalResult proposal = descend();
    constexpr double most_violation = 1e-6;
    if (!(proposal.violation <= most_violation) || !std::isfinite(proposal.objective)) return std::nullopt;

    const std::optional<FeasibleBox> feasible = FeasibilityProver(problem_).prove(proposal.point);
    std::optional<FeasibleBox> optimum = prove_by_optimality_conditions(problem_, proposal);
    if (!optimum && feasible) optimum = prove_by_boundary(problem_, *feasible, budget_);
    if (!optimum && !proposal.converged && !budget_.exhausted()) return std::nullopt;

    const std::optional<FeasibleBox>& best = optimum ? optimum : feasible;
    const double upper = best ? best->objective.upper() : infinity;
    Result result{.status = optimum ? Status::found : budget_.reason().value_or(Status::found),
                  .objective = sign_ * Interval(lower, upper),
                  .estimate = sign_ * (optimum ? upper : proposal.objective),
                  .local = true};
    const Box box = original(optimum ? optimum->box : Box(proposal.point.begin(), proposal.point.end()));
    result.solutions.push_back({.proof = optimum ? Proof::exists : Proof::none, .variables = box, .from_guess = true});
    if (!optimum) result.warnings.emplace_back("the point where the local method ended is not proved to be an optimum");
    if (model_.fit) result.fit = fit_statistics(model_, box);
    return result;
  }

 private:
  /// The local method ignores integrality, so it runs again with the integers rounded and fixed.
  LocalResult descend() {
    LocalOptions settings{
        .method = model_.local_method, .most_iterations = 1000, .stop = [this] { return budget_.exhausted(); }};
    if (model_.trace && options_.on_trace) {
      settings.on_iteration = [this](const LocalIteration& iteration) {
        options_.on_trace(fmt::format("iteration {}: objective {:.10g}, violation {:.3g}, step {:.3g}",
                                      iteration.number, sign_ * iteration.objective, iteration.violation,
                                      iteration.step));
      };
    }
    LocalResult proposal = LocalSolver(problem_).solve(problem_.guess, problem_.domain, settings);
    if (std::ranges::count(problem_.integer, true) == 0) return proposal;
    for (std::size_t k = 0; k < problem_.variable_count(); ++k) {
      if (!problem_.integer[k]) continue;
      Interval& side = problem_.domain[k];
      side = proposal.point[k] = std::clamp(std::round(proposal.point[k]), side.lower(), side.upper());
      if (!problem_.bounds[k].inner().contains(side)) return {};
      problem_.bounds[k] = Limits::exactly(proposal.point[k]);
    }
    return LocalSolver(problem_).solve(proposal.point, problem_.domain, settings);
  }

  [[nodiscard]] Box original(const Box& reduced) const {
    Box box = NodeValues::of_helpers(reduced_).over(reduced);
    for (std::size_t k = 0; k < box.size(); ++k) {
      const Interval limits = model_.variables[k].limits.outer();
      if (overlap(box[k], limits)) box[k] = intersect(box[k], limits);
    }
    return box;
  }

  const Model& model_;
  const Options& options_;
  Budget& budget_;
  Model reduced_;
  Problem problem_;
  double sign_;
};

}  // namespace
}  // namespace local_optimum

Result solve_locally(const Model& model, const Options& options, Budget& budget) {
  if (model.goal == Goal::roots) {
    Options until_first = options;
    until_first.first_solution = true;
    Result result = find_roots(model, until_first, budget);
    result.local = true;
    return result;
  }
  if (std::optional<Result> result = local_optimum::LocalRun(model, options, budget).run()) return *result;
  Result result = optimize(model, options, budget);
  result.warnings.emplace_back("the local method reached no optimum from the guess, so the whole domain was searched");
  return result;
}

}  // namespace enclose
