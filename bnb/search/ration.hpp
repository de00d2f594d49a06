#pragma once

#include <algorithm>
#include <cstdint>

namespace enclose {

/// Decides how often a costly step runs. A step that rarely settles a box is held to a small share of the search's
/// work, which is enough to notice when it starts to pay.
class Ration {
 public:
  /// The step is unrestricted while its mean gain is at least `ample_gain`.
  explicit Ration(double ample_gain) : ample_gain_(ample_gain), gain_(2 * ample_gain) {}

  /// `search_work` is all work so far, this step's included.
  [[nodiscard]] bool is_due(std::uint64_t search_work) {
    constexpr double least_share = 0.04;
    const double share = std::max(least_share, gain_ / ample_gain_ * std::min(1.0, gain_ / ample_gain_));
    debt_ = share >= 1 ? 0 : std::max(0.0, debt_ - share * static_cast<double>(search_work - seen_work_));
    seen_work_ = search_work;
    return debt_ == 0;
  }

  /// A gain of 1 is a box settled.
  void record(double gain, std::uint64_t work) {
    constexpr double memory = 48;
    gain_ += (gain - gain_) / memory;
    debt_ += static_cast<double>(work);
  }

 private:
  double ample_gain_;
  double gain_;
  double debt_ = 0;
  std::uint64_t seen_work_ = 0;
};

}  // namespace enclose
