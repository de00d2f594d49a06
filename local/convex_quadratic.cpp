#include "local/convex_quadratic.hpp"

#include <algorithm>

namespace enclose {
namespace {

/// Two partial sums halve the chain of additions that wait for each other.
double paired_dot(const double* a, const double* b, std::size_t count) {
  double even = 0;
  double odd = 0;
  for (std::size_t k = 1; k < count; k += 2) {
    even += a[k - 1] * b[k - 1];
    odd += a[k] * b[k];
  }
  return even + odd + (count % 2 == 1 ? a[count - 1] * b[count - 1] : 0.0);
}

}  // namespace

bool ConvexQuadratic::factor(std::span<const double> matrix, std::span<const double> shift) {
  size_ = shift.size();
  factor_.resize(size_ * size_);
  for (std::size_t i = 0; i < size_; ++i) {
    double* row = &factor_[i * size_];
    for (std::size_t j = 0; j < i; ++j)
      row[j] = (matrix[i * size_ + j] - paired_dot(row, &factor_[j * size_], j)) / factor_[j * size_ + j];
    const double diagonal = matrix[i * size_ + i] + shift[i];
    const double pivot = diagonal - paired_dot(row, row, i);
    operations_ += i * (i + 8) / 2;
    if (!(pivot > 1e-13 * diagonal && pivot > 0 && pivot < infinity)) return false;
    row[i] = std::sqrt(pivot);
  }
  return true;
}

void ConvexQuadratic::solve_factor(std::span<double> v) const {
  for (std::size_t i = 0; i < size_; ++i)
    v[i] = (v[i] - paired_dot(&factor_[i * size_], v.data(), i)) / factor_[i * size_ + i];
}

void ConvexQuadratic::recover_point() {
  point_ = image_;
  for (std::size_t i = size_; i-- > 0;) {
    point_[i] /= factor_[i * size_ + i];
    for (std::size_t j = 0; j < i; ++j) point_[j] -= factor_[i * size_ + j] * point_[i];
  }
}

ConvexQuadratic::Side ConvexQuadratic::most_violated(std::span<const Interval> box, std::span<const Row> rows) {
  double largest = 0;
  for (const double coordinate : point_) largest = std::max(largest, std::abs(coordinate));
  Side worst{0, 0, 1e-11 * largest};
  const auto check = [&](std::size_t constraint, double body, double lower, double upper) {
    if (multipliers_[constraint] != 0) return;
    if (body - upper > worst.excess) worst = {constraint, 1, body - upper};
    if (lower - body > worst.excess) worst = {constraint, -1, lower - body};
  };
  for (std::size_t i = 0; i < size_; ++i) check(i, point_[i], box[i].lower(), box[i].upper());
  for (std::size_t j = 0; j < rows.size(); ++j)
    check(size_ + j, paired_dot(rows[j].coefficients.data(), point_.data(), size_), rows[j].lower, rows[j].upper);
  operations_ += size_ * (rows.size() + size_);
  return worst;
}

/// Orthogonalizes normal `count` against the basis before it, and returns the length of what is left.
double ConvexQuadratic::project(std::size_t count) {
  double* rest = &basis_[count * size_];
  double* parts = &triangle_[count * (size_ + 1)];
  std::copy_n(&normals_[count * size_], size_, rest);
  for (std::size_t k = 0; k < count; ++k) {
    parts[k] = paired_dot(&basis_[k * size_], rest, size_);
    for (std::size_t i = 0; i < size_; ++i) rest[i] -= parts[k] * basis_[k * size_ + i];
  }
  operations_ += 2 * (count + 2) * size_;
  parts[count] = std::sqrt(paired_dot(rest, rest, size_));
  for (std::size_t i = 0; i < size_ && parts[count] > 0; ++i) rest[i] /= parts[count];
  return parts[count];
}

void ConvexQuadratic::drop(std::size_t place) {
  multipliers_[active_[place].constraint] = 0;
  std::copy(normals_.data() + (place + 1) * size_, normals_.data() + (active_.size() + 1) * size_,
            normals_.data() + place * size_);
  active_.erase(active_.begin() + static_cast<std::ptrdiff_t>(place));
  weights_.erase(weights_.begin() + static_cast<std::ptrdiff_t>(place));
  for (std::size_t k = place; k < active_.size(); ++k) project(k);
}

bool ConvexQuadratic::enforce(Side side, double enough) {
  for (double weight = 0;;) {
    const std::size_t count = active_.size();
    const double* normal = &normals_[count * size_];
    double length = project(count);
    if (count == size_ || length * length <= 1e-24 * paired_dot(normal, normal, size_)) length = 0;
    // Raising the entering weight by one lowers the active ones by `exchange_`.
    exchange_.assign(&triangle_[count * (size_ + 1)], &triangle_[count * (size_ + 1)] + count);
    double step = length > 0 ? side.excess / (length * length) : infinity;
    std::size_t leaving = count;
    for (std::size_t k = count; k-- > 0;) {
      exchange_[k] /= triangle_[k * (size_ + 1) + k];
      for (std::size_t j = 0; j < k; ++j) exchange_[j] -= exchange_[k] * triangle_[k * (size_ + 1) + j];
      if (exchange_[k] > 0 && weights_[k] < step * exchange_[k]) {
        step = weights_[k] / exchange_[k];
        leaving = k;
      }
    }
    const double ample = 4 * std::max(enough - value_, 0.0) / side.excess;
    const bool is_enough = ample < step || !(step < infinity);
    if (is_enough) step = ample < infinity ? ample : 0;
    value_ += step * (side.excess - 0.5 * step * length * length);
    side.excess -= step * length * length;
    weight += step;
    for (std::size_t k = 0; k < count; ++k) weights_[k] = std::max(weights_[k] - step * exchange_[k], 0.0);
    for (std::size_t i = 0; i < size_; ++i) image_[i] -= step * length * basis_[count * size_ + i];
    if (leaving < count && !is_enough) {
      drop(leaving);
      continue;
    }
    active_.push_back(side);
    weights_.push_back(weight);
    multipliers_[side.constraint] = side.sign;
    return !is_enough;
  }
}

bool ConvexQuadratic::minimize(std::span<const double> gradient, std::span<const Interval> box,
                               std::span<const Row> rows, double enough) {
  image_.assign(gradient.begin(), gradient.end());
  solve_factor(image_);
  for (double& coordinate : image_) coordinate = -coordinate;
  value_ = -0.5 * paired_dot(image_.data(), image_.data(), size_);
  multipliers_.assign(size_ + rows.size(), 0);
  active_.clear();
  weights_.clear();
  normals_.resize((size_ + 1) * size_);
  basis_.resize((size_ + 1) * size_);
  triangle_.resize((size_ + 1) * (size_ + 1));

  bool is_solved = true;
  recover_point();
  for (std::size_t iteration = 0; is_solved && iteration < 4 * size_ + 20; ++iteration) {
    const Side side = most_violated(box, rows);
    if (side.sign == 0) break;
    const std::span<double> normal(&normals_[active_.size() * size_], size_);
    for (std::size_t i = 0; i < size_; ++i) {
      normal[i] = side.sign * (side.constraint < size_ ? double(i == side.constraint)
                                                       : rows[side.constraint - size_].coefficients[i]);
    }
    solve_factor(normal);
    is_solved = enforce(side, enough);
    recover_point();
  }
  for (std::size_t k = 0; k < active_.size(); ++k) multipliers_[active_[k].constraint] = active_[k].sign * weights_[k];
  return is_solved;
}

}  // namespace enclose
