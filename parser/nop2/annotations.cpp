// The records that say more about declared variables: hints, stages and distributions.

#include "parser/nop2/distributions.hpp"
#include "parser/nop2/interpreter.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nop2 {

std::vector<std::size_t> Interpreter::unknowns_in(const std::vector<Term>& items) {
  std::vector<std::size_t> indices;
  for (const Term& item : items) {
    const Value value = environment_.evaluate(item);
    for (const Scalar& entry : value.array()) {
      if (!draft_.is_variable(entry) || !is_plain(entry))
        throw Mistake{item.offset, "expected variables, but found a constant or a formula"};
      for (const Expression& part : {entry.real_part(), entry.imaginary_part()}) {
        if (const std::optional<std::size_t> index = draft_.unknown_of(part)) indices.push_back(*index);
      }
    }
  }
  return indices;
}

void Interpreter::hint(const Record& record) {
  static_cast<void>(unknowns_in(record.left));
  const Value targets = environment_.joined(environment_.evaluate_each(record.left));
  const Value values = defined_value(record.right[0]);
  if (!values.is_scalar() && values.entries.size() != targets.entries.size()) {
    throw Objection{"the hint has " + counted(targets.entries.size(), "variable") + ", but " +
                    counted(values.entries.size(), "value")};
  }
  const auto guess = [&](const Expression& target, const Expression& value) {
    const double number = draft_.central_value(value);
    if (const std::optional<std::size_t> index = draft_.unknown_of(target)) {
      draft_.unknowns[*index].variable.guess = number;
    } else if (number != 0) {
      throw Objection{"the hint for a real variable cannot be complex"};
    }
  };
  for (std::size_t k = 0; k < targets.entries.size(); ++k) {
    const Scalar& value = values.entries[values.is_scalar() ? 0 : k];
    guess(targets.entries[k].real_part(), value.real_part());
    guess(targets.entries[k].imaginary_part(), value.imaginary_part());
  }
}

void Interpreter::set_stage(const Record& record) {
  const int stage = placed_at(record.right[0].offset,
                              [&] { return environment_.evaluate(record.right[0]).scalar().integer("a stage"); });
  if (stage < 0) throw Mistake{record.right[0].offset, "a stage cannot be negative"};
  for (const std::size_t index : unknowns_in(record.left)) {
    Unknown& unknown = draft_.unknowns[index];
    if (unknown.stage.value_or(stage) != stage)
      throw Objection{in_quotes(unknown.variable.name) + " already has another stage"};
    unknown.stage = stage;
  }
}

void Interpreter::set_distribution(const Record& record) {
  const std::vector<std::size_t> members = unknowns_in(record.left);
  for (const std::size_t index : members) {
    if (draft_.unknowns[index].role == Role::random) continue;
    throw Objection{in_quotes(draft_.unknowns[index].variable.name) + " is not a random variable of this model",
                    "declare it with 'stoch'"};
  }
  distribute(members, record.word, environment_.evaluate_each(record.right), options_.scenarios, draft_);
}

}  // namespace enclose::parser::nop2
