// The state of the simplex method and the steps that its dual and primal forms share.

#include "bnb/relax/simplex.hpp"

#include <algorithm>
#include <cmath>

namespace enclose::relax {

void Simplex::reset(Index column_count) {
  column_count_ = column_count;
  rows_.clear();
  columns_.resize(column_count);
  for (auto& column : columns_) column.clear();
  for (auto* vector : {&cost_, &lower_, &upper_, &values_, &duals_, &transformed_, &direction_}) {
    vector->assign(column_count, 0);
  }
  sides_.assign(column_count, Side::loose);
  binding_.resize(column_count);
  basic_.resize(column_count);
  factored_ = false;
  preferred_ = none;
}

void Simplex::set_bounds(Index constraint, double lower, double upper) {
  lower_[constraint] = lower;
  upper_[constraint] = upper;
}

Index Simplex::add_row(std::span<const Entry<double>> entries, double lower, double upper) {
  const Index constraint = constraint_count();
  for (const auto& [column, value] : entries) {
    rows_.push(column, value);
    columns_[column].push_back({constraint, value});
  }
  rows_.close();
  lower_.push_back(lower);
  upper_.push_back(upper);
  sides_.push_back(Side::slack);
  operations_ += 4 * entries.size() + 8;
  return constraint;
}

double Simplex::binding_value(Index constraint) const {
  if (sides_[constraint] == Side::loose) return 0;
  return sides_[constraint] == Side::lower ? lower_[constraint] : upper_[constraint];
}

Side Simplex::nearest_side(Index column) const {
  constexpr double far = 10;
  if (std::min(-lower_[column], upper_[column]) > far) return Side::loose;
  return -lower_[column] <= upper_[column] ? Side::lower : Side::upper;
}

void Simplex::refactor() {
  for (auto* vector : {&values_, &duals_, &rates_}) vector->resize(constraint_count());
  binding_rows_.clear();
  for (Index constraint = column_count_; constraint < constraint_count(); ++constraint) {
    if (sides_[constraint] == Side::slack) continue;
    if (std::isfinite(binding_value(constraint))) binding_rows_.push_back(constraint - column_count_);
    // Unless the factorization takes it, the row is dropped.
    rates_[constraint] = static_cast<double>(sides_[constraint]);
    sides_[constraint] = Side::slack;
  }
  for (Index column = 0; column < column_count_; ++column) basic_[column] = sides_[column] == Side::slack ? 1 : 0;
  factor_.factor(rows_, binding_rows_, basic_);
  for (Index column = 0; column < column_count_; ++column) {
    if (const Index row = factor_.row_at(column); row != none) {
      binding_[column] = column_count_ + row;
      sides_[column_count_ + row] = rates_[column_count_ + row] > 0 ? Side::lower : Side::upper;
      continue;
    }
    binding_[column] = column;
    if (sides_[column] == Side::slack || sides_[column] == Side::loose || !std::isfinite(binding_value(column))) {
      sides_[column] = nearest_side(column);
    }
  }
  factored_ = true;
  operations_ += constraint_count() + 2 * std::size_t{column_count_};
}

void Simplex::compute_values() {
  for (Index position = 0; position < column_count_; ++position) values_[position] = binding_value(binding_[position]);
  factor_.solve({values_.data(), column_count_});
  for (Index row = 0; row < rows_.size(); ++row) values_[column_count_ + row] = dot(rows_[row], values_.data());
  operations_ += rows_.entry_count() + 3 * std::size_t{constraint_count()};
}

void Simplex::compute_duals() {
  transformed_ = cost_;
  factor_.solve_transposed(transformed_);
  duals_.assign(constraint_count(), 0);
  for (Index position = 0; position < column_count_; ++position) duals_[binding_[position]] = transformed_[position];
  operations_ += 2 * std::size_t{column_count_};
}

/// Writes a constraint as a combination of the binding ones.
void Simplex::transform(Index constraint) {
  std::ranges::fill(transformed_, 0);
  if (constraint < column_count_) {
    transformed_[constraint] = 1;
  } else {
    for (const auto& [column, value] : row(constraint)) transformed_[column] = value;
  }
  factor_.solve_transposed(transformed_);
}

/// How fast each constraint changes when the binding ones change as `direction_` says. Lists them in `moving_`.
void Simplex::compute_rates() {
  factor_.solve(direction_);
  std::ranges::fill(rates_, 0);
  for (Index column = 0; column < column_count_; ++column) {
    const double rate = direction_[column];
    direction_[column] = 0;
    if (std::abs(rate) < 1e-15) continue;
    rates_[column] = rate;
    for (const auto& [constraint, value] : columns_[column]) rates_[constraint] += rate * value;
    operations_ += columns_[column].size() + 4;
  }
  moving_.resize(constraint_count());
  Index count = 0;
  for (Index constraint = 0; constraint < moving_.size(); ++constraint) {
    moving_[count] = constraint;
    count += rates_[constraint] != 0 ? 1 : 0;
  }
  moving_.resize(count);
  operations_ += column_count_ + constraint_count() + 4 * std::size_t{count};
}

void Simplex::move(double step) {
  for (const Index constraint : moving_) values_[constraint] += step * rates_[constraint];
}

/// Requires: `transformed_` holds the entering constraint.
void Simplex::exchange(Index position, Index entering, Side side) {
  const Index leaving = binding_[position];
  const double step = duals_[leaving] / transformed_[position];
  for (Index k = 0; k < column_count_; ++k) duals_[binding_[k]] -= step * transformed_[k];
  duals_[leaving] = 0;
  duals_[entering] = step;
  sides_[leaving] = Side::slack;
  sides_[entering] = side;
  binding_[position] = entering;
  factor_.replace(position, transformed_);
  ++pivots_;
  operations_ += column_count_ + 60;
  if (factor_.is_stale()) {
    refactor();
    compute_values();
  }
}

LpStatus Simplex::solve(int most_pivots) {
  for (auto* vector : {&values_, &rates_}) vector->resize(constraint_count());
  if (!factored_) refactor();
  compute_duals();
  make_dual_feasible();
  compute_values();
  const LpStatus status = run_dual(most_pivots);
  if (status == LpStatus::infeasible) return status;
  // The dual method ran on shifted costs.
  compute_duals();
  return status == LpStatus::optimal ? run_primal(most_pivots) : status;
}

LpStatus Simplex::reoptimize(int most_pivots) {
  compute_duals();
  return run_primal(most_pivots);
}

}  // namespace enclose::relax
