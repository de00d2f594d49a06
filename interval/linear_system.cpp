#include "interval/linear_system.hpp"

namespace enclose {

void LinearSystem::start(std::size_t column_count) {
  column_count_ = column_count;
  middle_.clear();
  spreads_.clear();
}

void LinearSystem::add_entry(std::uint32_t column, Interval value) {
  const double middle = value.midpoint();
  middle_.entries.push_back({column, middle});
  spreads_.push_back(radius_about(value, middle));
}

void LinearSystem::end_row() { middle_.end_row(); }

std::size_t LinearSystem::factor(const StopRequest& stop) {
  factors_.factor(middle_, column_count_, stop);
  chosen_.clear();
  chosen_columns_.clear();
  return factors_.pivots().size();
}

void LinearSystem::gather(std::span<const Interval> targets, std::span<const double> radii) {
  if (chosen_columns_.size() == 0) {
    for (const SparseFactors::Pivot& pivot : factors_.pivots()) {
      chosen_.entries.insert(chosen_.entries.end(), middle_[pivot.row].begin(), middle_[pivot.row].end());
      chosen_.end_row();
    }
    chosen_columns_.assign_transposed(chosen_, column_count_);
  }
  std::size_t longest = 0;
  for (std::size_t column = 0; column < column_count_; ++column) {
    longest = std::max(longest, chosen_columns_[column].size());
  }
  const double error = summation_error(longest);

  for (auto* part : {&slack_, &target_middles_, &negated_middles_, &target_spreads_}) part->clear();
  for (const SparseFactors::Pivot& pivot : factors_.pivots()) {
    double slack = 0;
    for (std::size_t k = middle_.starts[pivot.row]; k < middle_.starts[pivot.row + 1]; ++k) {
      const auto [column, value] = middle_.entries[k];
      slack = add_up(slack, mul_up(add_up(spreads_[k], mul_up(error, std::abs(value))), radii[column]));
    }
    const double middle = targets[pivot.row].midpoint();
    slack_.push_back(slack);
    target_middles_.push_back(middle);
    negated_middles_.push_back(-middle);
    target_spreads_.push_back(radius_about(targets[pivot.row], middle));
  }
  work_ += 2 * chosen_.entries.size();
}

void LinearSystem::bound_strip(std::size_t first, std::span<const double> radii, double underflow) {
  const std::span<const SparseFactors::Pivot> pivots = factors_.pivots().subspan(first);
  const std::size_t count = std::min(Strip::size, pivots.size());
  const Strip* inverse = factors_.inverse_rows(first);
  multiply_strips(chosen_columns_, inverse, product_.data());
  for (std::size_t lane = 0; lane < count; ++lane) {
    double& diagonal = product_[pivots[lane].column].lanes[lane];
    diagonal = std::max(sub_up(diagonal, 1), sub_up(1, diagonal));
  }
  // Rounding is upward, so each of these sums is an upper bound.
  const Strip residual = weighted_size(product_.data(), radii);
  const Strip slack = weighted_size(inverse, slack_);
  const Strip above = weighted_sum(inverse, target_middles_);
  const Strip below = weighted_sum(inverse, negated_middles_);
  const Strip spread = weighted_size(inverse, target_spreads_);
  for (std::size_t lane = 0; lane < count; ++lane) {
    const double reach = spread.lanes[lane];
    rows_.push_back({Interval(-add_up(below.lanes[lane], reach), add_up(above.lanes[lane], reach)),
                     add_up(add_up(residual.lanes[lane], slack.lanes[lane]), underflow)});
  }
  work_ += chosen_.entries.size() + 2 * column_count_ + 4 * slack_.size();
}

std::span<const LinearSystem::Row> LinearSystem::precondition(std::span<const Interval> targets,
                                                              std::span<const double> radii, const StopRequest& stop) {
  rows_.clear();
  gather(targets, radii);
  product_.resize(column_count_);
  double total_radius = 0;
  for (const double radius : radii) total_radius = add_up(total_radius, radius);
  const double underflow = mul_up(std::max(total_radius, 1e-20), underflow_error);
  for (std::size_t first = 0; first < slack_.size(); first += Strip::size) {
    if (first > 0 && stop && stop()) return {};
    bound_strip(first, radii, underflow);
  }
  return rows_;
}

}  // namespace enclose
