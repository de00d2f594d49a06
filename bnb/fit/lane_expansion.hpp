#pragma once

#include "model/lane_evaluator.hpp"

namespace enclose::fit {

/// The remainders of a tape's tangent planes, for sixteen rows of a table at once. Requires a live RoundUpward.
class LaneExpansion {
 public:
  explicit LaneExpansion(const Tape& tape);

  /// Their inputs are the caller's to write: the same columns in both, a box in one and a point of it in the other.
  [[nodiscard]] LaneEvaluator& over_box() { return over_box_; }
  [[nodiscard]] LaneEvaluator& at_centre() { return at_centre_; }

  /// Evaluates both, and then the remainders.
  void expand();

  /// In the lanes where the output is smooth on the box, holds it minus its tangent plane at the centre, unless empty.
  [[nodiscard]] const IntervalLanes& remainder(std::size_t output) const { return remainders_[tape_->output(output)]; }

 private:
  [[nodiscard]] const IntervalLanes& centre(Slot slot) const { return at_centre_.slot_values()[slot]; }
  [[nodiscard]] const IntervalLanes& range(Slot slot) const { return over_box_.slot_values()[slot]; }
  [[nodiscard]] IntervalLanes change(Slot slot) const { return range(slot) - centre(slot); }

  [[nodiscard]] IntervalLanes remainder_of(Slot slot) const;
  [[nodiscard]] IntervalLanes of_sum(const Instruction& sum) const;
  [[nodiscard]] IntervalLanes of_product(Slot a, Slot b) const;
  [[nodiscard]] IntervalLanes of_unary(Slot slot) const;
  [[nodiscard]] IntervalLanes of_binary(Slot slot) const;
  [[nodiscard]] IntervalLanes bend(Slot slot) const;

  const Tape* tape_;
  LaneEvaluator over_box_;
  LaneEvaluator at_centre_;
  std::vector<IntervalLanes> remainders_;
  std::vector<bool> varies_;
  std::vector<bool> is_curved_;  // the others have no remainder
};

}  // namespace enclose::fit
