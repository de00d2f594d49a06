#include "local/local_solver.hpp"

#include "local/epigraph.hpp"
#include "local/methods.hpp"
#include "local/residuals.hpp"

namespace enclose {
namespace {

using local::NewtonKind;
using local::Outcome;
using local::Point;

/// Beyond these numbers of free variables, methods with dense linear algebra lose.
constexpr std::size_t most_dense_with_constraints = 400;
constexpr std::size_t most_dense_with_bounds = 40;
constexpr std::size_t most_with_kinks = 200;

}  // namespace

struct LocalSolver::Methods {
  explicit Methods(const Problem& problem)
      : run(problem),
        squares(problem.constraints.empty() ? local::objective_residuals(problem) : nullptr),
        epigraph(local::Epigraph::of(problem, most_with_kinks)) {
    if (epigraph) smooth_solver.emplace(epigraph->problem);
  }

  [[nodiscard]] bool is_program() const { return run.problem().has_objective(); }

  [[nodiscard]] bool is_square_system() const {
    std::size_t equations = 0;
    for (std::size_t i = 0; i < run.rows(); ++i) equations += run.is_equality(i) ? 1 : 0;
    return !is_program() && equations == run.size();
  }

  Outcome apply(LocalMethod method, Point& point) {
    const int all = run.iterations_left();
    if (is_square_system()) {
      if (method == LocalMethod::fast_newton) return newton(run, point, NewtonKind::fast, all);
      if (method == LocalMethod::safe_newton) return newton(run, point, NewtonKind::safe, all);
      if (method == LocalMethod::safe_broyden) return newton(run, point, NewtonKind::broyden, all);
      if (method == LocalMethod::constrained_newton) return newton(run, point, NewtonKind::interior, all);
    }
    if (!is_program()) {
      return method == LocalMethod::levenberg_marquardt ? least_misses(point, all) : solve_system(point);
    }
    if (method == LocalMethod::grg) return grg(run, point);
    if (method == LocalMethod::augmented_lagrangian) return augmented_lagrangian(run, point);
    if (method == LocalMethod::levenberg_marquardt && squares) return levenberg_marquardt(run, point, *squares, all);
    return solve_program(point);
  }

  Outcome least_misses(Point& point, int most_iterations) {
    return levenberg_marquardt(run, point, *constraint_residuals(run, point), most_iterations);
  }

  /// Methods that fail in different ways take turns from the start. If all fail, the least violation is the answer.
  Outcome solve_system(Point& point) {
    const Point start = point;
    Point best = point;
    const auto attempt = [&](auto method) {
      if (!run.may_continue()) return false;
      point = start;
      const bool converged = method((run.iterations_left() + 2) / 3).converged;
      if (converged || run.violation(point) < run.violation(best)) best = point;
      return converged;
    };
    const auto by_newton = [&](NewtonKind kind) {
      return is_square_system() && attempt([&](int most) { return newton(run, point, kind, most); });
    };
    const bool converged = by_newton(NewtonKind::safe) ||
                           attempt([&](int most) { return least_misses(point, 2 * most); }) ||
                           by_newton(NewtonKind::fast) ||
                           (run.size() <= most_dense_with_constraints && attempt([&](int) { return sqp(run, point); }));
    point = std::move(best);
    return {converged};
  }

  Outcome solve_program(Point& point) {
    if (squares) {
      // Large residuals make Gauss-Newton steps converge slowly, so a method that sees their curvature finishes.
      // With few variables they are cheap, and the better way through the narrow valleys of fits.
      const int share = (3 * run.iterations_left() + 3) / 4;
      Outcome outcome = levenberg_marquardt(run, point, *squares, run.size() <= 12 ? share : std::min(share, 20));
      if (outcome.converged) return outcome;
    }
    const std::size_t most_dense = run.rows() == 0 ? most_dense_with_bounds : most_dense_with_constraints;
    return run.size() <= most_dense ? sqp(run, point) : augmented_lagrangian(run, point);
  }

  LocalResult solve_epigraph(Point& point, std::span<const Interval> box, const LocalOptions& options) {
    const std::span<const double> slots = run.evaluator_at(point).slot_values();
    std::vector<double> start(slots.begin(), slots.begin() + static_cast<std::ptrdiff_t>(box.size()));
    for (const Slot kink : epigraph->kinks) start.push_back(slots[kink]);
    Box sides(box.begin(), box.end());
    sides.resize(start.size(), Interval::entire());
    LocalResult smooth = smooth_solver->solve(start, sides, options);
    point.x = run.begin(smooth.point, box, options);
    run.add_work(smooth.work);
    LocalResult result = run.finish(point, {smooth.converged, std::move(smooth.multipliers)});
    result.iterations = smooth.iterations;
    return result;
  }

  local::Run run;
  std::unique_ptr<local::Residuals> squares;  // of a sum of squares with bounds only
  std::optional<local::Epigraph> epigraph;
  std::optional<LocalSolver> smooth_solver;  // of the epigraph
};

LocalSolver::LocalSolver(const Problem& problem) : methods_(std::make_unique<Methods>(problem)) {}
LocalSolver::LocalSolver(LocalSolver&&) noexcept = default;
LocalSolver::~LocalSolver() = default;

LocalResult LocalSolver::solve(std::span<const double> start, std::span<const Interval> box,
                               const LocalOptions& options) {
  const RoundNearest nearest;
  local::Run& run = methods_->run;
  Point point{run.begin(start, box, options)};
  if (std::ranges::any_of(box, &Interval::is_empty) || !run.find_defined(point)) return run.finish(point, {});
  const bool is_chosen = options.method == LocalMethod::grg || options.method == LocalMethod::augmented_lagrangian;
  if (run.size() > 0 && methods_->epigraph && !is_chosen) return methods_->solve_epigraph(point, box, options);
  if (run.size() > 0) return run.finish(point, methods_->apply(options.method, point));
  run.differentiate(point);
  return run.finish(point, {run.is_feasible(point, 1e-10)});
}

}  // namespace enclose
