#include "bnb/contract/box_simplex.hpp"

#include "interval/linear_system.hpp"

namespace enclose {
namespace {

constexpr std::size_t none = ~std::size_t{0};
/// A side that a feasible point comes this near to is not worth a solve.
constexpr double least_gain = 0.05;

}  // namespace

void BoxSimplex::load(const SparseRows& rows, std::span<const Interval> targets, std::size_t column_count) {
  column_count_ = column_count;
  length_ = strips_for(column_count);
  targets_ = targets;
  matrix_.assign((rows.size() + 1) * length_, Strip{});
  basic_.clear();
  nonbasic_.clear();
  places_.clear();
  point_.resize(length_);
  step_.assign(length_, Strip{});
  for (std::uint32_t column = 0; column < column_count; ++column) {
    nonbasic_.push_back({column, -1, 1});
    places_.push_back(static_cast<std::int32_t>(column));
    const double bound = column % 2 == 0 ? -1 : 1;
    point_.set(column, bound, -bound);
  }
  for (std::uint32_t index = 0; index < rows.size(); ++index) {
    for (const auto& [column, value] : rows[index]) entry(&matrix_[index * length_], column) = value;
    basic_.push_back({static_cast<std::uint32_t>(places_.size()), targets[index].lower(), targets[index].upper()});
    places_.push_back(-1 - static_cast<std::int32_t>(index));
  }
  tableau_ = matrix_;
  for (auto* part : {&values_, &squares_, &factors_}) part->resize(rows.size() + 1);
  multipliers_.resize(rows.size());
  refresh();
}

void BoxSimplex::refresh() {
  std::ranges::fill(factors_, 0);
  update_rows(tableau_.data(), length_, factors_, step_.data(), point_.values.data(), values_.data(), squares_.data());
  work_ += (tableau_.size() + factors_.size()) / 2;
}

void BoxSimplex::set_objective(Side side) {
  Strip* costs = row(basic_.size());
  const std::int32_t place = places_[side.column];
  if (place >= 0) {
    std::fill_n(costs, length_, Strip{});
    entry(costs, place) = side.sign;
  } else {
    combine_rows(row(-1 - place), length_, {&side.sign, 1}, costs);
  }
  point_.minimize(costs);
  refresh();
}

std::size_t BoxSimplex::most_violated() const {
  constexpr double tolerance = 1e-7;
  std::size_t worst = none;
  double worst_merit = 0;
  for (std::size_t index = 0; index < basic_.size(); ++index) {
    const double violation = std::max(basic_[index].lower - values_[index], values_[index] - basic_[index].upper);
    // Written without branches, which could not be predicted.
    const double excess = violation - tolerance;
    const double merit = excess * std::abs(excess) / (squares_[index] + 1e-30);
    worst += (index - worst) * static_cast<std::size_t>(merit > worst_merit);
    worst_merit = std::max(worst_merit, merit);
  }
  return worst;
}

void BoxSimplex::pivot(std::size_t leaving, std::size_t entering, double bound) {
  const double reciprocal = 1 / entry(row(leaving), entering);
  const double scale = -reciprocal;
  combine_rows(row(leaving), length_, {&scale, 1}, step_.data());
  entry(step_.data(), entering) = reciprocal;
  for (std::size_t index = 0; index < factors_.size(); ++index) {
    factors_[index] = std::exchange(entry(row(index), entering), 0);
  }
  std::fill_n(row(leaving), length_, Strip{});
  factors_[leaving] = 1;
  point_.set(entering, bound, bound == basic_[leaving].lower ? basic_[leaving].upper : basic_[leaving].lower);
  std::swap(places_[basic_[leaving].name], places_[nonbasic_[entering].name]);
  std::swap(basic_[leaving], nonbasic_[entering]);
  update_rows(tableau_.data(), length_, factors_, step_.data(), point_.values.data(), values_.data(), squares_.data());
  work_ += (tableau_.size() + 3 * factors_.size()) / 2;
}

/// The sum of multiplier * row as it stands in a row of the tableau: leaves its entries in step_, returns its target.
Interval BoxSimplex::combine(std::size_t of_row) {
  Interval target = 0.0;
  double size = 0;
  for (std::size_t index = 0; index < multipliers_.size(); ++index) {
    const std::int32_t place = places_[column_count_ + index];
    double multiplier = place >= 0 ? entry(row(of_row), place) : 0;
    if (place == -1 - static_cast<std::int32_t>(of_row)) multiplier = -1;
    multipliers_[index] = multiplier;
    target += multiplier * targets_[index];
    size = add_up(size, std::abs(multiplier));
  }
  if (!(size < 1e200)) return Interval::entire();
  combine_rows(matrix_.data(), length_, multipliers_, step_.data());
  work_ += matrix_.size() / 2 + multipliers_.size();
  const double error = add_up(mul_up(size, summation_error(multipliers_.size())), underflow_error);
  return target + Interval(-error, error);
}

Interval BoxSimplex::proved_range(std::uint32_t column) {
  const Interval target = combine(basic_.size());
  const double weight = std::exchange(entry(step_.data(), column), 0);
  const double rest = row_size(step_.data(), length_);
  return weight == 0 ? Interval::entire() : (target + Interval(-rest, rest)) / weight;
}

BoxSimplex::End BoxSimplex::optimize(const StopRequest& stop) {
  constexpr std::size_t large_tableau = 500;
  for (std::size_t step = 0; step < 3 * basic_.size() + 10; ++step) {
    const std::size_t leaving = most_violated();
    if (leaving == none) return End::optimal;
    if (tableau_.size() > large_tableau && stop && stop()) break;
    const double bound = values_[leaving] < basic_[leaving].lower ? basic_[leaving].lower : basic_[leaving].upper;
    const std::optional<std::size_t> entering =
        point_.take_long_step(row(leaving), row(basic_.size()), bound - values_[leaving]);
    work_ += 4 + column_count_ / 4;
    if (!entering) {
      const Interval target = combine(leaving);
      return target.mignitude() > row_size(step_.data(), length_) ? End::empty : End::gave_up;
    }
    pivot(leaving, *entering, bound);
  }
  return End::gave_up;
}

double BoxSimplex::value_of(std::uint32_t column) const {
  const std::int32_t place = places_[column];
  return place >= 0 ? entry(point_.values.data(), place) : values_[-1 - place];
}

/// Drops the sides that the current point reaches, and takes the nearest of the others, which needs the fewest pivots.
std::optional<BoxSimplex::Side> BoxSimplex::next_side(std::vector<Side>& open) const {
  const auto distance = [&](Side side) { return 1 + side.sign * value_of(side.column); };
  std::erase_if(open, [&](Side side) { return distance(side) < least_gain; });
  if (open.empty()) return std::nullopt;
  std::iter_swap(std::ranges::min_element(open, {}, distance), open.end() - 1);
  const Side side = open.back();
  open.pop_back();
  return side;
}

bool BoxSimplex::enclose(const SparseRows& rows, std::span<const Interval> targets, std::size_t column_count,
                         std::span<Interval> hull, const StopRequest& stop) {
  load(rows, targets, column_count);
  std::ranges::fill(hull, Interval(-1, 1));
  if (const End end = optimize(stop); end != End::optimal) return end != End::empty;
  sides_.clear();
  for (std::uint32_t column = 0; column < hull.size(); ++column) {
    sides_.push_back({column, 1});
    sides_.push_back({column, -1});
  }
  while (const std::optional<Side> side = next_side(sides_)) {
    set_objective(*side);
    const End end = optimize(stop);
    if (end == End::empty) return false;
    if (values_.back() > -0.999) {
      hull[side->column] = intersect(hull[side->column], proved_range(side->column));
      if (hull[side->column].is_empty()) return false;
    }
    if (end == End::gave_up) break;
  }
  return true;
}

}  // namespace enclose
