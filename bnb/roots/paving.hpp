#pragma once

#include "bnb/roots/box_solver.hpp"

namespace enclose::roots {

struct PavingPlan {
  double width = 0;  ///< a relative_width at which a box is left alone
  std::size_t most_boxes = 0;
  /// Only sides of at least this share of the widest one are split.
  double evenness = 0;
  bool reports_progress = true;
};

/// Splits the widest box first, until the plan's width or number is reached or the budget is exhausted.
/// Returns boxes that hold every solution in `box` that the solver has not listed in its findings.
[[nodiscard]] std::vector<Box> pave(Box box, const PavingPlan& plan, BoxSolver& solver, Budget& budget);

}  // namespace enclose::roots
