#pragma once

#include <optional>

#include "bnb/fit/separation.hpp"
#include "bnb/search/budget.hpp"
#include "model/problem.hpp"

namespace enclose::fit {

/// Tries to prove that the sum of squares is strictly convex on `region`, so that it has exactly one minimizer among
/// the region's points within `bounds`, and returns a narrow box that holds this one. Nothing if that fails.
/// Requires a live RoundUpward, and that the region has such points.
[[nodiscard]] std::optional<Box> enclose_only_minimizer(const SeparatedFit& fit, std::span<const Limits> bounds,
                                                        Box region, Budget& budget);

/// Proves a convex basin around the best point once the search closes in on it, and removes its other points from the
/// boxes inside. Requires: bounds are the only constraints. One serves one thread, under a live RoundUpward.
class BasinFilter {
 public:
  BasinFilter(const SeparatedFit& fit, const Problem& problem, Budget& budget)
      : fit_(&fit), problem_(&problem), budget_(&budget) {}

  /// Tries a region around `best` that takes in `box`, unless that is known to be useless or has been taking more than
  /// its share of `search_work`.
  void grow_if_due(std::span<const double> best, const Box& box, std::uint64_t search_work);
  /// Keeps the global minimizers of the box; false if there is none.
  [[nodiscard]] bool contract(Box& box) const;

  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  const SeparatedFit* fit_;
  const Problem* problem_;
  Budget* budget_;
  Box region_;  // empty until a proof succeeds
  Box minimizer_;
  Box failed_;  // the last region that was too large
  std::uint64_t work_ = 0;
};

}  // namespace enclose::fit
