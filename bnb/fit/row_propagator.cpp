#include "bnb/fit/row_propagator.hpp"

#include "model/lane_elements.hpp"

namespace enclose::fit {
namespace {

bool has_empty_lane(const IntervalLanes& x) { return lanes::within(x, -infinity, infinity) != all_lanes; }

/// Requires: no lane is empty.
Interval common_part(const IntervalLanes& x) { return {-std::ranges::min(x.negated_lower), std::ranges::min(x.upper)}; }

}  // namespace

RowPropagator::RowPropagator(const SeparatedFit& fit)
    : fit_(&fit),
      evaluator_(fit.residual),
      residuals_(fit.blocks()),
      denominators_(fit.blocks(), IntervalLanes(1)),
      ranges_(fit.residual.size()) {}

void RowPropagator::reset() { std::ranges::fill(residuals_, IntervalLanes(Interval::entire())); }

void RowPropagator::pass_back_sum(const Instruction& sum, const IntervalLanes& value) {
  const std::span<const Term> terms = fit_->residual.terms(sum);
  later_terms_.resize(std::max(later_terms_.size(), terms.size()));
  later_terms_[terms.size() - 1] = IntervalLanes(sum.parameter.range);
  for (std::size_t k = terms.size() - 1; k > 0; --k)
    later_terms_[k - 1] = later_terms_[k] + terms[k].weight.range * ranges_[terms[k].slot];
  IntervalLanes rest = value;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    IntervalLanes& range = ranges_[terms[k].slot];
    const Interval weight = terms[k].weight.range;
    if (!weight.contains(0.0)) range = lanes::intersect(range, (1.0 / weight) * (rest - later_terms_[k]));
    if (k + 1 < terms.size()) rest = rest - weight * range;
  }
}

void RowPropagator::pass_back(Slot slot) {
  const Instruction& instruction = fit_->residual[slot];
  const IntervalLanes& value = ranges_[slot];
  if (instruction.code == Code::sum) return pass_back_sum(instruction, value);
  IntervalLanes& a = ranges_[instruction.a];
  IntervalLanes& b = ranges_[instruction.b];
  switch (instruction.code) {
    case Code::multiply:
      a = lanes::multiply_reverse(value, a, b);
      b = lanes::multiply_reverse(value, b, a);
      return;
    case Code::divide:
      a = lanes::intersect(a, value * b);
      b = lanes::multiply_reverse(a, b, value);
      return;
    case Code::square:
      a = lanes::square_reverse(value, a);
      return;
    case Code::binary:
      b = element_reverse_b(instruction, value, a, b, all_lanes);
      [[fallthrough]];
    case Code::unary:
      a = element_reverse_a(instruction, value, a, b, all_lanes);
      return;
    default:
      return;
  }
}

bool RowPropagator::contract(const IntervalLanes& residual, Box& box) {
  const Tape& tape = fit_->residual;
  work_ += 3 * tape.work();
  std::ranges::copy(evaluator_.slot_values(), ranges_.begin());
  ranges_[tape.output(SeparatedFit::whole)] = residual;
  const std::span<const Slot> cone = tape.cone(SeparatedFit::whole);
  for (std::size_t k = cone.size(); k-- > 0;) {
    // Only a slot that is defined at every feasible point says anything about its operands.
    if (tape[cone[k]].guarded) continue;
    if (has_empty_lane(ranges_[cone[k]])) return false;
    pass_back(cone[k]);
  }
  for (const Slot variable : tape.variables(SeparatedFit::whole)) {
    if (has_empty_lane(ranges_[variable])) return false;
    box[variable] = common_part(ranges_[variable]);
    if (box[variable].is_empty()) return false;
    evaluator_.inputs()[variable] = IntervalLanes(box[variable]);
  }
  return true;
}

double RowPropagator::bound(Box& box, double ceiling, bool contracts) {
  evaluator_.broadcast(box);
  double total = 0;
  for (std::size_t block = 0; block < fit_->blocks(); ++block) {
    fit_->load(block, evaluator_);
    evaluator_.evaluate();
    work_ += fit_->residual.work() + 8;
    // No square can exceed what the earlier rows have left of the ceiling.
    const double reach = sqrt_up(sub_up(ceiling, total));
    const IntervalLanes& value = evaluator_.value(SeparatedFit::whole);
    IntervalLanes& residual = residuals_[block];
    residual = lanes::intersect(lanes::intersect(residual, value), IntervalLanes(Interval(-reach, reach)));
    if (has_empty_lane(residual)) return infinity;
    const IntervalLanes squares = lanes::square(residual);
    for (std::size_t lane = 0; lane < fit_->rows_in(block); ++lane)
      total = sub_down(total, squares.negated_lower[lane]);
    if (total > ceiling) return infinity;

    const bool narrows = contracts && (residual.upper != value.upper || residual.negated_lower != value.negated_lower);
    if (narrows && !contract(residual, box)) return infinity;
    const Slot denominator = fit_->residual.output(SeparatedFit::denominator);
    if (fit_->has_denominator) denominators_[block] = (narrows ? ranges_ : evaluator_.slot_values())[denominator];
  }
  return total;
}

}  // namespace enclose::fit
