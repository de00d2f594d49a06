#include "bnb/roots/guess.hpp"

#include <fmt/format.h>

#include <random>

#include "local/local_solver.hpp"
#include "model/evaluator.hpp"

namespace enclose::roots {
namespace {

/// Follows f(x) = (1 - t) f(guess) from t = 0 to 1, with steps that adapt.
std::optional<std::vector<double>> follow_homotopy(Problem problem, LocalOptions options) {
  Evaluator<double> evaluator(problem.tape);
  evaluator.evaluate(problem.guess);
  const std::vector<Limits> targets = problem.constraints;
  std::vector<double> point = problem.guess;
  constexpr int most_steps = 60;
  options.most_iterations = 12;
  double reached = 0;
  double stride = 0.1;
  for (int step = 0; step < most_steps && reached < 1 && stride > 1e-5 && !options.stop(); ++step) {
    const double t = std::min(1.0, reached + stride);
    for (std::size_t row = 0; row < targets.size(); ++row) {
      if (!targets[row].is_equality()) continue;
      const double target = t * targets[row].outer().midpoint() + (1 - t) * evaluator.value(row);
      if (!std::isfinite(target)) return std::nullopt;
      problem.constraints[row] = Limits::exactly(target);
    }
    LocalResult found = LocalSolver(problem).solve(point, problem.domain, options);
    stride *= found.converged ? 2 : 0.25;
    if (!found.converged) continue;
    reached = t;
    point = std::move(found.point);
  }
  return reached == 1 ? std::optional(point) : std::nullopt;
}

/// The guess with each entry scaled by up to `decades`, and sometimes with its sign changed.
std::vector<double> scattered(const Problem& problem, double decades, std::mt19937_64& random) {
  const auto uniform = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  std::vector<double> point = problem.guess;
  for (std::size_t k = 0; k < point.size(); ++k) {
    const Interval range = problem.domain[k];
    point[k] = (point[k] == 0 ? 0.1 : point[k]) * std::pow(10.0, decades * (2 * uniform() - 1));
    if (uniform() < 0.05 * decades) point[k] = -point[k];
    if (!range.contains(point[k]) && range.width() < infinity) point[k] = range.lower() + uniform() * range.width();
    point[k] = std::clamp(point[k], std::max(range.lower(), -largest_double), std::min(range.upper(), largest_double));
  }
  return point;
}

}  // namespace

std::optional<std::vector<double>> follow_guess(const Model& model, const Options& options, Budget& budget) {
  const Problem problem(model);
  if (std::ranges::any_of(problem.domain, &Interval::is_empty)) return std::nullopt;
  LocalOptions local{.method = model.local_method, .stop = [&] { return budget.exhausted(); }};
  if (model.trace && options.on_trace) {
    local.on_iteration = [&](const LocalIteration& iteration) {
      const RoundNearest nearest;
      options.on_trace(fmt::format("iteration {:3}  largest residual {:.3e}  step {:.3e}", iteration.number,
                                   iteration.violation, iteration.step));
    };
  }
  LocalResult found = LocalSolver(problem).solve(problem.guess, problem.domain, local);
  return found.converged ? std::optional(std::move(found.point)) : std::nullopt;
}

void globalize(const Problem& problem, Budget& budget, const Proposal& propose) {
  if (std::ranges::any_of(problem.domain, &Interval::is_empty)) return;
  LocalSolver solver(problem);
  LocalOptions options{.most_iterations = 100, .stop = [&] { return budget.exhausted(); }};
  for (const LocalMethod method : {LocalMethod::automatic, LocalMethod::fast_newton, LocalMethod::safe_broyden}) {
    options.method = method;
    const LocalResult found = solver.solve(problem.guess, problem.domain, options);
    if (found.converged && propose(found.point, true)) return;
  }
  options.method = LocalMethod::automatic;
  if (const auto end = follow_homotopy(problem, options); end && propose(*end, true)) return;

  constexpr int most_restarts = 30;
  constexpr std::uint64_t most_work = 30'000'000;
  std::mt19937_64 random(most_restarts);
  std::uint64_t work = 0;
  for (int restart = 1; restart <= most_restarts && work < most_work && !budget.exhausted(); ++restart) {
    const LocalResult found = solver.solve(scattered(problem, 0.1 * restart, random), problem.domain, options);
    if (found.converged && propose(found.point, false)) return;
    work += found.work;
  }
}

}  // namespace enclose::roots
