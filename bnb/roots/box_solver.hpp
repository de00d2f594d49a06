#pragma once

#include "bnb/contract/newton.hpp"
#include "bnb/contract/shaver.hpp"
#include "bnb/roots/block_sweep.hpp"
#include "bnb/roots/root_finder.hpp"
#include "bnb/roots/schedule.hpp"
#include "bnb/roots/shaving_queue.hpp"
#include "bnb/roots/splitter.hpp"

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
  [[nodiscard]] bool apply(Step step, Box& box);

  const System* system_;
  Findings* findings_;
  Budget* budget_;
  Propagator propagator_;
  Shaver shaver_;
  NewtonContractor newton_;
  RootFinder finder_;
  Splitter splitter_;
  Evaluator<Interval> evaluator_;
  std::optional<Evaluator<Interval>> case_evaluator_;
  Schedule schedule_;
  ShavingQueue shaving_queue_;
  std::optional<BlockSweep> sweep_;
  Box before_;
};

}  // namespace enclose::roots
