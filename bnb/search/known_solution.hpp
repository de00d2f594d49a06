#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "model/problem.hpp"

namespace enclose {

/// Watches a solution that the user knows, to name the first step that cuts it off. Threads share one.
class KnownSolution {
 public:
  /// The point need only be good to about six digits. Requires a live RoundUpward.
  KnownSolution(const Problem& problem, const std::vector<double>& point);

  [[nodiscard]] bool lies_in(std::span<const Interval> box) const;
  /// Whether the solution is too good for `cutoff` to remove it.
  [[nodiscard]] bool is_within(double cutoff) const { return objective_.upper() <= cutoff; }
  /// After a step on a box that held it: notes the step if the solution is no longer in `box`, or if
  /// `lower` exceeds its objective.
  void check(std::string_view step, std::span<const Interval> box, double lower);

  [[nodiscard]] std::string verdict() const;

 private:
  std::vector<double> point_;
  Box neighbourhood_;
  Interval objective_;
  mutable std::mutex mutex_;
  std::optional<std::string> first_cut_;
};

}  // namespace enclose
