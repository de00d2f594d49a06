#include "local/local_solver.hpp"

#include "local/methods.hpp"

namespace enclose {
namespace {

using local::NewtonKind;
using local::Outcome;
using local::Point;
using local::Run;

/// Beyond this many free variables, dense linear algebra is too slow.
constexpr std::size_t most_dense = 300;

bool is_square_system(const Run& run) {
  std::size_t equations = 0;
  for (std::size_t i = 0; i < run.rows(); ++i) equations += run.is_equality(i) ? 1 : 0;
  return !run.problem().has_objective() && equations == run.size();
}

Outcome automatic(Run& run, Point& point) {
  if (is_square_system(run)) {
    const Point start = point;
    Outcome outcome = newton(run, point, NewtonKind::safe, (run.iterations_left() + 1) / 2);
    if (outcome.converged || !run.may_continue()) return outcome;
    point = start;
  }
  return run.size() <= most_dense ? sqp(run, point) : Outcome{};
}

}  // namespace

struct LocalSolver::Methods {
  explicit Methods(const Problem& problem) : run(problem) {}
  Run run;
};

LocalSolver::LocalSolver(const Problem& problem) : methods_(std::make_unique<Methods>(problem)) {}
LocalSolver::LocalSolver(LocalSolver&&) noexcept = default;
LocalSolver::~LocalSolver() = default;

LocalResult LocalSolver::solve(std::span<const double> start, std::span<const Interval> box,
                               const LocalOptions& options) {
  const RoundNearest nearest;
  Run& run = methods_->run;
  Point point{run.begin(start, box, options)};
  if (std::ranges::any_of(box, &Interval::is_empty) || !run.find_defined(point)) return run.finish(point, {});
  return run.finish(point, automatic(run, point));
}

}  // namespace enclose
