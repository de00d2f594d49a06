#include "bnb/prove/feasibility/factors.hpp"

#include <set>

namespace enclose::feasibility {
namespace {

/// The operands whose vanishing makes an instruction vanish; none if it is a factor itself.
std::vector<Slot> vanishing_operands(const Tape& tape, Slot slot, std::span<const Interval> values) {
  const Instruction& instruction = tape[slot];
  const auto size = [&](Slot operand) { return values[operand].magnitude(); };
  switch (instruction.code) {
    case Code::multiply:
      return {size(instruction.a) < size(instruction.b) ? instruction.a : instruction.b};
    case Code::square:
    case Code::divide:
      return {instruction.a};
    case Code::unary: {
      const bool power = instruction.unary == &element::integer_power || instruction.unary == &element::real_power;
      if (instruction.unary == &element::abs || (power && instruction.parameter.nearest > 0)) return {instruction.a};
      return {};
    }
    case Code::sum: {
      // Terms that cancel are not small one by one.
      constexpr double small = 1e-8;
      std::vector<Slot> terms;
      for (const Term& term : tape.terms(instruction)) terms.push_back(term.slot);
      const bool all_small = std::ranges::all_of(terms, [&](Slot term) { return size(term) < small; });
      return is_zero(instruction.parameter.range) && all_small ? terms : std::vector<Slot>{};
    }
    default:
      return {};
  }
}

}  // namespace

bool hold_factors(Conditions& conditions, Candidate& candidate) {
  constexpr double near = 1e-6;
  const Problem& problem = conditions.problem();
  conditions.evaluate(candidate.box());
  std::set<Slot> open;
  for (std::size_t i = 0; i < problem.constraint_count(); ++i) {
    const auto& [slot, limits] = conditions[i];
    const bool ends_at_zero = (limits.lower() && limits.lower()->is(0)) || (limits.upper() && limits.upper()->is(0));
    if (!ends_at_zero || !(conditions.value(i).magnitude() < near)) continue;
    if (vanishing_operands(problem.tape, slot, conditions.slot_values()).empty()) continue;
    open.insert(slot);
    candidate.held[i] = nullptr;
    candidate.is_ignored[i] = true;
  }
  if (open.empty()) return false;
  // From the last slot down, so that a shared one is opened once.
  while (!open.empty()) {
    const Slot slot = open.extract(std::prev(open.end())).value();
    const std::vector<Slot> operands = vanishing_operands(problem.tape, slot, conditions.slot_values());
    open.insert(operands.begin(), operands.end());
    if (!operands.empty()) continue;
    if (slot < problem.variable_count()) {
      if (!candidate.fixed[slot]) candidate.fix(slot, 0);
      continue;
    }
    conditions.add_factor(slot);
    candidate.held.push_back(&*conditions[conditions.size() - 1].limits.lower());
    candidate.margins.push_back(0);
    candidate.is_ignored.push_back(false);
  }
  return true;
}

}  // namespace enclose::feasibility
