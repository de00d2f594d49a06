#include "bnb/fit/linearized_rows.hpp"

#include "interval/linear_system.hpp"

namespace enclose::fit {
namespace {

// Within these sizes no weight, which has up to three factors, underflows, and no sum overflows.
constexpr double largest_coefficient = 1e100;
constexpr double least_radius = 1e-120;
constexpr double least_weight = 1e-100;
constexpr double largest_weight = 1e60;
constexpr double least_denominator = 1e-50;
constexpr double largest_denominator = 1e40;

AffineRows layout(const SeparatedFit& fit, std::size_t first_output, std::size_t terms) {
  std::vector<AffineRows::Entry> entries;
  for (std::size_t term = 0; term < terms; ++term) {
    const Instruction& instruction = fit.terms[fit.terms.output(first_output + term)];
    if (instruction.code == Code::constant && instruction.parameter.range == Interval(0)) continue;
    entries.push_back({term});
    for (const Slot variable : fit.terms.variables(first_output + term)) {
      const auto place = std::ranges::lower_bound(fit.nonlinear, variable);
      entries.push_back({term, static_cast<std::size_t>(place - fit.nonlinear.begin())});
    }
  }
  const std::size_t count = entries.size();
  return {std::move(entries), RowVectors(count, fit.blocks()), RowVectors(terms, fit.blocks())};
}

/// The radius is right to one rounding, or not finite, or NaN.
struct Balls {
  explicit Balls(const IntervalLanes& x) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      middle.lanes[lane] = 0.5 * (x.upper[lane] - x.negated_lower[lane]);
      radius.lanes[lane] = std::max(x.upper[lane] - middle.lanes[lane], x.negated_lower[lane] + middle.lanes[lane]);
    }
  }

  Strip middle, radius;
};

}  // namespace

LinearizedRows::LinearizedRows(const SeparatedFit& fit)
    : numerators(layout(fit, 0, fit.term_count())),
      denominators(layout(fit, fit.term_count(), fit.has_denominator ? fit.term_count() : 0)),
      chord_slope(fit.blocks()),
      chord_offset(fit.blocks()),
      largest_square(fit.blocks()),
      usable(fit.blocks()),
      fit_(&fit),
      expansion_(fit.terms),
      // Beside the additions, this counts the few roundings in a weight and in a radius.
      rounding_(summation_error(fit.blocks() + Strip::size + fit.nonlinear.size() + 8)),
      centre_(fit.nonlinear.size()),
      reaches_(fit.nonlinear.size()),
      lost_rows_(fit.terms.output_count()),
      variations_(fit.nonlinear.size()),
      sizes_(fit.blocks()),
      on_q_(fit.blocks()) {
  for (RowVector* ones : {&chord_offset, &largest_square}) map_rows(*ones, [] { return 1.0; });
}

void LinearizedRows::expand_term(std::size_t output, std::size_t block, AffineRows& rows, std::size_t first,
                                 std::size_t end) {
  Balls chosen(expansion_.over_box().value(output));
  Strip size;
  if (first + 1 < end) {
    const LaneMask smooth = expansion_.over_box().lanes_with(output, Regularity::smooth);
    is_rough_ = is_rough_ || smooth != all_lanes;
    Balls tangent(expansion_.at_centre().value(output) + expansion_.remainder(output));
    const std::span<const IntervalLanes> gradient = expansion_.at_centre().gradient(output);
    for (std::size_t entry = first + 1; entry < end; ++entry) {
      const std::size_t step = rows.entries[entry].step;
      const Balls slope(gradient[fit_->nonlinear[step]]);
      const double reach = reaches_[step];
      rows.coefficients[entry][block] = slope.middle;
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        tangent.radius.lanes[lane] += slope.radius.lanes[lane] * reach;
        size.lanes[lane] += std::abs(slope.middle.lanes[lane]) * (reach + 1e-16);
      }
    }
    // On a wide box the plain range says more than the tangent.
    constexpr double worthwhile = 0.7;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if ((smooth >> lane & 1U) != 0 && tangent.radius.lanes[lane] < worthwhile * chosen.radius.lanes[lane] &&
          size.lanes[lane] < largest_coefficient) {
        chosen.middle.lanes[lane] = tangent.middle.lanes[lane];
        chosen.radius.lanes[lane] = tangent.radius.lanes[lane];
      } else {
        size.lanes[lane] = 0;
        for (std::size_t entry = first + 1; entry < end; ++entry) rows.coefficients[entry][block].lanes[lane] = 0;
      }
    }
  }
  const double rounding = rounding_;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    size.lanes[lane] += std::abs(chosen.middle.lanes[lane]) + chosen.radius.lanes[lane];
    chosen.radius.lanes[lane] += rounding * size.lanes[lane] + least_radius;
  }
  rows.coefficients[first][block] = chosen.middle;
  rows.radii[rows.entries[first].term][block] = chosen.radius;
  for (std::size_t lane = 0; lane < fit_->rows_in(block); ++lane) {
    if (size.lanes[lane] < largest_coefficient) continue;
    usable[block].lanes[lane] = 0;
    lost_rows_[output].push_back(block * lane_count + lane);
  }
}

void LinearizedRows::expand_terms(std::size_t first_output, std::size_t block, AffineRows& rows) {
  for (std::size_t first = 0, end = 1; first < rows.entries.size(); first = end++) {
    while (end < rows.entries.size() && rows.entries[end].is_slope()) ++end;
    expand_term(first_output + rows.entries[first].term, block, rows, first, end);
  }
}

void LinearizedRows::draw_chords(std::size_t block, const IntervalLanes& ranges) {
  // A chord that comes near zero would make the relaxed problem too curved to solve in a few steps.
  constexpr double least_ratio = 0.2;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    Interval q = ranges.get(lane);
    if (!(q.magnitude() < largest_denominator && q.magnitude() > least_denominator)) {
      usable[block].lanes[lane] = 0;
      q = 1;
    }
    const double slope = q.mignitude() > least_ratio * q.magnitude() ? q.lower() + q.upper() : 0;
    // q^2 - slope * q is convex, so it is largest at an end.
    const auto excess = [&](double end) { return add_up(mul_up(end, end), mul_up(-slope, end)); };
    const double offset = std::max(excess(q.lower()), excess(q.upper()));
    chord_slope[block].lanes[lane] = slope;
    chord_offset[block].lanes[lane] = offset;
    largest_square[block].lanes[lane] = add_up(mul_up(std::abs(slope), q.magnitude()), offset);
  }
}

void LinearizedRows::clear_unusable(std::size_t block) {
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    if (usable[block].lanes[lane] != 0) continue;
    for (RowVectors* vectors :
         {&numerators.coefficients, &numerators.radii, &denominators.coefficients, &denominators.radii}) {
      for (std::size_t k = vectors->size(); k-- > 0;) (*vectors)[k][block].lanes[lane] = 0;
    }
  }
}

void LinearizedRows::expand(const Box& box, std::span<const IntervalLanes> denominator_ranges) {
  for (std::size_t step = 0; step < centre_.size(); ++step) {
    const std::size_t variable = fit_->nonlinear[step];
    centre_[step] = box[variable].midpoint();
    reaches_[step] = radius_about(box[variable], centre_[step]);
    expansion_.over_box().inputs()[variable] = IntervalLanes(box[variable]);
    expansion_.at_centre().inputs()[variable] = IntervalLanes(centre_[step]);
  }
  for (std::vector<std::size_t>& rows : lost_rows_) rows.clear();
  is_rough_ = false;
  for (std::size_t block = 0; block < fit_->blocks(); ++block) {
    fit_->load(block, expansion_.over_box());
    fit_->load(block, expansion_.at_centre());
    expansion_.expand();
    std::fill_n(usable[block].lanes.begin(), fit_->rows_in(block), 1.0);
    expand_terms(0, block, numerators);
    expand_terms(fit_->term_count(), block, denominators);
    if (fit_->has_denominator) draw_chords(block, denominator_ranges[block]);
    clear_unusable(block);
  }
  work_ += fit_->blocks() * (6 * fit_->terms.work() + 4 * (numerators.entries.size() + denominators.entries.size()));
}

void LinearizedRows::restrict(std::span<Strip> weights) const {
  map_rows(
      weights,
      [](double weight, double is_usable) {
        const double size = std::abs(weight) * is_usable;
        const double kept = size > least_weight ? weight : 0;
        return size < largest_weight ? kept : 0;
      },
      weights, usable);
}

void LinearizedRows::add_sum(const AffineRows& rows, std::span<const Strip> weights, RowSum& result) {
  products_.resize(rows.entries.size());
  rows.coefficients.multiply(weights, products_);
  for (std::size_t k = 0; k < rows.entries.size(); ++k) {
    const AffineRows::Entry entry = rows.entries[k];
    // The slopes by an unbounded step are all exactly zero.
    if (entry.is_slope() && reaches_[entry.step] == infinity) continue;
    const Interval product = products_[k] + Interval(-underflow_error, underflow_error);
    (entry.is_slope() ? result.slopes[entry.step * result.values.size() + entry.term] : result.values[entry.term]) +=
        product;
  }
  map_rows(
      sizes_, [](double weight) { return std::abs(weight); }, weights);
  products_.resize(result.values.size());
  rows.radii.multiply(sizes_, products_);
  for (std::size_t term = 0; term < products_.size(); ++term)
    result.values[term] += Interval(-products_[term], products_[term]);
  work_ += (rows.entries.size() + products_.size() + 4) * (fit_->blocks() + 8) / 6;
}

void LinearizedRows::sum(std::span<const Strip> on_n, std::span<const Strip> on_s, RowSum& result) {
  result.values.assign(fit_->term_count(), 0);
  result.slopes.assign(fit_->term_count() * centre_.size(), 0);
  add_sum(numerators, on_n, result);
  if (fit_->has_denominator) {
    map_rows(on_q_, std::multiplies(), on_s, chord_slope);
    add_sum(denominators, on_q_, result);
  }
  map_rows(sizes_, std::multiplies(), on_s, chord_offset);
  const double error = add_up(mul_up(rounding_, row_size(sizes_.data(), sizes_.size())), underflow_error);
  result.values.back() += dot(on_s, chord_offset) + Interval(-error, error);
}

std::span<const double> LinearizedRows::variations(std::size_t output, std::size_t row, const Box& box) {
  LaneEvaluator& evaluator = expansion_.over_box();
  const std::span<IntervalLanes> inputs = evaluator.inputs();
  for (std::size_t column = 0; column < fit_->column_count(); ++column)
    inputs[box.size() + column] = IntervalLanes(fit_->entry(row, column));
  for (std::size_t first = 0; first < centre_.size(); first += lane_count) {
    const std::size_t end = std::min(first + lane_count, centre_.size());
    for (const std::size_t variable : fit_->nonlinear) inputs[variable] = IntervalLanes(box[variable].midpoint());
    for (std::size_t step = first; step < end; ++step)
      inputs[fit_->nonlinear[step]].set(step - first, box[fit_->nonlinear[step]]);
    evaluator.evaluate(output);
    for (std::size_t step = first; step < end; ++step)
      variations_[step] = evaluator.value(output).get(step - first).width();
  }
  work_ += fit_->terms.work();
  return variations_;
}

}  // namespace enclose::fit
