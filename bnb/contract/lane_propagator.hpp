#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bnb/contract/slot_set.hpp"
#include "interval/lanes.hpp"
#include "model/problem.hpp"

namespace enclose {

namespace detail {

/// What the code of each vector target works on.
struct LanePropagation {
  explicit LanePropagation(const Problem& source);

  const Problem* problem;
  /// Between disjunctions, each lane of `lanes` equals `ranges`.
  std::vector<Interval> ranges;
  std::vector<IntervalLanes> lanes;
  /// Of a guarded slot, the lanes at all of whose feasible points it is defined.
  std::vector<LaneMask> required;
  std::vector<IntervalLanes> later_terms;
  SlotSet forward;
  SlotSet backward;
  SlotSet touched;
  std::uint64_t work = 0;
};

}  // namespace detail

/// Propagates sixteen parts of a box at once, at a cost that grows only with the slots that change.
/// Its ranges obey the invariant of the Propagator that they were loaded from, cutoff included.
class LanePropagator {
 public:
  struct Outcome {
    /// The slices that were not refuted. If none is left there is no feasible point, and the ranges are meaningless.
    LaneMask survivors = 0;
    /// Over all variables, the sum of log2(old width / new width), or a like measure for unbounded ranges.
    double bits = 0;
  };

  explicit LanePropagator(const Problem& problem) : state_(problem) {}

  void load(std::span<const Interval> ranges);

  /// Propagates each slice of a variable, and narrows every slot to its hull over the slices that survive.
  /// Requires: the slices, some of which may be empty, cover every feasible value of the variable.
  [[nodiscard]] Outcome disjoin(Slot variable, const IntervalLanes& slices);

  [[nodiscard]] std::span<const Interval> ranges() const { return state_.ranges; }
  /// So far, in the unit of Tape::work().
  [[nodiscard]] std::uint64_t work() const { return state_.work; }

 private:
  detail::LanePropagation state_;
};

}  // namespace enclose
