#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bnb/contract/slot_set.hpp"
#include "model/problem.hpp"

namespace enclose {

/// Forward-backward propagation on the DAG. It keeps a range for every slot, under this invariant: at each feasible
/// point of the loaded box whose objective is at most the cutoff, each slot that is defined lies in its range.
/// A result of false proves that there is no such point, and leaves the ranges meaningless.
/// The ranges hold at feasible points only, so they say nothing about regularity or derivatives on the whole box.
class Propagator {
 public:
  explicit Propagator(const Problem& problem);

  /// Starts afresh from `box`, and propagates.
  [[nodiscard]] bool load(std::span<const Interval> box, double cutoff = infinity);
  /// Likewise, and writes the narrowed variables back.
  [[nodiscard]] bool contract(Box& box, double cutoff = infinity);

  /// Intersects a slot's range with `range`, for the next `propagate`. Requires: the slot is not guarded.
  [[nodiscard]] bool narrow(Slot slot, Interval range);
  /// Narrows every variable, and propagates.
  [[nodiscard]] bool narrow_to(std::span<const Interval> box);
  /// Passes on what has changed, until the gains are small.
  [[nodiscard]] bool propagate();

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] std::span<const Interval> ranges() const { return ranges_; }
  [[nodiscard]] std::span<const Interval> box() const { return ranges().first(problem_->variable_count()); }
  [[nodiscard]] Interval output_range(std::size_t output) const { return ranges_[problem_->tape.output(output)]; }
  /// Operations so far, in the unit of Tape::work().
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  [[nodiscard]] bool forward(Slot slot);
  [[nodiscard]] bool backward(Slot slot);
  [[nodiscard]] bool backward_sum(const Instruction& sum, Interval range);
  [[nodiscard]] bool backward_conditional(const Instruction& conditional, Interval range);
  [[nodiscard]] bool strict_limits_can_hold() const;
  void wake_parents(Slot slot);

  const Problem* problem_;
  std::vector<Interval> ranges_;
  std::vector<std::uint8_t> required_;  // defined at every feasible point of the loaded box
  std::vector<std::size_t> strict_constraints_;
  std::vector<Interval> terms_;
  std::vector<Interval> later_terms_;
  SlotSet forward_;
  SlotSet backward_;
  std::uint64_t work_ = 0;
};

/// Whether narrowing `before` to `after` is worth passing on.
[[nodiscard]] inline bool is_real_gain(Interval before, Interval after) {
  constexpr double share = 0.95;
  const double width = before.upper() - before.lower();
  if (width < infinity && after.upper() - after.lower() < share * width) return true;
  // On a range over many decades, an end that moves by its own size matters although the width hardly changes.
  const auto moved = [](double from, double to) { return from != to && !(std::abs(to - from) < 0.5 * std::abs(from)); };
  return !(width < 1e3) && (moved(before.lower(), after.lower()) || moved(before.upper(), after.upper()));
}

}  // namespace enclose
