#pragma once

#include <functional>

#include "bnb/relax/basis_factor.hpp"

namespace enclose::relax {

/// Where a constraint binds. A `loose` column is held at zero, between bounds that are far away.
enum class Side : std::int8_t { upper = -1, slack = 0, lower = 1, loose = 2 };

enum class LpStatus : std::uint8_t { optimal, infeasible, unbounded, unfinished };

/// The simplex method in doubles for: minimize cost . x, with bounds on each column and each row. It only proposes.
/// Columns and rows are both "constraints", the columns first. A basis is as many binding constraints as there are
/// columns, so rows that do not bind cost little, and a new row leaves the factorization as it is.
/// Requires: entries, costs and most ranges are scaled to about 1, and zero is within the bounds of a wide column.
class Simplex {
 public:
  /// Starts an LP with no rows, no cost, and columns fixed at zero.
  void reset(Index column_count);
  void set_bounds(Index constraint, double lower, double upper);
  /// The new row's index among the constraints. Requires: no column appears twice.
  Index add_row(std::span<const Entry<double>> entries, double lower, double upper);
  [[nodiscard]] std::span<double> cost() { return cost_; }
  /// Any choice of sides will do as a start: a basis is made from it.
  void set_side(Index constraint, Side side) {
    sides_[constraint] = side;
    factored_ = false;
  }
  /// When this constraint is violated it enters first.
  void prefer(Index constraint) { preferred_ = constraint; }

  /// Asked now and then; true leaves the solve unfinished.
  void set_stop(std::function<bool()> stop) { stop_ = std::move(stop); }

  /// The dual method, for a new start, new rows or new bounds.
  LpStatus solve(int most_pivots);
  /// The primal method, for a new cost after a solve that ended at a feasible point.
  LpStatus reoptimize(int most_pivots);

  [[nodiscard]] Index column_count() const { return column_count_; }
  [[nodiscard]] Index constraint_count() const { return static_cast<Index>(sides_.size()); }
  [[nodiscard]] std::span<const Entry<double>> row(Index constraint) const { return rows_[constraint - column_count_]; }
  [[nodiscard]] double lower(Index constraint) const { return lower_[constraint]; }
  [[nodiscard]] double upper(Index constraint) const { return upper_[constraint]; }
  [[nodiscard]] std::span<const Side> sides() const { return sides_; }
  /// If unbounded, at a point far along a ray.
  [[nodiscard]] double value(Index constraint) const { return values_[constraint]; }
  /// cost = sum of dual * constraint; positive at a lower bound. If infeasible, a Farkas ray, whose sum is zero.
  [[nodiscard]] double dual(Index constraint) const { return duals_[constraint]; }

  [[nodiscard]] std::uint64_t pivots() const { return pivots_; }
  /// Floating-point operations so far.
  [[nodiscard]] std::uint64_t operations() const { return operations_ + factor_.operations(); }

 private:
  struct Breakpoint {
    Index position;
    double room;  // until the dual changes sign
    double rate;
  };
  struct Block {
    Index constraint;
    double step;
  };

  static constexpr double primal_tolerance = 1e-9;
  static constexpr double dual_tolerance = 1e-10;
  static constexpr double pivot_tolerance = 1e-9;

  [[nodiscard]] double width(Index constraint) const { return upper_[constraint] - lower_[constraint]; }
  [[nodiscard]] bool is_fixed(Index constraint) const { return width(constraint) <= primal_tolerance; }
  [[nodiscard]] double binding_value(Index constraint) const;
  [[nodiscard]] Side nearest_side(Index column) const;
  [[nodiscard]] bool must_stop(int pivots_left) const {
    return pivots_left <= 0 || (pivots_ % 16 == 0 && stop_ && stop_());
  }

  void refactor();
  void compute_values();
  void compute_duals();
  void transform(Index constraint);
  void compute_rates();
  void move(double step);
  void exchange(Index position, Index entering, Side side);

  void make_dual_feasible();
  [[nodiscard]] Index most_violated();
  [[nodiscard]] Index dual_ratio_test(double sign, double violation);
  void apply_flips();
  void update_weights(Index position, Index entering);
  [[nodiscard]] LpStatus run_dual(int& pivots_left);

  [[nodiscard]] Index most_profitable();
  [[nodiscard]] Block primal_ratio_test();
  [[nodiscard]] LpStatus run_primal(int& pivots_left);

  Index column_count_ = 0;
  SparseRows<double> rows_;
  std::vector<std::vector<Entry<double>>> columns_;  // indexed by constraint within
  std::vector<double> cost_;

  // By constraint.
  std::vector<double> lower_, upper_, values_, duals_, rates_, weights_;
  std::vector<Side> sides_;
  // By position.
  std::vector<Index> binding_;
  std::vector<double> transformed_, direction_;

  std::function<bool()> stop_;
  BasisFactor factor_;
  bool factored_ = false;
  Index preferred_ = none;
  std::vector<Breakpoint> breakpoints_;
  std::vector<Index> flips_, binding_rows_, moving_;
  std::vector<std::uint8_t> basic_;
  std::uint64_t pivots_ = 0;
  std::uint64_t operations_ = 0;
};

}  // namespace enclose::relax
