#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bnb/contract/lane_propagator.hpp"
#include "bnb/contract/propagator.hpp"

namespace enclose {

/// Slices that cover `range`, or its integers: equal ones, or equal in decades where it is unbounded or spans many.
/// Some are empty if there are too few integers.
[[nodiscard]] IntervalLanes slices_of(Interval range, bool integer);

/// Constructive disjunction: cuts a variable into sixteen slices, propagates them in lanes, and keeps the hull of the
/// survivors for every variable and node. One shaver serves one thread, under a live RoundUpward.
///
/// Each call narrows a Propagator that was loaded successfully, with the cutoff that it was given, and leaves it
/// propagated. A result of false proves that its box holds no feasible point within that cutoff.
class Shaver {
 public:
  explicit Shaver(const Problem& problem);

  /// Shaves each of `variables` once, in that order.
  [[nodiscard]] bool shave(Propagator& propagator, std::span<const Slot> variables);

  /// Shaves for as long as it has been paying, on this box and those before it; that may be not at all.
  /// Variables go by descending `scores`, one for each; without scores, by their width relative to the domain's.
  /// `box_work` is what the caller's other steps spend on one box, in the unit of Tape::work(); 0 means a few passes.
  [[nodiscard]] bool contract(Propagator& propagator, std::span<const double> scores = {}, std::uint64_t box_work = 0);

  /// So far, in the unit of Tape::work(); what the Propagator does is counted there.
  [[nodiscard]] std::uint64_t work() const { return lanes_.work(); }
  /// The variables that were cut into slices so far.
  [[nodiscard]] std::uint64_t shavings() const { return shavings_; }

 private:
  [[nodiscard]] LanePropagator::Outcome shave_variable(Slot variable);
  [[nodiscard]] bool write_back(Propagator& propagator) const;
  void order_variables(std::span<const Interval> box, std::span<const double> scores);

  const Problem* problem_;
  LanePropagator lanes_;
  std::vector<std::pair<double, Slot>> order_;
  /// The work that shaving may still spend, in boxes; negative while it pays off a debt.
  double credit_;
  std::uint64_t shavings_ = 0;
};

}  // namespace enclose
