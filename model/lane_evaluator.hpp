#pragma once

#include <span>
#include <vector>

#include "interval/lanes.hpp"
#include "model/tape.hpp"

namespace enclose {

/// The commonest instructions in sixteen bytes, since the blocks of values alone can fill the first cache.
struct LaneStep {
  enum class Kind : std::uint8_t { product, plain_sum, other };

  Slot slot = 0;
  Slot a = 0;
  Slot b = 0;
  Kind kind = Kind::other;
  bool negates_a = false;
  bool negates_b = false;
};

/// Evaluator<Interval> for sixteen boxes at once, with the same contracts in each lane, under a live RoundUpward.
/// One evaluator serves one thread, and the tape must outlive it.
class LaneEvaluator {
 public:
  explicit LaneEvaluator(const Tape& tape);

  /// The variables, then the columns. Write them here before evaluating; they start as zero and keep their values.
  [[nodiscard]] std::span<IntervalLanes> inputs() { return std::span(values_).first(tape_->input_count()); }
  /// Puts the same box into every lane of the first inputs.
  void broadcast(std::span<const Interval> box);

  void evaluate();
  /// Evaluates only what `output` needs; the other outputs become stale.
  void evaluate(std::size_t output);

  [[nodiscard]] const Tape& tape() const { return *tape_; }
  [[nodiscard]] const IntervalLanes& value(std::size_t output) const { return values_[tape_->output(output)]; }
  [[nodiscard]] std::span<const IntervalLanes> slot_values() const { return values_; }

  // These speak of the last evaluation, and each costs a sweep over what the output needs.

  /// The lanes in which the output is proved to have at least the given regularity.
  [[nodiscard]] LaneMask lanes_with(std::size_t output, Regularity least);
  /// Entry v is the derivative by variable v, for each of tape().variables(output); the others are stale.
  /// Valid until the next call.
  [[nodiscard]] std::span<const IntervalLanes> gradient(std::size_t output);

 private:
  void sweep_regularity(std::size_t output, Regularity least);
  [[nodiscard]] LaneMask operation_lanes(const Instruction& instruction, Regularity least) const;
  [[nodiscard]] LaneMask conditional_lanes(const Instruction& conditional, Regularity least) const;

  const Tape* tape_;
  std::vector<IntervalLanes> values_;
  std::vector<IntervalLanes> adjoints_;
  std::vector<LaneMask> regular_;
  std::vector<LaneMask> lipschitz_;  // empty unless the tape has a conditional
  std::vector<LaneStep> steps_;      // one for each instruction other than an input
};

}  // namespace enclose
