#include "bnb/fit/lane_expansion.hpp"

#include "model/lane_elements.hpp"

// An instruction's remainder is its slopes at the centre times its operands' remainders, plus its own Taylor remainder
// in the changes of its operands.

namespace enclose::fit {
namespace {

Curvatures<IntervalLanes> binary_curvatures(const Instruction& element, const IntervalLanes& a, const IntervalLanes& b,
                                            const IntervalLanes& value) {
  if (element.binary == &element::power && lanes::hull_of(a).lower() > 0) {
    const IntervalLanes one(1);
    const IntervalLanes logarithm = lanes::log(a);
    const IntervalLanes lowered = value / a;
    return {b * (b - one) * (lowered / a), lowered * (one + b * logarithm), value * lanes::square(logarithm)};
  }
  Curvatures<IntervalLanes> curvatures;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const auto [aa, ab, bb] = element.binary->interval.curvatures(a.get(lane), b.get(lane), value.get(lane));
    curvatures.aa.set(lane, aa);
    curvatures.ab.set(lane, ab);
    curvatures.bb.set(lane, bb);
  }
  return curvatures;
}

}  // namespace

LaneExpansion::LaneExpansion(const Tape& tape)
    : tape_(&tape),
      over_box_(tape),
      at_centre_(tape),
      remainders_(tape.size(), IntervalLanes(0)),
      varies_(tape.size()),
      is_curved_(tape.size()) {
  for (Slot slot = 0; slot < tape.size(); ++slot) {
    int varying = 0;
    tape.for_operands(tape[slot], [&](Slot operand) {
      varying += varies_[operand] ? 1 : 0;
      if (is_curved_[operand]) is_curved_[slot] = true;
    });
    varies_[slot] = slot < tape.variable_count() || varying > 0;
    const Code code = tape[slot].code;
    if (code != Code::sum && varying > (code == Code::multiply ? 1 : 0)) is_curved_[slot] = true;
  }
}

IntervalLanes LaneExpansion::of_sum(const Instruction& sum) const {
  IntervalLanes total(0);
  for (const Term& term : tape_->terms(sum)) {
    if (is_curved_[term.slot]) total = total + term.weight.range * remainders_[term.slot];
  }
  return total;
}

IntervalLanes LaneExpansion::of_product(Slot a, Slot b) const {
  IntervalLanes total = varies_[a] && varies_[b] ? change(a) * change(b) : IntervalLanes(0);
  if (is_curved_[a]) total = total + centre(b) * remainders_[a];
  if (is_curved_[b]) total = total + centre(a) * remainders_[b];
  return total;
}

/// Times the square of the operand's change, which reaches down to zero, it holds the element's own remainder.
IntervalLanes LaneExpansion::bend(Slot slot) const {
  const Instruction& instruction = (*tape_)[slot];
  const UnaryRules* rules = instruction.unary;
  const Interval exponent = instruction.parameter.range;
  const IntervalLanes& x = range(instruction.a);
  const IntervalLanes& y = range(slot);
  // The remainder is not negative, and the second derivative in its integral form lies below its chord.
  if (rules == &element::exp) return (Interval(1) / 6) * (centre(slot) + centre(slot) + y);
  if (rules == &element::sin || rules == &element::cos) {
    // The second derivative has a slope of at most 1, and the integral form weighs the step by a third.
    return Interval(-0.5) * lanes::intersect(y, centre(slot) + (Interval(-1, 1) / 3) * change(instruction.a));
  }
  if (rules == &element::log) return IntervalLanes(-0.5) / lanes::square(x);
  if (rules == &element::atan) return -x / lanes::square(lanes::square(x) + IntervalLanes(1));
  if (rules == &element::quadratic) return IntervalLanes(1);
  if (rules == &element::integer_power)
    return (0.5 * exponent * (exponent - 1)) * lanes::integer_power(x, instruction.parameter.integer() - 2);
  if (rules == &element::real_power) return (0.5 * exponent * (exponent - 1)) * (y / lanes::square(x));
  return lanes::each(
      [&](Interval argument, Interval value) {
        return 0.5 * rules->interval.curvature(argument, value, instruction.parameter);
      },
      x, y);
}

IntervalLanes LaneExpansion::of_unary(Slot slot) const {
  const Instruction& instruction = (*tape_)[slot];
  const Slot a = instruction.a;
  const IntervalLanes own = bend(slot) * lanes::square(change(a));
  return is_curved_[a] ? own + unary_slope(instruction, centre(a), centre(slot)) * remainders_[a] : own;
}

IntervalLanes LaneExpansion::of_binary(Slot slot) const {
  const Instruction& instruction = (*tape_)[slot];
  const Slot a = instruction.a;
  const Slot b = instruction.b;
  const auto [aa, ab, bb] = binary_curvatures(instruction, range(a), range(b), range(slot));
  const IntervalLanes da = varies_[a] ? change(a) : IntervalLanes(0);
  const IntervalLanes db = varies_[b] ? change(b) : IntervalLanes(0);
  const IntervalLanes own = Interval(0.5) * (aa * lanes::square(da) + bb * lanes::square(db)) + ab * da * db;
  if (!is_curved_[a] && !is_curved_[b]) return own;
  const Slopes<IntervalLanes> slopes = binary_slopes(instruction, centre(a), centre(b), centre(slot));
  return own + slopes.a * remainders_[a] + slopes.b * remainders_[b];
}

IntervalLanes LaneExpansion::remainder_of(Slot slot) const {
  const Instruction& instruction = (*tape_)[slot];
  const Slot a = instruction.a;
  const Slot b = instruction.b;
  switch (instruction.code) {
    case Code::sum:
      return of_sum(instruction);
    case Code::multiply:
      return of_product(a, b);
    case Code::square:
      return lanes::square(change(a)) + (centre(a) + centre(a)) * remainders_[a];
    case Code::divide: {
      // The change of z = a / b is (da - z(c) db) / b exactly, and 1 / b = (1 - db / b) / b(c).
      const IntervalLanes db = change(b);
      const IntervalLanes own = (centre(slot) * lanes::square(db) - change(a) * db) / range(b);
      return (own + remainders_[a] - centre(slot) * remainders_[b]) / centre(b);
    }
    case Code::unary:
      return of_unary(slot);
    case Code::binary:
      return of_binary(slot);
    default:
      return lanes::each([](Interval condition, Interval yes, Interval no) { return condition.lower() > 0 ? yes : no; },
                         range(instruction.condition), remainders_[a], remainders_[b]);
  }
}

void LaneExpansion::expand() {
  over_box_.evaluate();
  at_centre_.evaluate();
  for (auto slot = static_cast<Slot>(tape_->input_count()); slot < tape_->size(); ++slot) {
    if (is_curved_[slot]) remainders_[slot] = remainder_of(slot);
  }
}

}  // namespace enclose::fit
