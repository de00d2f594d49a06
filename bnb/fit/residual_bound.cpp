#include "bnb/fit/residual_bound.hpp"

#include "interval/linear_system.hpp"
#include "interval/reverse.hpp"

namespace enclose::fit {

ResidualBound::ResidualBound(const SeparatedFit& fit)
    : fit_(&fit),
      terms_(fit.term_count()),
      rows_(fit),
      relaxed_(rows_, false),
      untied_(rows_, true),
      coordinates_(terms_ + fit.nonlinear.size(), 1),
      multipliers_(fit.blocks()),
      trial_multipliers_(fit.blocks()),
      estimates_(coordinates_.size()),
      reaches_(coordinates_.size()),
      on_n_(fit.blocks()),
      on_s_(fit.blocks()),
      scales_(fit.blocks()),
      sizes_(terms_) {
  constexpr std::size_t most_shared = 4;
  for (std::size_t step = 0; step < fit.nonlinear.size() && shared_steps_.size() < most_shared; ++step) {
    const std::span<const std::uint32_t> users = fit.terms.users(fit.nonlinear[step]);
    if (std::ranges::any_of(users, [&](std::size_t output) { return output % terms_ != users[0] % terms_; }))
      shared_steps_.push_back(step);
  }
}

Interval ResidualBound::factor_of_term(const RowSum& sum, std::size_t term, std::span<const Interval> steps) const {
  Interval factor = sum.values[term];
  for (std::size_t step = 0; step < steps.size(); ++step) {
    if (const Interval slope = sum.slope(term, step); !slope.is_point() || slope.lower() != 0)
      factor += slope * steps[step];
  }
  return factor;
}

Interval ResidualBound::factor_of_step(const RowSum& sum, std::size_t step) const {
  Interval factor = 0;
  for (std::size_t term = 0; term < terms_; ++term) {
    if (const Interval slope = sum.slope(term, step); !slope.is_point() || slope.lower() != 0)
      factor += slope * coordinates_[term];
  }
  return factor;
}

double ResidualBound::least(const RowSum& sum) {
  // The sum is affine in each step, so it is least at a corner; and there each remaining coordinate occurs once.
  double result = infinity;
  corner_.assign(steps().begin(), steps().end());
  for (std::size_t corner = 0; corner < std::size_t{1} << shared_steps_.size(); ++corner) {
    for (std::size_t k = 0; k < shared_steps_.size(); ++k) {
      const Interval side = steps()[shared_steps_[k]];
      if (side.is_bounded()) corner_[shared_steps_[k]] = (corner >> k & 1U) != 0 ? side.upper() : side.lower();
    }
    Interval total = 0;
    for (std::size_t term = 0; term < terms_; ++term) total += coordinates_[term] * factor_of_term(sum, term, corner_);
    result = std::min(result, total.lower());
    work_ += coordinates_.size();
  }
  return result;
}

/// Keeps the part of a coordinate where the sum can lie in `allowed`.
bool ResidualBound::narrow(const RowSum& sum, Interval allowed, std::size_t coordinate) {
  Interval& side = coordinates_[coordinate];
  if (side.is_point()) return true;
  work_ += 2 * coordinates_.size();
  if (coordinate < terms_) {
    for (std::size_t term = 0; term < terms_; ++term) {
      if (term != coordinate) allowed -= coordinates_[term] * factor_of_term(sum, term, steps());
    }
    side = multiply_reverse(allowed, side, factor_of_term(sum, coordinate, steps()));
  } else {
    for (std::size_t k = 0; k < coordinates_.size(); ++k) {
      if (k != coordinate) allowed -= coordinates_[k] * (k < terms_ ? sum.values[k] : factor_of_step(sum, k - terms_));
    }
    side = multiply_reverse(allowed, side, factor_of_step(sum, coordinate - terms_));
  }
  return !side.is_empty();
}

/// Bounds the linear variables whatever their ranges, if their estimates form a diagonally dominant system:
/// the one that is largest beside its reach obeys its own row.
void ResidualBound::enclose_linear() {
  const auto is_free = [&](std::size_t term) { return coordinates_[term].width() > 1e3 * reaches_[term]; };
  double largest = 0;
  for (std::size_t row = 0; row + 1 < terms_; ++row) {
    sizes_[row] = reaches_[row] / factor_of_term(estimates_[row], row, steps()).mignitude();
    if (!(sizes_[row] > 0 && sizes_[row] < infinity) || !is_free(row)) sizes_[row] = 0;
  }
  sizes_.back() = 0;
  for (std::size_t row = 0; row + 1 < terms_; ++row) {
    if (sizes_[row] == 0) continue;
    Interval known(-reaches_[row], reaches_[row]);
    double margin = 0;
    for (std::size_t term = 0; term < terms_; ++term) {
      const Interval factor = factor_of_term(estimates_[row], term, steps());
      if (sizes_[term] == 0) {
        known += factor * coordinates_[term];
      } else {
        margin = add_down(margin, mul_down(term == row ? factor.mignitude() : -factor.magnitude(), sizes_[term]));
      }
    }
    if (!(margin > 0)) return;
    largest = std::max(largest, div_up(known.magnitude(), margin));
  }
  for (std::size_t term = 0; term + 1 < terms_; ++term) {
    const double reach = mul_up(largest, sizes_[term]);
    const Interval kept = intersect(coordinates_[term], Interval(-reach, reach));
    if (sizes_[term] > 0 && !kept.is_empty()) coordinates_[term] = kept;
  }
}

/// The bound from the multipliers of `relaxed`, which it leaves in `trial_multipliers_`.
double ResidualBound::certify(const RelaxedFit& relaxed, RowSum& dual) {
  std::ranges::copy(relaxed.multipliers(), trial_multipliers_.begin());
  rows_.restrict(trial_multipliers_);
  map_rows(
      on_n_, [](double y) { return 2 * y; }, trial_multipliers_);
  map_rows(
      on_s_, [](double y) { return -y * y; }, trial_multipliers_);
  rows_.sum(on_n_, on_s_, dual);
  return least(dual);
}

/// Whether a bound exceeds the ceiling. If `is_whole_box`, the best one is kept, and is sought below the ceiling too.
bool ResidualBound::refute(RelaxedFit& relaxed, RowSum& dual, double ceiling, bool is_whole_box) {
  constexpr int most_steps = 20;
  double last_value = infinity;
  double last_bound = -infinity;
  for (int step = 0;; ++step) {
    const double bound = certify(relaxed, dual);
    if (bound > ceiling) return true;
    if (is_whole_box && bound > bound_) {
      bound_ = bound;
      multipliers_ = trial_multipliers_;
    }
    // No bound can exceed the relaxed value, so one that is near it beside the ceiling is as good as any.
    const double value = relaxed.value();
    const double room = std::min(ceiling - value, 1e300);
    if (room > 0 && (!is_whole_box || value - bound_ < (step > 0 ? 0.3 : 0.01) * room)) return false;
    const bool has_stalled =
        last_value - value < 0.01 * std::abs(room) && !(std::abs(bound - last_bound) > 0.2 * (value - bound));
    if (has_stalled || step == most_steps) return false;
    last_value = value;
    last_bound = bound;
    if (relaxed.is_flat()) {
      std::ranges::fill(on_s_, Strip());
      rows_.sum(on_n_, on_s_, flat_dual_);
    }
    if (!relaxed.improve(relaxed.is_flat() ? flat_dual_ : dual)) return false;
  }
}

/// The a_k whose unknown sign costs the bound most.
std::optional<std::size_t> ResidualBound::costliest_sign(const RowSum& dual) const {
  std::optional<std::size_t> costliest;
  double largest = 0;
  for (std::size_t term = 0; term + 1 < terms_; ++term) {
    const Interval side = coordinates_[term];
    if (!side.contains_in_interior(0) || fit_->terms.variables(term).empty()) continue;
    const double cost = factor_of_term(dual, term, steps()).width() * side.width();
    if (cost > largest) std::tie(largest, costliest) = std::pair(cost, term);
  }
  return costliest;
}

/// Tries to refute the two signs of one a_k apart, and those of `depth` - 1 more in turn.
/// The radius of a term counts with |a_k|, so the relaxation is convex only where a_k has one sign.
bool ResidualBound::refute_by_signs(const RowSum& dual, double ceiling, int depth) {
  const std::optional<std::size_t> term = costliest_sign(dual);
  if (!term || depth == 0) return false;
  const Interval side = coordinates_[*term];
  const double sign = relaxed_.point()[*term] < 0 ? -1 : 1;
  const bool is_refuted = std::ranges::all_of(std::array{sign, -sign}, [&](double half) {
    coordinates_[*term] = intersect(side, half * Interval::nonnegative());
    untied_.start(coordinates_, relaxed_, false);
    return refute(untied_, untied_dual_, ceiling, false) ||
           (untied_.value() > ceiling && refute_by_signs(untied_dual_, ceiling, depth - 1));
  });
  coordinates_[*term] = side;
  return is_refuted;
}

bool ResidualBound::refute(double ceiling, bool is_new_centre) {
  relaxed_.start(coordinates_, relaxed_, is_new_centre);
  if (refute(relaxed_, dual_, ceiling, true)) return true;
  if (!(relaxed_.value() > ceiling)) return false;
  constexpr int most_signs = 4;
  if (costliest_sign(dual_)) return refute_by_signs(dual_, ceiling, most_signs);
  if (shared_steps_.empty()) return false;
  untied_.start(coordinates_, relaxed_, false);
  return refute(untied_, untied_dual_, ceiling, false);
}

bool ResidualBound::estimate() {
  // Rows with large radii get small weights.
  for (std::size_t term = 0; term < terms_; ++term)
    sizes_[term] = std::min(coordinates_[term].magnitude(), 1 + 10 * std::abs(relaxed_.point()[term]));
  rows_.numerators.radii.combine(sizes_, scales_);
  const double room = radius_ * radius_ + 1e-200;
  const double count = 0.5 * static_cast<double>(fit_->rows);
  map_rows(
      scales_, [&](double radius, double square) { return 1 / std::sqrt(room * square + count * radius * radius); },
      scales_, rows_.largest_square);
  if (!relaxed_.weigh(scales_, coordinates_)) return false;
  for (std::size_t k = 0; k < coordinates_.size(); ++k) {
    if (k + 1 == terms_) continue;
    relaxed_.estimator(k, on_n_);
    rows_.restrict(on_n_);
    map_rows(
        on_s_, [](double u, double y) { return -u * y; }, on_n_, multipliers_);
    rows_.sum(on_n_, on_s_, estimates_[k]);
    // By Cauchy and Schwarz, the sum of u (n - y s) is at most the radius times the root of the sum of u^2 s.
    map_rows(on_s_, std::multiplies(), on_n_, rows_.largest_square);
    const double length = add_up(mul_up(dot(on_n_, on_s_), 1 + rows_.rounding()), underflow_error);
    reaches_[k] = mul_up(radius_, sqrt_up(length));
  }
  return true;
}

bool ResidualBound::contract(double ceiling) {
  radius_ = sqrt_up(sub_up(ceiling, bound_));
  if (!(radius_ < infinity)) return true;
  for (std::size_t k = 0; k < coordinates_.size(); ++k) {
    if (!narrow(dual_, Interval(-infinity, ceiling), k)) return false;
  }
  if (!estimate()) return true;
  enclose_linear();
  constexpr int most_sweeps = 4;
  bool has_gained = true;
  for (int sweep = 0; sweep < most_sweeps && has_gained; ++sweep) {
    has_gained = false;
    for (std::size_t k = 0; k < coordinates_.size(); ++k) {
      const double width = coordinates_[k].width();
      if (!narrow(estimates_[k], Interval(-reaches_[k], reaches_[k]), k)) return false;
      has_gained = has_gained || coordinates_[k].width() < 0.6 * width;
    }
  }
  return true;
}

double ResidualBound::bound(Box& box, double ceiling, std::span<const IntervalLanes> denominators) {
  rows_.expand(box, denominators);
  for (std::size_t term = 0; term + 1 < terms_; ++term) coordinates_[term] = box[fit_->linear[term]];
  for (std::size_t step = 0; step < fit_->nonlinear.size(); ++step)
    coordinates_[terms_ + step] = box[fit_->nonlinear[step]] - rows_.centre()[step];
  bound_ = 0;
  std::ranges::fill(multipliers_, Strip());

  constexpr int most_rounds = 3;
  for (int round = 0; round < most_rounds; ++round) {
    before_ = coordinates_;
    if (refute(ceiling, round == 0) || !contract(ceiling)) return infinity;
    // Another round pays where wide ranges kept the bound below what the relaxation promises.
    const bool falls_short = relaxed_.value() - bound_ > 0.5 * (ceiling - bound_);
    if (!falls_short || std::ranges::equal(coordinates_, before_, [](Interval now, Interval then) {
          return now.width() >= 0.7 * then.width();
        }))
      break;
  }

  for (std::size_t term = 0; term + 1 < terms_; ++term) box[fit_->linear[term]] = coordinates_[term];
  for (std::size_t step = 0; step < fit_->nonlinear.size(); ++step) {
    Interval& side = box[fit_->nonlinear[step]];
    side = intersect(side, steps()[step] + rows_.centre()[step]);
    if (side.is_empty()) return infinity;
  }
  return bound_;
}

void ResidualBound::narrow_residuals(std::span<const IntervalLanes> denominators,
                                     std::span<IntervalLanes> residuals) const {
  // r^2 = 2 y n - y^2 q^2 + (r - y q)^2 and q^2 <= s, so no r is further from y q than the radius.
  const IntervalLanes ball(Interval(-radius_, radius_));
  for (std::size_t block = 0; block < residuals.size(); ++block) {
    IntervalLanes y(Interval::entire());
    for (std::size_t lane = 0; lane < fit_->rows_in(block); ++lane) y.set(lane, multipliers_[block].lanes[lane]);
    residuals[block] = lanes::intersect(residuals[block], y * denominators[block] + ball);
  }
}

void ResidualBound::propose(std::span<double> point) const {
  for (std::size_t term = 0; term + 1 < terms_; ++term) point[fit_->linear[term]] = relaxed_.point()[term];
  for (std::size_t step = 0; step < fit_->nonlinear.size(); ++step)
    point[fit_->nonlinear[step]] = rows_.centre()[step] + relaxed_.point()[terms_ + step];
}

}  // namespace enclose::fit
