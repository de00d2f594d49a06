#pragma once

#include "bnb/roots/blocks.hpp"
#include "interval/boxes.hpp"
#include "model/evaluator.hpp"

namespace enclose::roots {

/// One independent part of a model, compiled for the root search. Read-only, so threads share it.
struct System {
  explicit System(Model part);

  /// Whether there are too few equations for solutions to be isolated.
  [[nodiscard]] bool is_underdetermined() const { return blocks.rank < equations.unknowns.size(); }
  /// Whether each integer variable is a point in the box.
  [[nodiscard]] bool has_fixed_integers(const Box& box) const;
  /// Whether the box is proved to hold no two solutions.
  [[nodiscard]] bool has_at_most_one(const Box& box, RootProver& prover) const {
    return !is_underdetermined() && has_fixed_integers(box) && prover.certainly_injective(equations, box);
  }
  /// Whether every point of the box is within the exact bounds and satisfies all constraints except the `solved` ones.
  /// The evaluator, which is on problem.tape, is left at the box.
  [[nodiscard]] bool certainly_admits(const Box& box, std::span<const std::uint32_t> solved,
                                      Evaluator<Interval>& evaluator) const;
  /// Whether every point of the box is a solution, once each fixed variable is given its exact value.
  [[nodiscard]] bool certainly_inner(const Box& box, Evaluator<Interval>& evaluator) const;

  Model model;
  Problem problem;
  /// The same constraints, followed by some that they imply.
  Problem pruning;
  Subsystem equations;
  Blocks blocks;
  /// For each variable, the enclosure of the one value that its bounds or one of `fixing_rows` allow; otherwise empty.
  Box fixed_values;
  std::vector<std::uint32_t> fixing_rows;
};

/// Whether a side is so narrow that narrowing it further is no gain.
[[nodiscard]] inline bool is_negligible(Interval side) {
  return side.is_bounded() && side.width() <= 1e-12 * side.magnitude() + 1e-14;
}
/// The largest relative_width of a side.
[[nodiscard]] double widest_side(const Box& box);
/// What a stored box takes, with the entry that holds it.
[[nodiscard]] inline std::int64_t bytes_of(const Box& box) {
  return static_cast<std::int64_t>(128 + box.size() * sizeof(Interval));
}

}  // namespace enclose::roots
