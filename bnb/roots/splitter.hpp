#pragma once

#include "bnb/roots/system.hpp"

namespace enclose::roots {

/// Chooses where to split a box. One serves one thread.
class Splitter {
 public:
  explicit Splitter(const System& system);

  /// Two boxes that cover this one. Nothing if no side that can be split has a relative_width above `width`.
  [[nodiscard]] std::optional<std::pair<Box, Box>> split(const Box& box, double width);

  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  void score(const Box& box);

  const System* system_;
  Evaluator<Interval> evaluator_;
  std::vector<Interval> gradient_;
  std::vector<double> smears_;
  std::vector<double> scores_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::roots
