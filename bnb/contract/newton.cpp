#include "bnb/contract/newton.hpp"

namespace enclose {
namespace {

constexpr std::size_t largest_tableau = 1 << 18;

}  // namespace

NewtonContractor::NewtonContractor(const Problem& problem, std::vector<std::uint32_t> constraints, StopRequest stop)
    : row_count_(constraints.size()),
      linearization_(problem, std::move(constraints)),
      fits_simplex_(row_count_ * linearization_.column_count() <= largest_tableau),
      stop_(std::move(stop)),
      columns_(problem.variable_count()),
      ones_(problem.variable_count(), 1) {}

bool NewtonContractor::contract_by_factors(std::span<const Interval> ranges, Box& box) {
  if (!linearization_.build(ranges)) return false;
  const SparseRows& rows = linearization_.rows();
  system_.start(box.size());
  targets_.clear();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    double errors = 0;
    for (const auto& [column, value] : rows[row]) {
      if (column < box.size()) {
        system_.add_entry(column, value);
      } else {
        errors = add_up(errors, std::abs(value));
      }
    }
    system_.end_row();
    targets_.push_back(linearization_.targets()[row] + Interval(-errors, errors));
  }
  system_.factor(stop_);
  const std::span<const LinearSystem::Row> solved = system_.precondition(targets_, ones_, stop_);
  for (std::size_t k = 0; k < solved.size(); ++k) {
    const Interval range = solved[k].target + Interval(-solved[k].rest, solved[k].rest);
    if (!linearization_.narrow(system_.factors().pivots()[k].column, range, box)) return false;
  }
  return true;
}

bool NewtonContractor::contract_by_simplex(std::span<const Interval> ranges, Box& box) {
  if (!linearization_.build(ranges) || !linearization_.add_corner_rows(ranges)) return false;
  const SparseRows& rows = linearization_.rows();
  if (rows.size() == 0) return true;
  if (!simplex_.enclose(rows, linearization_.targets(), linearization_.column_count(), columns_, stop_)) return false;
  for (std::size_t variable = 0; variable < box.size(); ++variable) {
    if (!linearization_.narrow(variable, columns_[variable], box)) return false;
  }
  return true;
}

}  // namespace enclose
