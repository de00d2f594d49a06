#include "bnb/relax/dual_bound.hpp"

#include "model/evaluator.hpp"

namespace enclose::relax {

void DualBound::start(const IntervalRows& lp, const Form& cost) {
  residuals_.assign(lp.ranges.size(), 0.0);
  for (const auto& [column, weight] : cost.terms) residuals_[column] += weight;
  work_ += cost.terms.size() / 2 + lp.ranges.size() / 4;
}

double DualBound::finish(const IntervalRows& lp, double total) {
  for (std::size_t column = 0; column < residuals_.size(); ++column) {
    if (is_zero(residuals_[column])) continue;
    total = add_down(total, (residuals_[column] * lp.ranges[column]).lower());
    ++work_;
  }
  return total < infinity ? total : -infinity;
}

double DualBound::prove(const IntervalRows& lp, const Form& cost, std::span<const Entry<double>> multipliers) {
  start(lp, cost);
  double total = cost.constant.lower();
  for (const auto& [row, multiplier] : multipliers) {
    if (multiplier == 0) continue;
    total = add_down(total, times(multiplier, lp.limits[row]).lower());
    for (const auto& [column, weight] : lp.rows[row]) residuals_[column] -= times(multiplier, weight);
    work_ += lp.rows[row].size() / 2 + 1;
  }
  return finish(lp, total);
}

/// Gaussian elimination in intervals. An equation without a pivot is left unsolved.
void DualBound::eliminate(std::size_t equations, std::span<const Entry<double>> multipliers, const IntervalRows& lp) {
  const std::size_t stride = multipliers.size() + 1;
  pivots_.assign(equations, none);
  for (std::size_t equation = 0; equation < equations; ++equation) {
    const Interval* own = &system_[equation * stride];
    double best = 0;
    support_.clear();
    for (Index k = 0; k < multipliers.size(); ++k) {
      if (is_zero(own[k])) continue;
      support_.push_back(k);
      // The multiplier of an inequality has only as much room as its distance from zero.
      const double room = std::abs(multipliers[k].value) + (lp.limits[multipliers[k].index].is_bounded() ? 1e-6 : 0);
      if (const double merit = own[k].mignitude() * room; merit > best && own[k].mignitude() > own[k].width()) {
        best = merit;
        pivots_[equation] = k;
      }
    }
    const Index pivot = pivots_[equation];
    if (pivot == none) continue;
    support_.push_back(static_cast<Index>(multipliers.size()));
    for (std::size_t later = equation + 1; later < equations; ++later) {
      Interval* other = &system_[later * stride];
      if (is_zero(other[pivot])) continue;
      const Interval factor = other[pivot] / own[pivot];
      for (const Index k : support_) other[k] -= factor * own[k];
      other[pivot] = 0.0;
      work_ += support_.size();
    }
  }
  corrections_.assign(multipliers.size(), 0.0);
  for (std::size_t equation = equations; equation-- > 0;) {
    if (pivots_[equation] == none) continue;
    const Interval* own = &system_[equation * stride];
    Interval rest = own[multipliers.size()];
    for (std::size_t k = 0; k < multipliers.size(); ++k) {
      if (!is_zero(own[k])) rest -= own[k] * corrections_[k];
    }
    corrections_[pivots_[equation]] = rest / own[pivots_[equation]];
  }
  work_ += equations * stride;
}

double DualBound::prove_without(std::span<const Index> wide, const IntervalRows& lp, const Form& cost,
                                std::span<const Entry<double>> multipliers) {
  const std::size_t stride = multipliers.size() + 1;
  system_.assign(wide.size() * stride, 0.0);
  equation_of_.assign(lp.ranges.size(), none);
  for (Index equation = 0; equation < wide.size(); ++equation) {
    equation_of_[wide[equation]] = equation;
    system_[equation * stride + multipliers.size()] = residuals_[wide[equation]];
  }
  for (std::size_t k = 0; k < multipliers.size(); ++k) {
    for (const auto& [column, weight] : lp.rows[multipliers[k].index]) {
      if (equation_of_[column] != none) system_[equation_of_[column] * stride + k] = weight;
    }
  }
  eliminate(wide.size(), multipliers, lp);

  start(lp, cost);
  double total = cost.constant.lower();
  for (std::size_t k = 0; k < multipliers.size(); ++k) {
    const Index row = multipliers[k].index;
    const Interval multiplier = multipliers[k].value + corrections_[k];
    total = add_down(total, (multiplier * lp.limits[row]).lower());
    for (const auto& [column, weight] : lp.rows[row]) residuals_[column] -= multiplier * weight;
    work_ += 2 * lp.rows[row].size();
  }
  // Whatever the true coefficients, the same elimination in real numbers gives multipliers within these intervals.
  for (std::size_t equation = 0; equation < wide.size(); ++equation) {
    if (pivots_[equation] != none) residuals_[wide[equation]] = 0.0;
  }
  return finish(lp, total);
}

}  // namespace enclose::relax
