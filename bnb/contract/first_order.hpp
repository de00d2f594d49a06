#pragma once

#include <span>
#include <vector>

#include "model/evaluator.hpp"
#include "model/problem.hpp"

namespace enclose {

/// What the interval gradients of the objective and the constraints prove on a box. Requires a live RoundUpward.
class FirstOrderTests {
 public:
  explicit FirstOrderTests(const Problem& problem);

  /// Removes from `box` points that are no global minimizers, by monotonicity, and points whose objective exceeds
  /// `cutoff`, by the mean-value form. Returns a lower bound of the objective on the rest, infinite if nothing is left.
  [[nodiscard]] double contract(Box& box, double cutoff);

  /// For each variable of the last box, how much of the change of the objective and of the constraints that may be
  /// active is due to it.
  [[nodiscard]] std::span<const double> smear() const { return smear_; }
  /// Whether every constraint certainly holds on all of the last box.
  [[nodiscard]] bool is_inner() const { return is_inner_; }
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  /// In which directions a variable can move from a feasible point and stay feasible.
  struct Freedom {
    bool down = true;
    bool up = true;
  };

  void examine_constraint(std::size_t row, const Box& box);
  void add_smear(std::size_t output, const Box& box, double weight);
  [[nodiscard]] bool apply_monotonicity(Box& box) const;
  [[nodiscard]] double apply_mean_value(Box& box, double cutoff);

  const Problem* problem_;
  Evaluator<Interval> evaluator_;
  Box gradient_;
  Box centre_;
  std::vector<Freedom> freedom_;
  std::vector<double> smear_;
  bool is_inner_ = false;
  std::uint64_t work_ = 0;
};

}  // namespace enclose
