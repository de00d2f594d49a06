// The primal simplex method, with a Harris ratio test.

#include <algorithm>
#include <cmath>

#include "bnb/relax/simplex.hpp"

namespace enclose::relax {

/// The position of the binding constraint whose dual has the wrong sign by most.
Index Simplex::most_profitable() {
  Index best = none;
  double best_profit = dual_tolerance;
  for (Index position = 0; position < column_count_; ++position) {
    const Index constraint = binding_[position];
    const double dual = duals_[constraint];
    const Side side = sides_[constraint];
    const double profit = side == Side::loose ? std::abs(dual) : -static_cast<double>(side) * dual;
    if (profit > best_profit && !is_fixed(constraint)) {
      best = position;
      best_profit = profit;
    }
  }
  operations_ += 3 * std::size_t{column_count_};
  return best;
}

Simplex::Block Simplex::primal_ratio_test() {
  double limit = std::numeric_limits<double>::infinity();
  breakpoints_.clear();
  for (const Index constraint : moving_) {
    const double rate = std::abs(rates_[constraint]);
    if (rate < pivot_tolerance || sides_[constraint] != Side::slack) continue;
    const double value = values_[constraint];
    const double room = std::max(rates_[constraint] > 0 ? upper_[constraint] - value : value - lower_[constraint], 0.0);
    if (!(room < limit * rate)) continue;
    limit = std::min(limit, (room + primal_tolerance) / rate);
    breakpoints_.push_back({constraint, room, rate});
  }
  Breakpoint best{none, std::numeric_limits<double>::infinity(), 0};
  for (const Breakpoint& point : breakpoints_) {
    if (point.room <= limit * point.rate * (1 + 1e-14) && point.rate > best.rate) best = point;
  }
  operations_ += 4 * moving_.size();
  return {best.position, best.position == none ? best.room : best.room / best.rate};
}

LpStatus Simplex::run_primal(int& pivots_left) {
  for (;; --pivots_left) {
    const Index position = most_profitable();
    if (position == none) return LpStatus::optimal;
    if (must_stop(pivots_left)) return LpStatus::unfinished;
    const Index leaving = binding_[position];
    const bool rises = duals_[leaving] < 0;
    direction_[position] = rises ? 1 : -1;
    compute_rates();
    const auto [entering, step] = primal_ratio_test();
    const double own_room = rises ? upper_[leaving] - binding_value(leaving) : binding_value(leaving) - lower_[leaving];
    if (std::isinf(own_room) && entering == none) {
      move(10);
      return LpStatus::unbounded;
    }
    move(std::min(step, own_room));
    if (own_room <= step) {
      sides_[leaving] = rises ? Side::upper : Side::lower;
      continue;
    }
    transform(entering);
    // The pivot is known from its row and from its column; where they disagree, the factors have decayed.
    if (!(std::abs(transformed_[position]) > 0.5 * std::abs(rates_[entering]))) {
      factored_ = false;
      return LpStatus::unfinished;
    }
    exchange(position, entering, rates_[entering] > 0 ? Side::upper : Side::lower);
  }
}

}  // namespace enclose::relax
