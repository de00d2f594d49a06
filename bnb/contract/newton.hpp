#pragma once

#include "bnb/contract/box_simplex.hpp"
#include "bnb/contract/linearization.hpp"
#include "interval/linear_system.hpp"

namespace enclose {

/// Interval Newton steps on a Linearization, for systems of any shape, with inequalities too.
/// Theorem: each solution satisfies every linear combination of the rows.
/// A result of false proves that the box holds no solution. One serves one thread, under a live RoundUpward.
class NewtonContractor {
 public:
  /// On the given constraints, in an order that keeps the factors sparse. The problem must outlive it.
  NewtonContractor(const Problem& problem, std::vector<std::uint32_t> constraints, StopRequest stop);

  /// Preconditions with sparse factors. `ranges` are those of a Propagator that holds `box`.
  [[nodiscard]] bool contract_by_factors(std::span<const Interval> ranges, Box& box);
  /// Takes the best preconditioner for each bound, by linear programming, from rows with slopes at the centre and at a
  /// corner. Requires: fits_simplex().
  [[nodiscard]] bool contract_by_simplex(std::span<const Interval> ranges, Box& box);

  /// Whether a dense tableau is small enough.
  [[nodiscard]] bool fits_simplex() const { return fits_simplex_; }
  [[nodiscard]] std::uint64_t work() const { return linearization_.work() + simplex_.work() + system_.work(); }

 private:
  std::size_t row_count_;
  Linearization linearization_;
  bool fits_simplex_;
  StopRequest stop_;
  BoxSimplex simplex_;
  LinearSystem system_;
  std::vector<Interval> columns_;
  std::vector<Interval> targets_;
  std::vector<double> ones_;
};

}  // namespace enclose
