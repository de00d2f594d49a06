#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "model/problem.hpp"

namespace enclose {

struct LocalIteration {
  int number = 0;
  double objective = 0;
  double violation = 0;
  double step = 0;
};

struct LocalOptions {
  LocalMethod method = LocalMethod::automatic;
  int most_iterations = 200;
  /// Asked in each iteration; true ends the run with the best point so far.
  std::function<bool()> stop;
  std::function<void(const LocalIteration&)> on_iteration;
};

/// A proposal: nothing in it is proved.
struct LocalResult {
  bool converged = false;
  std::vector<double> point;    ///< within the box
  double objective = infinity;  ///< infinite where undefined
  double violation = infinity;  ///< the most by which a constraint misses its limits; infinite where undefined
  /// Of a program, one for each constraint, for the Lagrangian f + sum of multiplier * body: positive at an upper
  /// limit.
  std::vector<double> multipliers;
  int iterations = 0;
  std::uint64_t work = 0;  ///< in the unit of Tape::work(), linear algebra included
};

/// Looks for a local minimizer of a problem that has an objective, and else for a point that satisfies the
/// constraints. Integrality is ignored, and a side of the box that is a point fixes its variable.
/// Works under any rounding mode. One solver serves one thread, and the problem must outlive it.
class LocalSolver {
 public:
  explicit LocalSolver(const Problem& problem);
  LocalSolver(LocalSolver&&) noexcept;
  ~LocalSolver();

  [[nodiscard]] LocalResult solve(std::span<const double> start, std::span<const Interval> box,
                                  const LocalOptions& options = {});

 private:
  struct Methods;
  std::unique_ptr<Methods> methods_;
};

}  // namespace enclose
