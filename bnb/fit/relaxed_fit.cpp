#include "bnb/fit/relaxed_fit.hpp"

namespace enclose::fit {

RelaxedFit::RelaxedFit(const LinearizedRows& rows)
    : rows_(&rows),
      terms_(rows.fit().term_count()),
      point_(terms_ + rows.fit().nonlinear.size()),
      numerators_(rows.fit().blocks()),
      radii_(numerators_),
      squares_(rows.largest_square),
      multipliers_(numerators_),
      scales_(numerators_),
      first_scratch_(numerators_),
      second_scratch_(numerators_),
      jacobian_(point_.size(), rows.fit().blocks()),
      lengths_(point_.size()),
      matrix_(point_.size() * point_.size()),
      shift_(point_.size()),
      prior_(point_.size()),
      gradient_(point_.size()),
      moves_(point_.size()) {}

void RelaxedFit::evaluate(const AffineRows& rows, std::span<Strip> values, std::span<Strip> radii) {
  weights_.clear();
  for (const AffineRows::Entry& entry : rows.entries)
    weights_.push_back(point_[entry.term] * (entry.is_slope() ? point_[terms_ + entry.step] : 1));
  rows.coefficients.combine(weights_, values);
  weights_.resize(terms_);
  for (std::size_t term = 0; term < terms_; ++term) weights_[term] = std::abs(point_[term]);
  rows.radii.combine(weights_, radii);
  work_ += (rows.entries.size() + terms_ + 12) * values.size() / 6;
}

void RelaxedFit::evaluate() {
  evaluate(rows_->numerators, numerators_, radii_);
  if (rows_->fit().has_denominator) {
    evaluate(rows_->denominators, first_scratch_, second_scratch_);
    map_rows(
        squares_,
        [](double q, double radius, double slope, double offset, double largest) {
          return std::max(0.02 * largest, slope * q + std::abs(slope) * radius + offset);
        },
        first_scratch_, second_scratch_, rows_->chord_slope, rows_->chord_offset, rows_->largest_square);
  }
  map_rows(
      first_scratch_, [](double n, double radius) { return std::copysign(std::max(0.0, std::abs(n) - radius), n); },
      numerators_, radii_);
  map_rows(multipliers_, std::divides(), first_scratch_, squares_);
  value_ = dot(first_scratch_, multipliers_);
}

void RelaxedFit::start(const Box& coordinates, bool is_new_centre) {
  for (std::size_t k = 0; k < point_.size(); ++k) {
    const bool forgets = (is_new_centre && k >= terms_) || !(std::abs(point_[k]) < 1e50);
    point_[k] = std::clamp(forgets ? 0 : point_[k], coordinates[k].lower(), coordinates[k].upper());
  }
  evaluate();
}

void RelaxedFit::add_slopes(const AffineRows& rows, double sign, std::span<const Strip> scales) {
  for (std::size_t k = 0; k < rows.entries.size(); ++k) {
    const AffineRows::Entry entry = rows.entries[k];
    const double step = entry.is_slope() ? point_[terms_ + entry.step] : 1;
    if (entry.term + 1 < terms_ && step != 0)
      add_products(sign * step, scales, rows.coefficients[k], jacobian_[entry.term]);
    if (entry.is_slope())
      add_products(sign * point_[entry.term], scales, rows.coefficients[k], jacobian_[terms_ + entry.step]);
  }
  work_ += (rows.entries.size() + terms_) * scales.size() / 2;
}

void RelaxedFit::add_radii(const AffineRows& rows, std::span<const Strip> scales) {
  for (std::size_t term = 0; term + 1 < terms_; ++term)
    add_products(point_[term] < 0 ? 1 : -1, scales, rows.radii[term], jacobian_[term]);
}

/// The derivatives of n - y s, for fixed multipliers y.
void RelaxedFit::differentiate(std::span<const Strip> scales, bool with_radii) {
  for (std::size_t k = 0; k < point_.size(); ++k) std::ranges::fill(jacobian_[k], Strip());
  add_slopes(rows_->numerators, 1, scales);
  if (rows_->fit().has_denominator) {
    map_rows(
        first_scratch_, [](double scale, double y, double slope) { return scale * y * slope; }, scales, multipliers_,
        rows_->chord_slope);
    add_slopes(rows_->denominators, -1, first_scratch_);
  }
  if (!with_radii) return;
  map_rows(
      first_scratch_, [](double scale, double y) { return std::copysign(scale, y); }, scales, multipliers_);
  add_radii(rows_->numerators, first_scratch_);
}

/// Factors J'J + diag(prior), scaled to a unit diagonal.
bool RelaxedFit::factor(std::span<const double> prior) {
  const std::size_t size = point_.size();
  for (std::size_t i = 0; i < size; ++i) {
    const std::span<double> row(&matrix_[i * size], i + 1);
    jacobian_.multiply(jacobian_[i], row);
    lengths_[i] = std::sqrt(row[i] + prior[i] + 1e-280);
    for (std::size_t j = 0; j < i; ++j) row[j] /= lengths_[i] * lengths_[j];
    row[i] = 1;
  }
  work_ += size * size * (scales_.size() + 8) / 12;
  for (const double damping : {2e-13, 1e-9}) {
    std::ranges::fill(shift_, damping);
    if (solver_.factor(matrix_, shift_)) return true;
  }
  return false;
}

/// Half the gradient.
void RelaxedFit::take_gradient(const RowSum& dual) {
  std::ranges::fill(gradient_, 0);
  for (std::size_t term = 0; term < terms_; ++term) {
    gradient_[term] = 0.5 * (point_[term] < 0 ? dual.values[term].upper() : dual.values[term].lower());
    for (std::size_t k = terms_; k < point_.size(); ++k) {
      const double slope = 0.5 * dual.slope(term, k - terms_).upper();
      gradient_[term] += slope * point_[k];
      gradient_[k] += slope * point_[term];
    }
  }
}

bool RelaxedFit::improve(const RowSum& dual, const Box& coordinates) {
  // A row within its radius adds nothing to the sum, but a little of its weight keeps the step from leaving it.
  map_rows(
      scales_, [](double y) { return y != 0 ? 1 : 0.03; }, multipliers_);
  if (rows_->fit().has_denominator) {
    map_rows(
        scales_, [](double scale, double s) { return scale / std::sqrt(s); }, scales_, squares_);
  }
  differentiate(scales_, true);
  std::ranges::fill(prior_, 0);
  if (!factor(prior_)) return false;
  take_gradient(dual);
  for (std::size_t k = 0; k < point_.size(); ++k) {
    gradient_[k] = coordinates[k].is_point() ? 0 : gradient_[k] / lengths_[k];
    moves_[k] = (coordinates[k] - point_[k]) * lengths_[k];
  }
  solver_.minimize(gradient_, moves_, {}, infinity);

  origin_ = point_;
  const double before = value_;
  for (const double share : {1.0, 0.4, 0.1, 0.01}) {
    for (std::size_t k = 0; k < point_.size(); ++k) {
      const double moved = origin_[k] + share * solver_.point()[k] / lengths_[k];
      if (std::isfinite(moved)) point_[k] = std::clamp(moved, coordinates[k].lower(), coordinates[k].upper());
    }
    evaluate();
    // Near the minimum the value no longer shows progress, but the multipliers still improve.
    if (value_ <= before * (1 + 1e-11)) return true;
  }
  point_ = origin_;
  evaluate();
  return false;
}

bool RelaxedFit::weigh(std::span<const Strip> scales, const Box& coordinates) {
  std::ranges::copy(scales, scales_.begin());
  differentiate(scales, false);
  for (std::size_t k = 0; k < point_.size(); ++k) {
    const double radius = std::max(0.5 * coordinates[k].width(), 1e-100);
    prior_[k] = 1 / (radius * radius);
  }
  return factor(prior_);
}

void RelaxedFit::estimator(std::size_t coordinate, std::span<Strip> weights) {
  const std::size_t size = point_.size();
  weights_.assign(size, 0);
  weights_[coordinate] = 1;
  solver_.solve_factor(weights_);
  for (std::size_t i = size; i-- > 0;) {
    const std::span<const double> row = solver_.factor_row(i);
    weights_[i] /= row[i];
    for (std::size_t j = 0; j < i; ++j) weights_[j] -= row[j] * weights_[i];
    weights_[i] /= lengths_[i];
  }
  jacobian_.combine(weights_, weights);
  map_rows(weights, std::multiplies(), weights, scales_);
  work_ += size * (weights.size() + size) / 6;
}

}  // namespace enclose::fit
