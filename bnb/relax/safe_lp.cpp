#include "bnb/relax/safe_lp.hpp"

#include "model/evaluator.hpp"

namespace enclose::relax {
namespace {

/// A scaled bound so far away would only ruin the precision of the rest.
double unless_remote(double bound, double otherwise) { return std::abs(bound) < 1e9 ? bound : otherwise; }

}  // namespace

void SafeLp::reset(std::span<const Interval> ranges) {
  const auto count = static_cast<Index>(ranges.size());
  simplex_.reset(count);
  exact_.rows.clear();
  exact_.limits.clear();
  exact_.ranges.resize(count);
  row_factors_.clear();
  wide_.clear();
  shifts_.resize(count);
  scales_.resize(count);
  place_in_row_.resize(count, none);
  for (Index column = 0; column < count; ++column) {
    const Interval range = ranges[column];
    shifts_[column] = std::clamp(0.0, range.lower(), range.upper());
    // A huge range says little about the size of the solution.
    const double most = std::min(1e3 * std::max(1.0, std::abs(shifts_[column])), 1e150);
    scales_[column] = range.width() < 1e-150 ? 0 : std::min(range.width(), most);
    if (range.width() > 1e2 * most) wide_.push_back(column);
    set_range(column, range);
  }
  work_ += 3 * std::size_t{count};
}

void SafeLp::set_range(Index column, Interval range) {
  exact_.ranges[column] = range;
  const double inverse = scales_[column] == 0 ? 0 : 1 / scales_[column];
  simplex_.set_bounds(column, unless_remote((range.lower() - shifts_[column]) * inverse, -infinity),
                      unless_remote((range.upper() - shifts_[column]) * inverse, infinity));
}

void SafeLp::add(double factor, const Form& form) {
  if (factor == 0) return;
  for (const auto& [column, weight] : form.terms) add(column, times(factor, weight));
  if (!is_zero(form.constant)) open_constant_ += times(factor, form.constant);
}

void SafeLp::add(Interval factor, const Form& form) {
  for (const auto& [column, weight] : form.terms) add(column, factor * weight);
  open_constant_ += factor * form.constant;
}

Index SafeLp::close_row(Interval limits) {
  limits -= open_constant_;
  open_constant_ = 0.0;
  double at_shift = 0;
  double size = 0;
  double largest = 0;
  scaled_row_.clear();
  for (const auto& [column, weight] : exact_.rows.open_row()) {
    place_in_row_[column] = none;
    const double middle = centre(weight);
    at_shift += middle * shifts_[column];
    size += std::abs(middle * shifts_[column]);
    const double scaled = middle * scales_[column];
    if (scaled == 0) continue;
    scaled_row_.push_back({column, scaled});
    largest = std::max(largest, std::abs(scaled));
  }
  work_ += 2 * scaled_row_.size() + 4;
  // Without this slack, rounding would make the LP of a narrow box infeasible by less than can be proved.
  const double slack = 1e-15 * size;
  const double factor = 1 / std::max({largest, 1e3 * slack, 1e-150});
  const double lower = (limits.lower() - at_shift - slack) * factor;
  const double upper = (limits.upper() - at_shift + slack) * factor;
  if (!(size + largest < 1e150) || !(lower > -1e9 || upper < 1e9)) {
    exact_.rows.abandon();
    return none;
  }
  for (auto& entry : scaled_row_) entry.value *= factor;
  simplex_.add_row(scaled_row_, lower > -1e9 ? std::min(lower, 1e15) : -infinity,
                   upper < 1e9 ? std::max(upper, -1e15) : infinity);
  exact_.rows.close();
  exact_.limits.push_back(limits);
  row_factors_.push_back(factor);
  return row_count() - 1;
}

void SafeLp::set_cost(const Form& cost) {
  cost_ = &cost;
  const std::span<double> scaled = simplex_.cost();
  std::ranges::fill(scaled, 0);
  cost_scale_ = 1e-150;
  for (const auto& [column, weight] : cost.terms) {
    const double value = centre(weight) * scales_[column];
    scaled[column] = std::isfinite(value) ? value : 0;
    cost_scale_ = std::max(cost_scale_, std::abs(scaled[column]));
  }
  for (const auto& term : cost.terms) scaled[term.index] /= cost_scale_;
}

void SafeLp::collect_multipliers() {
  const double unit = status_ == LpStatus::infeasible ? 1 : cost_scale_;
  multipliers_.clear();
  for (Index row = 0; row < row_count(); ++row) {
    const double dual = simplex_.dual(column_count() + row);
    if (dual == 0 && (wide_.empty() || sides()[column_count() + row] == Side::slack)) continue;
    const Interval limits = exact_.limits[row];
    const double multiplier = dual * row_factors_[row] * unit;
    if (std::abs(dual) > 1e-14 && std::isfinite(multiplier * (dual > 0 ? limits.lower() : limits.upper()))) {
      multipliers_.push_back({row, multiplier});
    } else if (limits.is_bounded()) {
      multipliers_.push_back({row, 0});
    }
  }
  work_ += row_count() / 4;
}

double SafeLp::bound(const Form& cost, double enough) {
  const double plain = proof_.prove(exact_, cost, multipliers_);
  if (plain > enough) return plain;
  // The rounding error in the residual of a wide column is multiplied by its range.
  double loss = 0;
  doubtful_.clear();
  for (const Index column : wide_) {
    const Interval residual = proof_.residuals()[column];
    const Interval range = exact_.ranges[column];
    const Side side = sides()[column];
    const bool is_held = side == Side::lower || side == Side::upper;
    if (is_held && residual.mignitude() > 1e3 * residual.width() && (residual * range).lower() > -infinity) continue;
    doubtful_.push_back(column);
    loss += (residual * (range - value(column))).lower();
  }
  constexpr std::size_t largest_system = 100'000;
  const bool matters = !(loss > -infinity) || -loss > 1e-10 * std::max(1.0, std::abs(plain));
  if (!matters || doubtful_.size() * multipliers_.size() > largest_system) return plain;
  const double better = proof_.prove_without(doubtful_, exact_, cost, multipliers_);
  return better >= plain ? better : proof_.prove(exact_, cost, multipliers_);
}

double SafeLp::prove(double enough) {
  collect_multipliers();
  if (status_ != LpStatus::infeasible) return bound_ = bound(*cost_, enough);
  // Farkas: no point makes the zero function positive.
  return bound(Form{}, 0) > 0 ? infinity : -infinity;
}

Interval SafeLp::range_below(double cutoff, Index column) const {
  const Interval residual = proof_.residuals()[column];
  const Interval range = exact_.ranges[column];
  if (residual.contains(0.0)) return range;
  // The bound is a sum rounded down, so the other terms add up to at least the bound less this one.
  const double most = add_up(sub_up(cutoff, bound_), (residual * range).lower());
  return intersect(range, Interval(-infinity, most) / residual);
}

}  // namespace enclose::relax
