#include "bnb/fit/relaxed_fit.hpp"

#include <set>

namespace enclose::fit {

std::vector<RelaxedFit::Step> RelaxedFit::steps_of(const LinearizedRows& rows, bool unties) {
  std::vector<std::set<std::size_t>> users(rows.fit().nonlinear.size());
  for (const AffineRows* part : {&rows.numerators, &rows.denominators}) {
    for (const AffineRows::Entry& entry : part->entries) {
      if (entry.is_slope()) users[entry.step].insert(entry.term);
    }
  }
  std::vector<Step> steps;
  for (std::size_t index = 0; index < users.size(); ++index) {
    if (users[index].size() == 1 || unties) {
      for (const std::size_t term : users[index]) steps.push_back({index, term});
    } else {
      steps.push_back({index});
    }
  }
  return steps;
}

RelaxedFit::RelaxedFit(const LinearizedRows& rows, bool unties)
    : rows_(&rows),
      terms_(rows.fit().term_count()),
      steps_(steps_of(rows, unties)),
      coordinates_of_(terms_ * rows.fit().nonlinear.size()),
      point_(terms_ + steps_.size()),
      box_(point_.size()),
      signs_(terms_),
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
      moves_(point_.size()),
      cone_coefficients_(2 * steps_.size() * point_.size()) {
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    for (std::size_t term = 0; term < terms_; ++term) {
      if (steps_[k].owner.value_or(term) == term) coordinates_of_[steps_[k].index * terms_ + term] = terms_ + k;
    }
  }
}

void RelaxedFit::evaluate(const AffineRows& rows, std::span<Strip> values, std::span<Strip> radii) {
  weights_.clear();
  for (const AffineRows::Entry& entry : rows.entries)
    weights_.push_back(point_[entry.term] * (entry.is_slope() ? point_[coordinate_of(entry)] : 1));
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
        [](double q, double radius, double slope, double offset) {
          return slope * q + std::abs(slope) * radius + offset;
        },
        first_scratch_, second_scratch_, rows_->chord_slope, rows_->chord_offset);
    map_rows(
        first_scratch_, [](double s, double largest) { return s > 0.02 * largest && s < 2 * largest ? 0.0 : 1.0; },
        squares_, rows_->largest_square);
    is_flat_ = dot(first_scratch_, rows_->usable) > 0;
    map_rows(
        squares_, [&](double s, double largest, double is_usable) { return is_flat_ || is_usable == 0 ? largest : s; },
        squares_, rows_->largest_square, rows_->usable);
  }
  map_rows(
      first_scratch_, [](double n, double radius) { return std::copysign(std::max(0.0, std::abs(n) - radius), n); },
      numerators_, radii_);
  map_rows(multipliers_, std::divides(), first_scratch_, squares_);
  value_ = dot(first_scratch_, multipliers_);
}

void RelaxedFit::start(const Box& coordinates, const RelaxedFit& from, bool is_new_centre) {
  for (std::size_t k = 0; k < point_.size(); ++k) {
    const std::size_t source = k < terms_ ? k : terms_ + steps_[k - terms_].index;
    const bool forgets = (is_new_centre && k >= terms_) || !(std::abs(from.point_[source]) < 1e50);
    box_[k] = coordinates[source];
    point_[k] = std::clamp(forgets ? 0 : from.point_[source], box_[k].lower(), box_[k].upper());
  }
  evaluate();
}

void RelaxedFit::add_slopes(const AffineRows& rows, double sign, std::span<const Strip> scales, bool by_products) {
  for (std::size_t k = 0; k < rows.entries.size(); ++k) {
    const AffineRows::Entry entry = rows.entries[k];
    const auto add = [&](double weight, std::size_t coordinate) {
      if (weight != 0 && coordinate + 1 != terms_)
        add_products(sign * weight, scales, rows.coefficients[k], jacobian_[coordinate]);
    };
    if (!entry.is_slope()) {
      add(1, entry.term);
    } else if (const std::size_t step = coordinate_of(entry); by_products && steps_[step - terms_].owner) {
      add(1, step);
    } else {
      add(point_[step], entry.term);
      add(point_[entry.term], step);
    }
  }
  work_ += (rows.entries.size() + terms_) * scales.size() / 2;
}

/// The derivatives of n - y s, for fixed multipliers y.
void RelaxedFit::differentiate(std::span<const Strip> scales, bool is_for_move) {
  for (std::size_t k = 0; k < point_.size(); ++k) std::ranges::fill(jacobian_[k], Strip());
  add_slopes(rows_->numerators, 1, scales, is_for_move);
  if (rows_->fit().has_denominator && !is_flat_) {
    map_rows(
        first_scratch_, [](double scale, double y, double slope) { return scale * y * slope; }, scales, multipliers_,
        rows_->chord_slope);
    add_slopes(rows_->denominators, -1, first_scratch_, is_for_move);
  }
  if (!is_for_move) return;
  map_rows(
      first_scratch_, [](double scale, double y) { return std::copysign(scale, y); }, scales, multipliers_);
  for (std::size_t term = 0; term + 1 < terms_; ++term)
    add_products(-signs_[term], first_scratch_, rows_->numerators.radii[term], jacobian_[term]);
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

void RelaxedFit::choose_signs(const RowSum& dual) {
  for (std::size_t term = 0; term < terms_; ++term) {
    const bool rises = box_[term].upper() > 0 && (box_[term].lower() >= 0 || dual.values[term].midpoint() < 0);
    signs_[term] = point_[term] > 0 || (point_[term] == 0 && rises) ? 1 : -1;
  }
}

/// Half the gradient.
void RelaxedFit::take_gradient(const RowSum& dual) {
  std::ranges::fill(gradient_, 0);
  for (std::size_t term = 0; term < terms_; ++term) {
    gradient_[term] = 0.5 * (signs_[term] < 0 ? dual.values[term].upper() : dual.values[term].lower());
    for (std::size_t k = terms_; k < point_.size(); ++k) {
      const Step& step = steps_[k - terms_];
      const double slope = 0.5 * dual.slope(term, step.index).upper();
      if (!step.owner) {
        gradient_[term] += slope * point_[k];
        gradient_[k] += slope * point_[term];
      } else if (step.owner == term) {
        gradient_[k] = slope;
      }
    }
  }
  for (std::size_t k = 0; k < point_.size(); ++k) gradient_[k] = box_[k].is_point() ? 0 : gradient_[k] / lengths_[k];
}

/// While a_k keeps its sign, its product with a step lies between those with the ends of the step's range.
void RelaxedFit::limit_moves() {
  const std::size_t size = point_.size();
  for (std::size_t k = 0; k < size; ++k) moves_[k] = (box_[k] - point_[k]) * lengths_[k];
  cones_.clear();
  for (std::size_t k = terms_; k < size; ++k) {
    const std::size_t term = steps_[k - terms_].owner.value_or(terms_ - 1);
    if (term + 1 == terms_ || !box_[k].is_bounded()) continue;
    const Interval same_sign = signs_[term] * Interval::nonnegative();
    moves_[term] = (intersect(box_[term], same_sign) - point_[term]) * lengths_[term];
    moves_[k] = Interval::entire();
    for (const double side : {-1.0, 1.0}) {
      const double end = side < 0 ? box_[k].lower() : box_[k].upper();
      const double scale = side * signs_[term] / std::hypot(1 / lengths_[k], end / lengths_[term]);
      const std::span<double> row(&cone_coefficients_[cones_.size() * size], size);
      std::ranges::fill(row, 0);
      row[k] = scale / lengths_[k];
      row[term] = -scale * end / lengths_[term];
      cones_.push_back({row, -infinity, scale * point_[term] * (end - point_[k])});
    }
  }
}

void RelaxedFit::move(double share) {
  for (std::size_t k = 0; k < point_.size(); ++k) {
    const double change = share * solver_.point()[k] / lengths_[k];
    const std::optional<std::size_t> owner = k < terms_ ? std::nullopt : steps_[k - terms_].owner;
    const double moved = owner ? (origin_[*owner] * origin_[k] + change) / point_[*owner] : origin_[k] + change;
    if (std::isfinite(moved)) point_[k] = std::clamp(moved, box_[k].lower(), box_[k].upper());
    // A move that ends at zero must not leave a trace of the old sign.
    if (k < terms_ && std::abs(point_[k]) < 1e-12 * std::abs(origin_[k]) && box_[k].contains(0.0)) point_[k] = 0;
  }
  evaluate();
}

bool RelaxedFit::improve(const RowSum& dual) {
  // A row within its radius adds nothing to the sum, but a little of its weight keeps the step from leaving it.
  map_rows(
      scales_, [](double y) { return y != 0 ? 1 : 0.03; }, multipliers_);
  if (rows_->fit().has_denominator) {
    map_rows(
        scales_, [](double scale, double s) { return scale / std::sqrt(s); }, scales_, squares_);
  }
  choose_signs(dual);
  differentiate(scales_, true);
  std::ranges::fill(prior_, 0);
  if (!factor(prior_)) return false;
  take_gradient(dual);
  limit_moves();
  solver_.minimize(gradient_, moves_, cones_, infinity);

  origin_ = point_;
  const double before = value_;
  for (const double share : {1.0, 0.4, 0.1, 0.01}) {
    move(share);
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
