#include "bnb/contract/growth_bound.hpp"

#include <array>
#include <optional>

#include "model/interruption.hpp"

namespace enclose {
namespace {

/// An operation on growths costs about as much as so many on intervals.
constexpr std::uint64_t growth_cost = 8;

/// An instruction that is x^exponent for a positive exponent, or else |x|^exponent.
struct PowerShape {
  Interval exponent;
  bool keeps_sign = false;
};

std::optional<PowerShape> power_shape(const Instruction& instruction) {
  const Parameter& parameter = instruction.parameter;
  if (instruction.code == Code::square) return PowerShape{2.0};
  if (instruction.unary == &element::cbrt) return PowerShape{1 / Interval(3), true};
  if (!(parameter.range.lower() > 0)) return std::nullopt;
  if (instruction.unary == &element::real_power) return PowerShape{parameter.range};
  if (instruction.unary == &element::integer_power) return PowerShape{parameter.range, parameter.integer() % 2 == 1};
  return std::nullopt;
}

Growth signed_power(const Growth& x, Interval exponent) {
  return {Interval::entire(), raised(x.below(), exponent), raised(x.above(), exponent)};
}

Growth within(ScalePower size) { return {Interval::entire(), size, size}; }

/// On a part of its argument's range, an element is value + slope * (x - start).
struct Secant {
  Interval part;
  Interval image = Interval::empty();
  double start = 0;
  Interval value = Interval::entire();
  Interval slope = Interval::entire();
};

/// Apart for both far ends, since an element that is steep or undefined near zero is often tame out there.
std::array<Secant, 3> secants_of(const Instruction& instruction, Interval range) {
  std::array<Secant, 3> secants{
      {{intersect(range, {-infinity, -1})}, {intersect(range, {-1, 1})}, {intersect(range, {1, infinity})}}};
  const UnaryRules& rules = *instruction.unary;
  for (Secant& secant : secants) {
    if (secant.part.is_empty()) continue;
    secant.image = rules.interval.value(secant.part, instruction.parameter);
    if (rules.regularity(secant.part, instruction.parameter) < Regularity::continuous) continue;
    const Interval slope = rules.interval.slope(secant.part, secant.image, instruction.parameter);
    secant.start = std::clamp(0.0, secant.part.lower(), secant.part.upper());
    secant.value = rules.interval.value(secant.start, instruction.parameter);
    if (!slope.is_empty()) secant.slope = slope;
  }
  return secants;
}

Growth through_element(const Instruction& instruction, const Growth& x) {
  Growth all(Interval::empty());
  for (const Secant& secant : secants_of(instruction, x.range())) {
    if (secant.part.is_empty()) continue;
    Growth value(secant.image);
    value.learn(Growth(secant.value) +
                Growth(secant.slope) * (Growth(secant.part, x.below(), x.above()) - Growth(secant.start)));
    all = hull(all, value);
  }
  return all;
}

Growth back_through_element(const Instruction& instruction, const Growth& value, Interval range) {
  Growth all(Interval::empty());
  for (const Secant& secant : secants_of(instruction, range)) {
    Growth x(secant.part);
    if (!secant.slope.contains(0.0))
      x.learn(Growth(secant.start) + (value - Growth(secant.value)) * Growth(1 / secant.slope));
    all = hull(all, x);
  }
  return all;
}

/// At least each x >= 0 at which the polynomial is not positive. Beyond twice the largest (-c_k / c_n)^(1 / (n - k)),
/// the term c_n x^n outweighs all negative ones below it (Kioustelidis).
ScalePower last_nonpositive(std::span<const Growth> polynomial) {
  std::size_t leading = polynomial.size() - 1;
  while (leading > 0 && polynomial[leading].range().lower() == 0) --leading;
  const double least_weight = polynomial[leading].range().lower();
  if (leading == 0 || !(least_weight > 0)) return Growth::unknown;
  const ScalePower inverse = Growth(1 / Interval(least_weight)).above();
  ScalePower largest;
  for (std::size_t degree = 0; degree < leading; ++degree) {
    const Interval root = 1 / Interval(static_cast<double>(leading - degree));
    largest = larger(largest, raised(polynomial[degree].below() * inverse, root));
  }
  return largest + largest;
}

}  // namespace

void GrowthBound::forward(Slot slot) {
  const Instruction& instruction = problem_->tape[slot];
  if (instruction.code == Code::sum) {
    Growth sum(instruction.parameter.range);
    for (const Term& term : problem_->tape.terms(instruction)) sum += Growth(term.weight.range) * values_[term.slot];
    learn(slot, sum);
  } else if (instruction.code == Code::multiply) {
    learn(slot, values_[instruction.a] * values_[instruction.b]);
  } else if (instruction.code == Code::divide) {
    const Interval divisor = values_[instruction.b].range();
    if (!divisor.contains(0.0)) learn(slot, values_[instruction.a] * Growth(1 / divisor));
  } else if (const std::optional<PowerShape> power = power_shape(instruction)) {
    const Growth& x = values_[instruction.a];
    learn(slot, power->keeps_sign ? signed_power(x, power->exponent) : within(raised(x.magnitude(), power->exponent)));
  } else if (instruction.unary == &element::quadratic) {
    learn(slot, values_[instruction.a] * (values_[instruction.a] + Growth(instruction.parameter.range)));
  } else if (instruction.code == Code::unary) {
    learn(slot, through_element(instruction, values_[instruction.a]));
  }
}

void GrowthBound::backward_sum(const Instruction& sum, const Growth& value) {
  const std::span<const Term> terms = problem_->tape.terms(sum);
  const auto term = [&](std::size_t k) { return Growth(terms[k].weight.range) * values_[terms[k].slot]; };
  later_terms_.assign(terms.size(), Growth(sum.parameter.range));
  for (std::size_t k = terms.size() - 1; k > 0; --k) later_terms_[k - 1] = later_terms_[k] + term(k);
  Growth left = value;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Interval weight = terms[k].weight.range;
    if (!weight.contains(0.0)) learn(terms[k].slot, (left - later_terms_[k]) * Growth(1 / weight));
    left = left - term(k);
  }
}

void GrowthBound::backward(Slot slot) {
  const Instruction& instruction = problem_->tape[slot];
  const Growth value = values_[slot];
  if (instruction.code == Code::sum) {
    backward_sum(instruction, value);
  } else if (instruction.code == Code::multiply) {
    for (const auto& [factor, other] : {std::pair(instruction.a, instruction.b), {instruction.b, instruction.a}}) {
      const Interval divisor = values_[other].range();
      if (!divisor.contains(0.0)) learn(factor, value * Growth(1 / divisor));
    }
  } else if (instruction.code == Code::divide) {
    learn(instruction.a, value * values_[instruction.b]);
  } else if (const std::optional<PowerShape> power = power_shape(instruction)) {
    const Interval root = 1 / power->exponent;
    learn(instruction.a, power->keeps_sign ? signed_power(value, root) : within(raised(value.above(), root)));
  } else if (instruction.unary == &element::quadratic) {
    // Beyond |c| + r, both factors of x (x + c) are beyond r.
    learn(instruction.a, within(Growth(instruction.parameter.range).magnitude() + raised(value.above(), 0.5)));
  } else if (instruction.code == Code::unary) {
    learn(instruction.a, back_through_element(instruction, value, values_[instruction.a].range()));
  }
}

void GrowthBound::bound_by_leading_power(Slot variable, std::size_t output) {
  const Tape& tape = problem_->tape;
  work_ += 4 * growth_cost * tape.cone(output).size();
  count_steps(tape.cone(output).size());
  std::vector<Growth>& polynomial = view_.of(output, variable, values_);
  if (polynomial.size() <= 2) return;
  polynomial[0] = polynomial[0] - values_[tape.output(output)];
  const auto negate = [&](std::size_t first, std::size_t stride) {
    for (std::size_t degree = first; degree < polynomial.size(); degree += stride)
      polynomial[degree] = -polynomial[degree];
  };
  // The polynomial is zero, so neither it nor its negative is positive.
  for (int sign = 0; sign < 2; ++sign) {
    const ScalePower above = last_nonpositive(polynomial);
    negate(1, 2);
    learn(variable, {Interval::entire(), last_nonpositive(polynomial), above});
    negate(0, 2);
  }
}

double GrowthBound::largest_scale_in(std::span<const Interval> ranges) {
  constexpr int most_passes = 10;
  const Tape& tape = problem_->tape;
  values_.assign(ranges.begin(), ranges.end());
  for (const Slot variable : scaled_) values_[variable].learn(within({1, 1}));
  double least = infinity;
  has_news_ = true;
  for (int pass = 0; pass < most_passes && least >= Growth::huge && std::exchange(has_news_, false); ++pass) {
    const std::uint64_t last_work = work_ + 50 * growth_cost * tape.work();
    work_ += 3 * growth_cost * tape.work();
    count_steps(tape.work());
    // A guarded slot may be undefined, and then says nothing of its operands.
    for (auto slot = static_cast<Slot>(tape.input_count()); slot < tape.size(); ++slot) {
      if (!tape[slot].guarded) forward(slot);
    }
    for (auto slot = static_cast<Slot>(tape.size()); slot-- > tape.input_count();) {
      if (!tape[slot].guarded) backward(slot);
    }
    double scale = 0;
    for (const Slot variable : scaled_) {
      for (const std::size_t output : tape.users(variable)) {
        if (work_ < last_work && !tape.is_linear(output)) bound_by_leading_power(variable, output);
      }
      scale = std::max(scale, largest_scale(values_[variable].magnitude()));
    }
    least = std::min(least, scale);
  }
  return least;
}

bool GrowthBound::contract(Propagator& propagator) {
  scaled_.clear();
  for (Slot variable = 0; variable < problem_->variable_count(); ++variable) {
    if (is_boundless(propagator.box()[variable]) && !problem_->tape.users(variable).empty())
      scaled_.push_back(variable);
  }
  constexpr int most_attempts = 3;
  for (int attempt = 0; attempt < most_attempts && !scaled_.empty(); ++attempt) {
    const double scale = largest_scale_in(propagator.ranges());
    const auto narrows = [&](Slot variable) { return propagator.box()[variable].magnitude() > 2 * scale; };
    if (std::ranges::any_of(scaled_, narrows)) {
      failures_ = boxes_to_skip_ = 0;
      return std::ranges::all_of(scaled_, [&](Slot variable) { return propagator.narrow(variable, {-scale, scale}); });
    }
    // Those that failed may follow from the others, or be unbounded without harm to them.
    const auto has_failed = [&](Slot variable) { return largest_scale(values_[variable].magnitude()) == infinity; };
    if (std::erase_if(scaled_, has_failed) == 0) break;
  }
  boxes_to_skip_ = ++failures_ / 4;
  return true;
}

bool GrowthBound::is_due(std::span<const Interval> box) {
  if (std::ranges::none_of(box, is_boundless)) return false;
  if (boxes_to_skip_ == 0) return true;
  --boxes_to_skip_;
  return false;
}

}  // namespace enclose
