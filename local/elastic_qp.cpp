#include "local/elastic_qp.hpp"

#include <utility>

#include "local/factorizations.hpp"

namespace enclose::local {
namespace {

constexpr double relative_drift = 2e-15;

}  // namespace

bool ElasticQp::solve(const Matrix& factor, std::span<const double> gradient, const SparseMatrix& matrix,
                      std::span<const Row> rows) {
  matrix_ = &matrix;
  rows_ = rows;
  start(factor, gradient);
  int refinements = 0;
  for (std::size_t left = 20 + 5 * (rows.size() + x_.size()); left > 0; --left) {
    if (const std::optional<Active> entering = most_violated()) {
      if (!enter(*entering)) return false;
      continue;
    }
    const double old_drift = drift_;
    refine();
    if (old_drift <= 10 * drift_ || ++refinements == 3) return largest_magnitude(x_) < HUGE_VAL;
  }
  return false;
}

void ElasticQp::start(const Matrix& factor, std::span<const double> gradient) {
  const std::size_t size = gradient.size();
  basis_.reset(size, size);
  triangle_.reset(size, size);
  x_.assign(size, 0.0);
  for (std::size_t k = 0; k < size; ++k) {
    // Column k of the inverse of the transposed factor.
    const std::span<double> column = basis_.column(k).first(k + 1);
    column[k] = 1 / factor(k, k);
    for (std::size_t j = 0; j < k; ++j) {
      if (factor(k, j) == 0) continue;
      add_multiple(-factor(k, j) * column[k], basis_.column(j).first(j + 1), column);
      operations_ += j;
    }
    add_multiple(-dot(column, gradient), column, x_);
  }
  operations_ += 4 * size * size;
  drift_ = relative_drift * largest_magnitude(x_);
  active_.clear();
  states_.assign(rows_.size(), State::inactive);
  multipliers_.assign(rows_.size(), 0.0);
  image_.resize(size);
}

std::optional<ElasticQp::Active> ElasticQp::most_violated() {
  // Rows that were active last time go first, which spares most exchanges.
  constexpr double preference = 1e6;
  std::optional<Active> best;
  double best_score = 0;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (states_[i] != State::inactive) continue;
    const Row& row = rows_[i];
    const double value = matrix_->row_times(i, x_);
    const double multiplier = multipliers_[i];
    const bool at_upper = multiplier > 0 || (multiplier == 0 && value > row.upper);
    const double limit = at_upper ? row.upper : row.lower;
    // A row that pays its full price is wrong only if it is satisfied with room to spare.
    const double miss = (at_upper ? value - limit : limit - value) * (multiplier == 0 ? 1 : -1);
    if (!(miss > row.tolerance + drift_)) continue;
    const bool equality = row.lower == row.upper;
    const double score = equality || row.likely_active ? preference * miss : miss;
    if (score <= best_score) continue;
    best_score = score;
    best = {i, limit, equality || !at_upper ? -row.price : 0, equality || at_upper ? row.price : 0};
  }
  operations_ += 3 * (matrix_->entry_count() + 2 * rows_.size());
  return best;
}

/// Sets the changes of x and of the active multipliers per unit of the row's multiplier, both negated. Returns the
/// squared norm of the part of the row that is independent of the active ones.
double ElasticQp::find_directions(std::size_t row) {
  const std::size_t size = x_.size();
  const std::size_t held = active_.size();
  for (std::size_t k = 0; k < size; ++k) image_[k] = matrix_->row_times(row, basis_.column(k));
  primal_step_.assign(size, 0.0);
  double independent = 0;
  for (std::size_t k = held; k < size; ++k) {
    if (image_[k] == 0) continue;
    independent += image_[k] * image_[k];
    add_multiple(image_[k], basis_.column(k), primal_step_);
    operations_ += 2 * size;
  }
  dual_step_.assign(image_.begin(), image_.begin() + static_cast<std::ptrdiff_t>(held));
  for (std::size_t k = held; k-- > 0;) {
    dual_step_[k] /= triangle_(k, k);
    add_multiple(-dual_step_[k], triangle_.column(k).first(k), dual_step_);
  }
  operations_ += 2 * size * (matrix_->row(row).size() + 4) + held * held / 2;
  constexpr double least_squared_angle = 1e-24;
  return independent > least_squared_angle * dot(image_, image_) ? independent : 0;
}

bool ElasticQp::enter(const Active& entering) {
  constexpr double redundancy = 1e3;
  double& multiplier = multipliers_[entering.row];
  const double sign = matrix_->row_times(entering.row, x_) > entering.limit ? 1 : -1;
  for (bool first = true;; first = false) {
    const double independent = find_directions(entering.row);
    const double miss = std::max(sign * (matrix_->row_times(entering.row, x_) - entering.limit), 0.0);
    if (first && independent == 0 && miss <= redundancy * (rows_[entering.row].tolerance + drift_)) {
      states_[entering.row] = State::redundant;
      return true;
    }
    const double to_limit = independent > 0 ? miss / independent : HUGE_VAL;
    const double to_price = sign > 0 ? entering.most - multiplier : multiplier - entering.least;
    double length = std::min(to_limit, to_price);
    std::optional<std::size_t> blocking;
    const double noise = 1e-13 * largest_magnitude(dual_step_);
    for (std::size_t k = 0; k < active_.size(); ++k) {
      const double rate = -sign * dual_step_[k];
      if (std::abs(rate) <= noise) continue;
      const double room = ((rate > 0 ? active_[k].most : active_[k].least) - multipliers_[active_[k].row]) / rate;
      if (room < length) {
        length = std::max(room, 0.0);
        blocking = k;
      }
    }
    if (!std::isfinite(length)) return false;
    if (independent > 0) add_multiple(-sign * length, primal_step_, x_);
    drift_ = std::max(drift_, relative_drift * largest_magnitude(x_));
    for (std::size_t k = 0; k < active_.size(); ++k) multipliers_[active_[k].row] -= sign * length * dual_step_[k];
    multiplier += sign * length;
    if (blocking) {
      const Active& leaving = active_[*blocking];
      multipliers_[leaving.row] = sign * dual_step_[*blocking] < 0 ? leaving.most : leaving.least;
      drop(*blocking);
      continue;
    }
    if (to_limit <= to_price) {
      add(entering, std::sqrt(independent));
    } else {
      multiplier = sign > 0 ? entering.most : entering.least;
    }
    return true;
  }
}

void ElasticQp::add(const Active& entering, double norm) {
  // A Householder reflection of the free columns turns the row's image into a multiple of the first one.
  const std::size_t held = active_.size();
  const double pivot = image_[held] > 0 ? -norm : norm;
  add_multiple(-pivot, basis_.column(held), primal_step_);
  image_[held] -= pivot;
  const double weight = 1 / (pivot * image_[held]);
  for (std::size_t k = held; k < x_.size(); ++k) {
    if (image_[k] != 0) add_multiple(weight * image_[k], primal_step_, basis_.column(k));
  }
  std::copy_n(image_.begin(), held, triangle_.column(held).begin());
  triangle_(held, held) = pivot;
  active_.push_back(entering);
  states_[entering.row] = State::active;
}

void ElasticQp::drop(std::size_t place) {
  states_[active_[place].row] = State::inactive;
  std::ranges::replace(states_, State::redundant, State::inactive);
  active_.erase(active_.begin() + static_cast<std::ptrdiff_t>(place));
  const std::size_t held = active_.size();
  for (std::size_t k = place; k < held; ++k) {
    std::copy_n(triangle_.column(k + 1).begin(), k + 2, triangle_.column(k).begin());
  }
  for (std::size_t k = place; k < held; ++k) {
    const double norm = std::sqrt(triangle_(k, k) * triangle_(k, k) + triangle_(k + 1, k) * triangle_(k + 1, k));
    const auto rotate = [cosine = triangle_(k, k) / norm, sine = triangle_(k + 1, k) / norm](double& a, double& b) {
      const double first = cosine * a + sine * b;
      b = cosine * b - sine * a;
      a = first;
    };
    for (std::size_t j = k; j < held; ++j) rotate(triangle_(k, j), triangle_(k + 1, j));
    const std::span<double> left = basis_.column(k);
    const std::span<double> right = basis_.column(k + 1);
    for (std::size_t j = 0; j < left.size(); ++j) rotate(left[j], right[j]);
    operations_ += 4 * (x_.size() + held - k);
  }
}

void ElasticQp::add_correction(std::span<double> changes, std::span<double> x) {
  for (std::size_t k = 0; k < active_.size(); ++k) {
    changes[k] = (changes[k] - dot(triangle_.column(k).first(k), changes)) / triangle_(k, k);
    add_multiple(changes[k], basis_.column(k), x);
  }
  operations_ += 2 * active_.size() * x.size();
}

void ElasticQp::refine() {
  dual_step_.clear();
  for (const Active& held : active_) dual_step_.push_back(held.limit - matrix_->row_times(held.row, x_));
  add_correction(dual_step_, x_);
  std::ranges::replace(states_, State::redundant, State::inactive);
  drift_ = relative_drift * std::max(largest_magnitude(x_), drift_);
}

std::uint64_t ElasticQp::take_work() { return std::exchange(operations_, 0) / dense_operations_per_work; }

}  // namespace enclose::local
