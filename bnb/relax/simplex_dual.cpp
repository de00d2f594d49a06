// The dual simplex method, with Devex pricing and a bound-flipping Harris ratio test.

#include <algorithm>
#include <cmath>

#include "bnb/relax/simplex.hpp"

namespace enclose::relax {
namespace {

constexpr double huge = std::numeric_limits<double>::infinity();

Side opposite(Side side) { return side == Side::lower ? Side::upper : Side::lower; }

/// Small, and different for each constraint, which breaks the ties between the many zero duals.
double perturbation(Index constraint) { return 1e-8 * (1 + static_cast<double>(constraint * 2654435761U) * 0x1p-32); }

}  // namespace

/// Flips the bounds that are near, and shifts the cost of the rest.
void Simplex::make_dual_feasible() {
  constexpr double widest_flip = 100;
  for (const Index constraint : binding_) {
    Side& side = sides_[constraint];
    double& dual = duals_[constraint];
    if (side == Side::loose) {
      dual = 0;
    } else if (!is_fixed(constraint)) {
      if (static_cast<double>(side) * dual < -1e-7 && width(constraint) <= widest_flip) side = opposite(side);
      const auto sign = static_cast<double>(side);
      dual = sign * std::max(sign * dual, perturbation(constraint));
    }
  }
  operations_ += 4 * std::size_t{column_count_};
}

Index Simplex::most_violated() {
  const auto violation = [&](Index k) { return std::max(lower_[k] - values_[k], values_[k] - upper_[k]); };
  if (preferred_ != none && sides_[preferred_] == Side::slack && violation(preferred_) > 1e-6) return preferred_;
  Index best = none;
  double best_merit = 0;
  const Index count = constraint_count();
  for (Index constraint = 0; constraint < count; ++constraint) {
    const double amount = violation(constraint);
    if (amount > primal_tolerance && amount * amount > best_merit * weights_[constraint] &&
        sides_[constraint] == Side::slack) {
      best = constraint;
      best_merit = amount * amount / weights_[constraint];
    }
  }
  operations_ += 2 * std::size_t{count};
  return best;
}

/// The position that leaves, or `none` if the dual is unbounded. Lists the positions that flip on the way.
Index Simplex::dual_ratio_test(double sign, double violation) {
  breakpoints_.clear();
  flips_.clear();
  for (Index position = 0; position < column_count_; ++position) {
    const double rate = sign * transformed_[position];
    if (std::abs(rate) < pivot_tolerance) continue;
    const Index constraint = binding_[position];
    if (sides_[constraint] == Side::loose) {
      breakpoints_.push_back({position, 0, std::abs(rate)});
    } else if (const auto side = static_cast<double>(sides_[constraint]); side * rate > 0 && !is_fixed(constraint)) {
      breakpoints_.push_back({position, std::max(side * duals_[constraint], 0.0), side * rate});
    }
  }
  operations_ += 2 * std::size_t{column_count_};
  while (!breakpoints_.empty()) {
    double limit = huge;
    for (const Breakpoint& point : breakpoints_) limit = std::min(limit, (point.room + dual_tolerance) / point.rate);
    Breakpoint best{none, 0, 0};
    std::size_t kept = 0;
    const std::size_t earlier_flips = flips_.size();
    for (const Breakpoint& point : breakpoints_) {
      if (point.room > limit * point.rate * (1 + 1e-14)) {
        breakpoints_[kept++] = point;
        continue;
      }
      const Index constraint = binding_[point.position];
      violation -= sides_[constraint] == Side::loose ? huge : point.rate * width(constraint);
      flips_.push_back(point.position);
      if (point.rate > best.rate) best = point;
    }
    operations_ += 4 * breakpoints_.size();
    if (!(violation > primal_tolerance) || best.position == none) {
      flips_.resize(earlier_flips);
      return best.position;
    }
    breakpoints_.resize(kept);
  }
  return none;
}

void Simplex::apply_flips() {
  if (flips_.empty()) return;
  for (const Index position : flips_) {
    const Index constraint = binding_[position];
    direction_[position] = static_cast<double>(sides_[constraint]) * width(constraint);
    sides_[constraint] = opposite(sides_[constraint]);
  }
  compute_rates();
  move(1);
}

void Simplex::update_weights(Index position, Index entering) {
  const double pivot = transformed_[position];
  const double scale = weights_[entering] / (pivot * pivot);
  for (const Index k : moving_) weights_[k] = std::max(weights_[k], rates_[k] * rates_[k] * scale);
  weights_[binding_[position]] = std::max(scale, 1.0);
}

LpStatus Simplex::run_dual(int& pivots_left) {
  weights_.assign(constraint_count(), 1);
  for (;; --pivots_left) {
    const Index entering = most_violated();
    if (entering == none) return LpStatus::optimal;
    if (must_stop(pivots_left)) return LpStatus::unfinished;
    const Side side = values_[entering] < lower_[entering] ? Side::lower : Side::upper;
    const auto sign = static_cast<double>(side);
    const double target = side == Side::lower ? lower_[entering] : upper_[entering];
    transform(entering);
    const Index position = dual_ratio_test(sign, sign * (target - values_[entering]));
    if (position == none) {
      std::ranges::fill(duals_, 0);
      duals_[entering] = sign;
      for (Index k = 0; k < column_count_; ++k) duals_[binding_[k]] = -sign * transformed_[k];
      return LpStatus::infeasible;
    }
    apply_flips();
    direction_[position] = 1;
    compute_rates();
    move((target - values_[entering]) / transformed_[position]);
    update_weights(position, entering);
    // The Harris test lets a dual stray past zero; a step backward would spread the error.
    if (double& dual = duals_[binding_[position]]; sign * dual * transformed_[position] < 0) dual = 0;
    exchange(position, entering, side);
  }
}

}  // namespace enclose::relax
