#include "bnb/fit/splitter.hpp"

#include <numeric>

#include "bnb/search/split.hpp"

namespace enclose::fit {
namespace {

constexpr double huge = 1e100;

/// NaN counts as huge.
double capped(double size) { return size < huge ? size : huge; }

}  // namespace

Splitter::Splitter(const SeparatedFit& fit, Box domain, double width)
    : fit_(&fit),
      domain_(std::move(domain)),
      width_(width),
      scores_(domain_.size()),
      losses_(fit.term_count()),
      weights_(fit.blocks()) {}

/// The width of a side beside the scale of its variable; zero if it cannot be split.
double Splitter::extent(const Box& box, std::size_t variable) const {
  const Interval side = box[variable];
  if (!(relative_width(side) > width_ && side.width() > std::max(1e-15 * side.mignitude(), 1e-300) &&
        side.mignitude() < 0.25 * largest_double))
    return 0;
  if (!side.is_bounded()) return 2 / std::log(3 + side.mignitude());
  const Interval whole = domain_[variable];
  const double least_scale = whole.contains(0.0) ? 0.01 * std::min(whole.width(), 100.0) : 0;
  return capped(side.width()) / capped(std::min(whole.width(), std::max(side.magnitude(), least_scale)));
}

double Splitter::point_in(const Box& box, std::size_t variable) const {
  const Interval side = box[variable];
  if (!side.is_bounded() || side.contains(0.0) || side.magnitude() < 3 * side.mignitude()) return split_point(side);
  // By decades, but a bound like 1e-300 only stands for "positive".
  const double near = std::max(side.mignitude(), 1e-12 * std::min(side.magnitude(), 1.0));
  return std::copysign(std::sqrt(near) * std::sqrt(side.magnitude()), side.lower());
}

/// Shares a term's loss among its variables, by how much each moves the term in the row that lost most.
void Splitter::charge_term(LinearizedRows& rows, const Box& box, std::size_t output, double loss) {
  const std::span<const Slot> variables = fit_->terms.variables(output);
  if (variables.size() <= 1) {
    for (const Slot variable : variables) scores_[variable] += loss;
    return;
  }
  const std::vector<std::size_t>& lost = rows.lost_rows()[output];
  std::size_t worst = lost.empty() ? 0 : lost[lost.size() / 2];
  if (lost.empty()) {
    const std::span<const Strip> radii = rows.numerators.radii[output];
    double largest = 0;
    for (std::size_t row = 0; row < fit_->rows; ++row) {
      const double part = entry(weights_.data(), row) * entry(radii.data(), row);
      if (part > largest) std::tie(largest, worst) = std::pair(part, row);
    }
  }
  const std::span<const double> variations = rows.variations(output, worst, box);
  shares_.clear();
  double all_extents = 1e-300;
  for (const Slot variable : variables) {
    shares_.push_back(
        capped(variations[std::ranges::lower_bound(fit_->nonlinear, variable) - fit_->nonlinear.begin()]));
    all_extents += extent(box, variable);
  }
  const double all_shares = std::accumulate(shares_.begin(), shares_.end(), 1e-300);
  for (std::size_t k = 0; k < variables.size(); ++k)
    scores_[variables[k]] += loss * (0.8 * shares_[k] / all_shares + 0.2 * extent(box, variables[k]) / all_extents);
}

void Splitter::charge_radii(ResidualBound& bound, const Box& box, double level) {
  LinearizedRows& rows = bound.rows();
  const RelaxedFit& relaxed = bound.relaxed();
  // No row counts for more than the whole sum, or one with a pole would draw every split.
  const double typical = std::sqrt(level / static_cast<double>(fit_->rows));
  map_rows(
      weights_,
      [&](double n, double radius, double s) {
        return std::min((std::abs(n) + radius + typical * std::sqrt(s)) / s, level / (radius + 1e-200));
      },
      relaxed.numerators(), relaxed.radii(), relaxed.squares());
  rows.numerators.radii.multiply(weights_, losses_);
  const std::size_t terms = losses_.size();
  for (std::size_t term = 0; term < terms; ++term)
    losses_[term] = capped(losses_[term] * std::abs(relaxed.point()[term]));
  const double largest = std::ranges::max(losses_);
  for (std::size_t output = 0; output < fit_->terms.output_count(); ++output) {
    const double loss =
        (output < terms ? losses_[output] : 0) + level * static_cast<double>(rows.lost_rows()[output].size());
    if (loss > 0.1 * largest) charge_term(rows, box, output, loss);
  }
}

void Splitter::charge_chords(ResidualBound& bound, const Box& box, double level,
                             std::span<const IntervalLanes> denominators) {
  const AffineRows& rows = bound.rows().denominators;
  const RelaxedFit& relaxed = bound.relaxed();
  const auto variable_of = [&](AffineRows::Entry entry) {
    return entry.is_slope() ? fit_->nonlinear[entry.step] : fit_->linear[entry.term];
  };
  // How far each entry's variable moves q, for each unit of its coefficient.
  shares_.clear();
  std::ranges::fill(weights_, Strip());
  for (std::size_t k = 0; k < rows.entries.size(); ++k) {
    const AffineRows::Entry entry = rows.entries[k];
    const bool is_constant = !entry.is_slope() && entry.term == fit_->linear.size();
    const double factor = entry.is_slope() ? std::abs(relaxed.point()[entry.term]) : 1;
    const double share = shares_.emplace_back(is_constant ? 0 : capped(box[variable_of(entry)].width()) * factor);
    map_rows(
        weights_, [&](double total, double x) { return total + share * std::abs(x); }, weights_, rows.coefficients[k]);
  }
  const double typical = level / static_cast<double>(fit_->rows);
  for (std::size_t row = 0; row < fit_->rows; ++row) {
    const Interval q = denominators[row / lane_count].get(row % lane_count);
    const double spread = std::min(1.0, capped(q.width()) / (capped(q.magnitude()) + 1e-300));
    const double y = entry(relaxed.multipliers().data(), row);
    const double loss = 0.3 * spread * spread * (typical + capped(y * y * entry(relaxed.squares().data(), row)));
    // Where the ceiling and not the box confines q, a split would not narrow it.
    const double moved = entry(weights_.data(), row) + 1e-300;
    entry(weights_.data(), row) = loss * std::min(1.0, capped(q.width()) / moved) / moved;
  }
  for (std::size_t k = 0; k < rows.entries.size(); ++k) {
    if (shares_[k] == 0) continue;
    double total = 0;
    for (std::size_t row = 0; row < fit_->rows; ++row)
      total += entry(weights_.data(), row) * std::abs(entry(rows.coefficients[k].data(), row));
    scores_[variable_of(rows.entries[k])] += capped(total * shares_[k]);
  }
}

/// The bound falls short of the relaxed value by what the ranges of the a_k make of the errors in their factors.
void Splitter::charge_ranges(const ResidualBound& bound, const Box& box, double shortfall) {
  const RowSum& dual = bound.dual();
  const auto by_step = [&](std::size_t term, std::size_t step) {
    return capped(dual.slope(term, step).magnitude() * capped(box[fit_->nonlinear[step]].width()));
  };
  double total = 1e-300;
  for (std::size_t term = 0; term < fit_->linear.size(); ++term) {
    double error = capped(dual.values[term].width());
    for (std::size_t step = 0; step < fit_->nonlinear.size(); ++step) error += by_step(term, step);
    losses_[term] = error * capped(box[fit_->linear[term]].width());
    total += losses_[term];
  }
  for (std::size_t term = 0; term < fit_->linear.size(); ++term) {
    const std::span<const Slot> variables = fit_->terms.variables(term);
    double all_extents = 1e-300;
    for (const Slot variable : variables) all_extents += extent(box, variable);
    for (const Slot variable : variables)
      scores_[variable] += shortfall * (losses_[term] / total) * (extent(box, variable) / all_extents);
  }
}

double Splitter::assess(ResidualBound& bound, const Box& box, double lower, double ceiling,
                        std::span<const IntervalLanes> denominators) {
  std::ranges::fill(scores_, 0);
  const double value = capped(bound.relaxed().value());
  const double level = ceiling < huge ? std::max(ceiling, 1e-200) : std::max(value, 1.0);
  charge_radii(bound, box, level);
  if (fit_->has_denominator) charge_chords(bound, box, level, denominators);
  const double loss = std::accumulate(scores_.begin(), scores_.end(), 0.0);
  if (value - lower > 0.5 * (level - lower)) charge_ranges(bound, box, std::min(value, level) - lower);
  return loss;
}

std::optional<Splitter::Choice> Splitter::choose(const Box& box) const {
  std::optional<std::size_t> best;
  std::optional<std::size_t> widest;
  double largest_extent = 0;
  for (const Slot variable : fit_->residual.variables(SeparatedFit::whole)) {
    double size = extent(box, variable);
    if (size == 0) continue;
    if (scores_[variable] > (best ? scores_[*best] : 0)) best = variable;
    // The relaxation is exact in a linear variable, so splitting one is a last resort.
    if (std::ranges::binary_search(fit_->linear, variable)) size *= 1e-3;
    if (size > largest_extent) std::tie(largest_extent, widest) = std::pair(size, variable);
  }
  if (!widest) return std::nullopt;
  // Every side must shrink in the end, whatever the scores say.
  const std::size_t variable = best && extent(box, *best) > 1e-5 * largest_extent ? *best : *widest;
  return Choice{variable, point_in(box, variable)};
}

}  // namespace enclose::fit
