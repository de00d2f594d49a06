#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include "bnb/contract/propagator.hpp"

namespace enclose {

/// The rows and columns that were binding at the end of a solve. Immutable, so boxes and threads share it, and good
/// for any Relaxation of the same problem. It only ever proposes: a basis from an unrelated box costs time, no more.
struct Basis;

/// A linear outer approximation of a problem on a box, in the space of its variables and nonlinear slots.
/// Its conclusions are proved, and concern the same points as the propagator's ranges: the feasible points of the box
/// whose objective is at most the cutoff. One serves one thread, under a live RoundUpward; the problem must outlive it.
class Relaxation {
 public:
  struct Outcome {
    /// Proved: there is no such point. The propagator's ranges are then meaningless.
    bool infeasible = false;
    /// Proved: no such point has a lower objective.
    double lower_bound = -infinity;
    /// The LP was solved, so point(), multipliers() and scores() describe this box.
    bool has_point = false;
  };

  /// Once `stop` returns true, each call ends soon with what it has proved.
  explicit Relaxation(const Problem& problem, std::function<bool()> stop = {});
  ~Relaxation();
  Relaxation(const Relaxation&) = delete;
  Relaxation& operator=(const Relaxation&) = delete;

  /// Relaxes the problem over the propagator's ranges and minimizes the objective, if there is one. Narrows ranges by
  /// reduced costs through Propagator::narrow; the caller then propagates. `warm` may be null.
  [[nodiscard]] Outcome solve(Propagator& propagator, const Basis* warm);

  /// Minimizes and maximizes the variables under nonlinear operations over the LP of the last `solve`, the most
  /// promising first, until about `allowance` work is spent. False proves that no point is left. The caller then
  /// propagates. Requires: that solve was on this propagator, whose ranges have only narrowed since.
  [[nodiscard]] bool tighten(Propagator& propagator, std::uint64_t allowance);

  /// A proved lower bound for the part of the last solve's box where `variable` lies in `range`, from at most
  /// `most_pivots` steps on the same rows; infinity if that part holds no point. Requires: has_point.
  [[nodiscard]] double probe(std::size_t variable, Interval range, int most_pivots);

  /// Later solves also take tangents at this point, which is usually the incumbent.
  void set_anchor(std::span<const double> point);

  // These describe the last `solve`; `tighten` and `probe` do not change them.

  /// The variables at the LP's optimum, within the box.
  [[nodiscard]] std::span<const double> point() const;
  /// One for each constraint, for the Lagrangian objective + sum of multiplier * body.
  [[nodiscard]] std::span<const double> multipliers() const;
  /// For each variable, its share of the relaxation's error at the LP's optimum, weighted by the duals. Zero for
  /// variables that appear only linearly; integrality is not counted.
  [[nodiscard]] std::span<const double> scores() const;
  /// Null if there is nothing to start from.
  [[nodiscard]] std::shared_ptr<const Basis> basis() const;

  /// Operations so far, in the unit of Tape::work().
  [[nodiscard]] std::uint64_t work() const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace enclose
