#include "bnb/contract/quadratic_model.hpp"

#include "interval/functions.hpp"
#include "interval/reverse.hpp"

namespace enclose {
namespace {

Interval enclosed_dot(std::span<const double> a, std::span<const double> b) {
  double upper = 0;
  double negated_lower = 0;
  for (std::size_t k = 0; k < std::min(a.size(), b.size()); ++k) {
    upper = add_up(upper, mul_up(a[k], b[k]));
    negated_lower = add_up(negated_lower, mul_up(-a[k], b[k]));
  }
  return {-negated_lower, upper};
}

/// The least of slope * t + bend * t^2 over `range`.
double least_of_parabola(Interval slope, double bend, Interval range) {
  const auto at = [&](double t) {
    const Interval end = Interval(t, t);
    return (end * (slope + bend * end)).lower();
  };
  const double at_ends = std::min(at(range.lower()), at(range.upper()));
  if (!(bend > 0) || !overlap(-slope / (2.0 * Interval(bend)), range)) return at_ends;
  return std::min(at_ends, (-square(slope) / (4.0 * Interval(bend))).lower());
}

/// The part of `range` where slope * t + bend * t^2 can be at most `ceiling`.
Interval below_ceiling(Interval slope, double bend, double ceiling, Interval range) {
  const Interval allowed(-infinity, ceiling);
  range = multiply_reverse(allowed - bend * square(range), range, slope);
  if (bend == 0 || range.is_empty()) return range;
  const Interval half = slope / (2.0 * Interval(bend));
  return intersect(range, square_reverse(allowed / bend + square(half), range + half) - half);
}

}  // namespace

void QuadraticModel::add_linear(double weight, std::span<const double> row, double end) {
  constant -= Interval(weight) * end;
  for (std::size_t i = 0; i < size(); ++i) {
    if (row[i] != 0) gradient[i] += Interval(weight) * row[i];
  }
}

void QuadraticModel::add_penalty(double weight, std::span<const double> row, double middle, double radius) {
  constant += weight * (square(Interval(middle)) - square(Interval(radius)));
  for (std::size_t i = 0; i < size(); ++i) {
    if (row[i] == 0) continue;
    const Interval scaled = 2.0 * Interval(weight) * row[i];
    gradient[i] -= scaled * middle;
    for (std::size_t j = 0; j <= i; ++j) {
      if (row[j] != 0) at(i, j) += scaled * row[j];
    }
  }
}

bool QuadraticModel::make_thin() {
  // An error e in an entry off the diagonal adds e t_i t_j >= -|e| (t_i^2 + t_j^2) / 2.
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (at(i, j).is_point()) continue;
      if (!at(i, j).is_bounded()) return false;
      const double middle = at(i, j).midpoint();
      const double error = (at(i, j) - middle).magnitude();
      at(i, j) = middle;
      at(i, i) -= error;
      at(j, j) -= error;
    }
  }
  for (std::size_t i = 0; i < size(); ++i) {
    at(i, i) = at(i, i).lower();
    if (!at(i, i).is_bounded() || !gradient[i].is_bounded()) return false;
  }
  return constant.is_bounded();
}

double QuadraticCertificate::lower_bound(const QuadraticModel& model, const ConvexQuadratic& solver,
                                         std::span<const Interval> box) {
  const std::size_t size = model.size();
  image_.assign(size, 0);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j <= i; ++j) image_[j] += solver.factor_row(i)[j] * solver.point()[i];
  }
  if (!std::ranges::all_of(image_, [](double y) { return std::abs(y) < 1e150; })) return bound_ = -infinity;

  linear_.resize(size);
  diagonal_.resize(size);
  direction_.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    const std::span<const double> row = solver.factor_row(i);
    const Interval length_squared = enclosed_dot(row, row);
    linear_[i] = model.gradient[i] + enclosed_dot(row, image_);
    diagonal_[i] = (model.at(i, i) - length_squared).lower();
    direction_[i] = std::sqrt(length_squared.upper());
    for (std::size_t j = 0; j < i; ++j) {
      // 2 |t_i t_j| <= w t_i^2 + t_j^2 / w for any w > 0; this one keeps the error small beside each diagonal entry.
      const double error = (model.at(i, j) - enclosed_dot(row, solver.factor_row(j))).magnitude();
      diagonal_[i] = sub_down(diagonal_[i], mul_up(error, div_up(direction_[i], direction_[j])));
      diagonal_[j] = sub_down(diagonal_[j], mul_up(error, div_up(direction_[j], direction_[i])));
    }
  }
  bound_ = (model.constant - 0.5 * enclosed_dot(image_, image_)).lower();
  least_.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    diagonal_[i] = mul_down(0.5, diagonal_[i]);
    if (!std::isfinite(diagonal_[i])) return bound_ = -infinity;
    least_[i] = least_of_parabola(linear_[i], diagonal_[i], box[i]);
    bound_ = add_down(bound_, least_[i]);
  }
  if (std::isnan(bound_)) bound_ = -infinity;
  return bound_;
}

void QuadraticCertificate::contract(const ConvexQuadratic& solver, double ceiling, Box& box) {
  // No part of q can exceed its least value by more than this.
  const double room = sub_up(ceiling, bound_);
  if (!(room >= 0 && room < infinity)) return;
  for (std::size_t i = 0; i < box.size(); ++i) {
    box[i] = below_ceiling(linear_[i], diagonal_[i], add_up(least_[i], room), box[i]);
    if (box[i].is_empty()) return;
  }
  contract_by_ellipsoid(solver, sqrt_up(mul_up(2, room)), box);
}

void QuadraticCertificate::contract_by_ellipsoid(const ConvexQuadratic& solver, double radius, Box& box) {
  for (std::size_t i = 0; i < box.size(); ++i) {
    std::ranges::fill(direction_, 0);
    direction_[i] = 1;
    solver.solve_factor(direction_);
    // For any z: t_i = z . (L't - y) + z . y + (e_i - L z) . t, and |L't - y| <= radius.
    const double reach = mul_up(radius, sqrt_up(enclosed_dot(direction_, direction_).upper()));
    if (!(reach < box[i].width())) continue;
    Interval range = enclosed_dot(direction_, image_) + Interval(-reach, reach);
    for (std::size_t j = i; j < box.size(); ++j)
      range += ((j == i ? 1.0 : 0.0) - enclosed_dot(solver.factor_row(j), direction_)) * box[j];
    box[i] = intersect(box[i], range);
    if (box[i].is_empty()) return;
  }
}

}  // namespace enclose
