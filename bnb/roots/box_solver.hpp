#pragma once

#include "bnb/contract/growth_bound.hpp"
#include "bnb/roots/block_sweep.hpp"
#include "bnb/roots/root_finder.hpp"
#include "bnb/roots/schedule.hpp"
#include "bnb/roots/splitter.hpp"
#include "bnb/roots/steps.hpp"

namespace enclose::roots {

/// All that is done to one box. One serves one thread, under a live RoundUpward.
class BoxSolver {
 public:
  BoxSolver(const System& system, Findings& findings, Budget& budget);

  /// Narrows the box without losing a solution that is not listed. False if none is left.
  [[nodiscard]] bool narrow(Box& box);
  /// The last resort for a box that will not be split. True if no solution is left that is not listed.
  [[nodiscard]] bool close(const Box& box);

  [[nodiscard]] Splitter& splitter() { return splitter_; }
  [[nodiscard]] RootFinder& finder() { return finder_; }
  [[nodiscard]] std::uint64_t work() const;

 private:
  [[nodiscard]] bool cut_exclusions(Box& box) const;
  [[nodiscard]] bool list_if_inner(const Box& box);
  [[nodiscard]] bool contract(Box& box);
  [[nodiscard]] std::optional<std::size_t> next_step();

  const System* system_;
  Findings* findings_;
  Budget* budget_;
  Propagator propagator_;
  GrowthBound growth_;
  RootFinder finder_;
  Splitter splitter_;
  Evaluator<Interval> evaluator_;
  std::optional<Evaluator<Interval>> case_evaluator_;
  Steps steps_;
  Schedule schedule_;
  std::optional<BlockSweep> sweep_;
  Box before_;
};

}  // namespace enclose::roots
