#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include "bnb/prove/feasibility.hpp"

namespace enclose {

/// A minimization is done once upper - lower <= max(absolute, relative * |upper|).
struct Gap {
  /// Rounded down.
  [[nodiscard]] double allowed(double upper) const { return std::max(absolute, mul_down(relative, std::abs(upper))); }
  [[nodiscard]] bool is_closed(double lower, double upper) const {
    return upper < infinity && sub_up(upper, lower) <= allowed(upper);
  }

  double relative = 1e-6;
  double absolute = 1e-9;
};

/// A point that nearly satisfies the constraints. It proves nothing.
struct NearPoint {
  static constexpr double tolerance = 1e-8;

  std::vector<double> point;
  double objective;
};

/// The best points of a minimization, shared by its threads. Requires a live RoundUpward.
class Incumbent {
 public:
  /// Boxes are cut off at `gap` below the best point. Near points count as such only if `trusts_near_points`.
  Incumbent(Gap gap, bool trusts_near_points) : gap_(gap), trusts_near_points_(trusts_near_points) {}

  /// Each returns whether it improved on what was known.
  bool offer(const FeasibleBox& candidate);
  bool offer(const NearPoint& candidate);

  /// Proved to be at least the minimum.
  [[nodiscard]] double upper() const { return upper_.load(std::memory_order_relaxed); }
  /// Points with a higher objective are of no interest. It never rises.
  [[nodiscard]] double cutoff() const { return cutoff_.load(std::memory_order_relaxed); }
  /// Grows with each improvement.
  [[nodiscard]] unsigned version() const { return version_.load(std::memory_order_relaxed); }

  [[nodiscard]] std::optional<FeasibleBox> proved() const;
  /// Only if it is clearly better than the proved one.
  [[nodiscard]] std::optional<NearPoint> near() const;
  /// The better of the two; empty if there is neither.
  [[nodiscard]] std::vector<double> best_point() const;

 private:
  [[nodiscard]] bool beats_proved(double objective) const;
  void lower_cutoff(double objective);

  Gap gap_;
  bool trusts_near_points_;
  mutable std::mutex mutex_;
  std::optional<FeasibleBox> proved_;
  std::optional<NearPoint> near_;
  std::atomic<double> upper_{infinity};
  std::atomic<double> cutoff_{infinity};
  std::atomic<unsigned> version_{0};
};

}  // namespace enclose
