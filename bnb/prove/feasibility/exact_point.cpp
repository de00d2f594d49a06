#include "bnb/prove/feasibility/exact_point.hpp"

#include "bnb/prove/feasibility/polynomial.hpp"

namespace enclose::feasibility {
namespace {

/// Writes each slot as a polynomial that equals it at the point, if it is defined there. Unknown s stands for the value
/// of slot s, and unknown s + tape.size() for its reciprocal. Every equation of the system is then a polynomial that
/// vanishes. Linear ones eliminate variables, which may make more of them linear.
class ExactPoint {
 public:
  ExactPoint(const Conditions& conditions, const Candidate& candidate, const SquareSystem& system)
      : conditions_(conditions),
        candidate_(candidate),
        system_(system),
        tape_(conditions.problem().tape),
        ranges_(conditions.slot_values()),
        forms_(tape_.size()),
        is_needed_(tape_.size()),
        is_stale_(tape_.size(), true) {
    for (std::size_t j = 0; j < candidate.x.size(); ++j) {
      forms_[j] = Polynomial(candidate.fixed[j] ? *candidate.fixed[j] : Number(candidate.x[j]));
    }
    for (const std::size_t index : system.conditions)
      values_[conditions[index].slot] = Polynomial(*candidate.held[index]);
    for (const std::size_t j : system.variables) forms_[j] = Polynomial::unknown(static_cast<Slot>(j));
  }

  /// Leaves in `questions` what stays unproved. Equations are taken in by their distance from the questions.
  void settle(std::vector<std::size_t>& questions) {
    constexpr std::uint64_t most_operations = 100'000;
    for (const std::size_t index : questions) is_needed_[conditions_[index].slot] = true;
    std::vector<std::size_t> unused = system_.conditions;
    for (bool progress = true; progress && operations() < most_operations;) {
      expand();
      progress = eliminate();
      std::erase_if(questions, [&](std::size_t index) { return holds(conditions_[index]); });
      if (questions.empty()) return;
      progress = take_neighbours(unused) || progress;
    }
  }

  [[nodiscard]] std::uint64_t operations() const { return operations_ + echelon_.operations(); }

 private:
  bool take_neighbours(std::vector<std::size_t>& unused) {
    const auto is_open = [&](Slot j) { return is_needed_[j] && forms_[j].degree() > 0; };
    return 0 < std::erase_if(unused, [&](std::size_t index) {
             if (conditions_.is_constraint(index) && std::ranges::none_of(tape_.variables(index), is_open))
               return false;
             is_needed_[conditions_[index].slot] = true;
             equations_.push_back(index);
             return true;
           });
  }

  /// Brings the forms of the needed slots up to date.
  void expand() {
    const auto first = static_cast<Slot>(tape_.input_count());
    for (auto slot = static_cast<Slot>(tape_.size()); slot-- > first;) {
      if (is_needed_[slot]) tape_.for_operands(tape_[slot], [&](Slot below) { is_needed_[below] = true; });
    }
    for (Slot slot = 0; slot < tape_.size(); ++slot) {
      if (!is_needed_[slot] || !is_stale_[slot]) continue;
      if (slot >= first) forms_[slot] = form_of(slot).value_or(Polynomial::unknown(slot));
      is_stale_[slot] = false;
      for (const Slot parent : tape_.parents(slot)) is_stale_[parent] = true;
    }
  }

  /// Returns whether a variable was eliminated.
  bool eliminate() {
    echelon_.clear();
    // An equation that has turned into 0 = 0 lives on in the variables' forms.
    std::erase_if(equations_, [&](std::size_t index) {
      Polynomial zero = forms_[conditions_[index].slot];
      zero.add(-1, Polynomial(*candidate_.held[index]));
      if (zero.degree() == 0) return true;
      echelon_.insert(std::move(zero));
      return false;
    });
    bool changed = false;
    for (const std::size_t j : system_.variables) {
      if (echelon_.reduce(forms_[j])) changed = is_stale_[j] = true;
    }
    return changed;
  }

  bool holds(const Condition& condition) {
    Polynomial form = forms_[condition.slot];
    echelon_.reduce(form);
    if (const std::optional<Number> value = form.constant()) return certainly_within(*value, condition.limits);
    // Subtracting a limit exactly first lets what is left be tiny, yet of a known sign.
    const auto is_beyond = [&](const std::optional<Number>& limit, double sign) {
      if (!limit) return true;
      Polynomial distance = form;
      distance.add(-1, Polynomial(*limit));
      const double least = (sign * range_of(distance)).lower();
      return least > 0 || (least == 0 && !condition.limits.is_strict());
    };
    return is_beyond(condition.limits.lower(), 1) && is_beyond(condition.limits.upper(), -1);
  }

  [[nodiscard]] Interval range_of(const Polynomial& form) const {
    Interval total = 0.0;
    for (const auto& [monomial, coefficient] : form.terms()) {
      Interval term = coefficient.range();
      for (const std::uint32_t k : monomial) term *= k < tape_.size() ? ranges_[k] : 1.0 / ranges_[k - tape_.size()];
      total += term;
    }
    return total;
  }

  [[nodiscard]] const Polynomial& operand(Slot slot) const {
    const auto value = values_.find(slot);
    return value != values_.end() ? value->second : forms_[slot];
  }

  [[nodiscard]] Interval operand_range(Slot slot) const {
    const std::optional<Number> value = operand(slot).constant();
    return value ? value->range() : ranges_[slot];
  }

  static std::optional<Polynomial> if_point(Interval range) {
    return range.is_point() ? std::optional(Polynomial(range.lower())) : std::nullopt;
  }

  std::optional<Polynomial> product(const Polynomial& a, const Polynomial& b) {
    constexpr std::size_t most_terms = 400;
    constexpr std::size_t highest_degree = 8;
    if (a.size() == 0 || b.size() == 0) return Polynomial();
    if (a.size() * b.size() > most_terms || a.degree() + b.degree() > highest_degree) return std::nullopt;
    operations_ += 2 * a.size() * b.size();
    return a * b;
  }

  /// Nothing if the slot is to be an unknown of its own.
  std::optional<Polynomial> form_of(Slot slot) {
    if (ranges_[slot].is_point()) return if_point(ranges_[slot]);
    const Instruction& instruction = tape_[slot];
    switch (instruction.code) {
      case Code::constant:
        return Polynomial(tape_.exact_parameter(slot));
      case Code::sum:
        return sum_form(slot);
      case Code::multiply:
        return product(operand(instruction.a), operand(instruction.b));
      case Code::square:
        return product(operand(instruction.a), operand(instruction.a));
      case Code::divide: {
        const std::optional<Number> divisor = operand(instruction.b).constant();
        if (divisor && divisor->certainly_nonzero()) return product(operand(instruction.a), Polynomial(1 / *divisor));
        return product(operand(instruction.a), Polynomial::unknown(instruction.b + static_cast<Slot>(tape_.size())));
      }
      case Code::unary:
        return unary_form(instruction, tape_.exact_parameter(slot));
      case Code::binary:
        return binary_form(instruction);
      case Code::conditional: {
        const Interval condition = operand_range(instruction.condition);
        if (!condition.is_point()) return std::nullopt;
        return forms_[condition.lower() != 0 ? instruction.a : instruction.b];
      }
      default:
        return std::nullopt;
    }
  }

  Polynomial sum_form(Slot slot) {
    Polynomial total(tape_.exact_parameter(slot));
    const std::span<const Term> terms = tape_.terms(tape_[slot]);
    for (std::size_t k = 0; k < terms.size(); ++k) {
      total.add(tape_.exact_weights(tape_[slot])[k], operand(terms[k].slot));
      operations_ += 2 * operand(terms[k].slot).size();
    }
    return total;
  }

  std::optional<Polynomial> unary_form(const Instruction& instruction, const Number& parameter) {
    const Polynomial& a = operand(instruction.a);
    const Interval range = operand_range(instruction.a);
    if (instruction.unary == &element::quadratic) {
      Polynomial shifted(parameter);
      shifted.add(1, a);
      return product(a, shifted);
    }
    if (instruction.unary == &element::abs && (range.lower() >= 0 || range.upper() <= 0)) {
      return product(a, Polynomial(range.lower() >= 0 ? 1 : -1));
    }
    if (instruction.unary == &element::integer_power) return power_form(a, instruction.parameter.integer());
    return if_point(instruction.unary->interval.value(range, instruction.parameter));
  }

  std::optional<Polynomial> power_form(const Polynomial& base, int exponent) {
    if (const std::optional<Number> value = base.constant()) {
      if (exponent < 0 && !value->certainly_nonzero()) return std::nullopt;
      return Polynomial(value->power(exponent));
    }
    if (exponent < 0) return std::nullopt;
    std::optional<Polynomial> power = Polynomial(1);
    for (; exponent > 0 && power; --exponent) power = product(*power, base);
    return power;
  }

  std::optional<Polynomial> binary_form(const Instruction& instruction) {
    if (instruction.binary == &element::min || instruction.binary == &element::max) {
      Polynomial difference = operand(instruction.a);
      difference.add(-1, operand(instruction.b));
      const Interval range = range_of(difference);
      if (range.lower() >= 0 || range.upper() <= 0) {
        return forms_[(range.lower() >= 0) == (instruction.binary == &element::max) ? instruction.a : instruction.b];
      }
    }
    return if_point(instruction.binary->interval.value(operand_range(instruction.a), operand_range(instruction.b)));
  }

  const Conditions& conditions_;
  const Candidate& candidate_;
  const SquareSystem& system_;
  const Tape& tape_;
  std::span<const Interval> ranges_;
  std::vector<Polynomial> forms_;
  std::map<Slot, Polynomial> values_;  // of the slots that the system holds
  std::vector<bool> is_needed_, is_stale_;
  std::vector<std::size_t> equations_;
  Echelon echelon_;
  std::uint64_t operations_ = 0;
};

}  // namespace

std::vector<std::size_t> prove_exactly(Conditions& conditions, const Candidate& candidate, const SquareSystem& system,
                                       std::vector<std::size_t> questions) {
  constexpr std::uint64_t work_per_operation = 100;
  ExactPoint point(conditions, candidate, system);
  point.settle(questions);
  conditions.add_work(point.operations() * work_per_operation);
  return questions;
}

}  // namespace enclose::feasibility
