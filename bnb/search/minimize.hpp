#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "bnb/result.hpp"
#include "bnb/search/budget.hpp"
#include "bnb/search/incumbent.hpp"
#include "bnb/search/known_solution.hpp"
#include "local/local_solver.hpp"

namespace enclose {

class PointFinder;
class Specialist;

struct SearchSettings {
  [[nodiscard]] Interval reported(Interval bounds) const {
    return reported_objective ? reported_objective(bounds) : bounds;
  }

  Gap gap;
  /// Boxes are not split below this relative width.
  double width = 0;
  LocalMethod method = LocalMethod::automatic;
  /// Whether a point that cannot be proved feasible may end the search, as `optimal_within_tolerance`.
  bool trusts_near_points = true;
  /// Keep every global minimizer: nothing below the incumbent is cut off, and small boxes within the gap are listed.
  bool keeps_minimizers = false;
  /// This search alone stops after so many boxes, with the status `box_limit`.
  std::optional<std::uint64_t> most_boxes;
  /// Likewise after so much work, in the unit of Tape::work().
  std::optional<std::uint64_t> most_work;
  /// What is known beforehand.
  std::optional<FeasibleBox> incumbent;
  double lower = -infinity;

  bool reports_progress = true;
  /// For a part of a larger problem: from bounds on this minimum to those that are reported.
  std::function<Interval(Interval)> reported_objective;
  std::function<void(const LocalIteration&)> on_iteration;  ///< of the local method from the guess
  KnownSolution* known_solution = nullptr;
  /// If set, gives each thread a specialist for this very problem.
  std::function<std::unique_ptr<Specialist>(Incumbent&, PointFinder&)> make_specialist;
};

struct Minimum {
  [[nodiscard]] double upper() const { return proved ? proved->objective.upper() : infinity; }

  Status status = Status::optimal;
  /// Proved under every status; infinite if the problem is infeasible.
  double lower = -infinity;
  std::optional<FeasibleBox> proved;
  std::optional<NearPoint> near;
  /// With `keeps_minimizers`: boxes that together hold every global minimizer.
  std::vector<Box> minimizers;
  /// If it is proved that there is exactly one global minimizer: a narrow box that holds it.
  std::optional<Box> only_minimizer;
  std::uint64_t boxes = 0;
  std::uint64_t work = 0;
};

/// Branch and bound on the budget's threads: best first, with dives. Requires a live RoundUpward.
[[nodiscard]] Minimum minimize(const Problem& problem, const SearchSettings& settings, Budget& budget);

}  // namespace enclose
