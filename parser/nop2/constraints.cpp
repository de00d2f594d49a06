// The records that constrain variables: bounds and elements.

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "parser/nop2/interpreter.hpp"
#include "parser/nop2/record_parser.hpp"
#include "parser/nop2/restrictions.hpp"
#include "parser/nop2/sets.hpp"

namespace enclose::parser::nop2 {
namespace {

bool has_decision(const Value& value, Draft& draft) {
  const auto decides = [&](const Scalar& entry) { return draft.uses(entry, Role::decision); };
  if (!value.set) return std::ranges::any_of(value.entries, decides);
  for (const Block& block : value.set->blocks) {
    for (const Line& line : block) {
      draft.spend(line.size());
      if (std::ranges::any_of(line, [&](const Piece& piece) { return decides(piece.lower) || decides(piece.upper); }))
        return true;
    }
  }
  return false;
}

/// Whether every evaluation of `value` meets a constant such as 1/0.
bool holds_undefined_constant(const Value& value, Draft& draft) {
  std::vector<NodeId> open;
  for (const Scalar& entry : value.entries) {
    if (!draft.is_variable(entry)) continue;
    open.insert(open.end(), {entry.real_part().node_in(*draft.graph), entry.imaginary_part().node_in(*draft.graph)});
  }
  std::unordered_set<NodeId> seen;
  while (!open.empty()) {
    const NodeId id = open.back();
    open.pop_back();
    if ((*draft.graph)[id].total || !seen.insert(id).second) continue;
    if (draft.is_undefined(Expression(draft.graph, id))) return true;
    const Node& node = (*draft.graph)[id];
    draft.spend(node.children.size());
    open.insert(open.end(), node.children.begin(),
                node.op == Op::conditional ? node.children.begin() + 1 : node.children.end());
  }
  return false;
}

/// Whether the items have a variable, and none but integer ones.
bool has_only_integer_variables(const std::vector<Value>& items, Draft& draft) {
  bool found = false;
  for (const Value& item : items) {
    for (const Scalar& entry : item.entries) {
      if (!draft.is_variable(entry)) continue;
      if (!entry.is_real() || !draft.is_integer_valued(entry.real())) return false;
      found = true;
    }
  }
  return found;
}

/// Copies the scalar constants that the terms name, since later records may change them.
void keep_scalars(const std::vector<Term>& terms, Names& names, Names::Symbols& kept) {
  for (const Term& term : terms) {
    keep_scalars(term.parts, names, kept);
    const Symbol* symbol = term.kind == Term::Kind::name ? names.find(term.text) : nullptr;
    if (symbol == nullptr || symbol->kind != Symbol::Kind::constant || symbol->waiting || symbol->array.rank() > 0)
      continue;
    if (symbol->set || symbol->array.at({}).kind() != Scalar::Kind::unset) kept.try_emplace(term.text, *symbol);
  }
}

}  // namespace

bool Interpreter::is_plain(const Value& value) {
  return std::ranges::all_of(value.entries, [&](const Scalar& entry) {
    return !draft_.is_variable(entry) ||
           (draft_.unknown_of(entry.real_part()) && (!entry.is_complex() || draft_.unknown_of(entry.imaginary_part())));
  });
}

void Interpreter::bound_or_wait(const Record& record) {
  std::optional<Value> right;
  try {
    right = record.right.empty() ? Value() : defined_value(record.right[0]);
    bound(record, *right);
  } catch (const Premature&) {
    constexpr std::size_t steps_for_waiting = 50;
    Names::Symbols counters = environment_.names().locals();
    keep_scalars(record.left, environment_.names(), counters);
    keep_scalars(record.right, environment_.names(), counters);
    files_.spend(steps_for_waiting * (1 + counters.size()));
    waiting_.push_back({{outermost_, &record}, std::move(counters), std::move(right)});
  }
}

void Interpreter::bound(const Record& record, const Value& right) {
  std::vector<Value> items;
  items.reserve(record.left.size());
  for (const Term& item : record.left) items.push_back(defined_value(item));
  if (record.right.empty()) {
    for (const Value& matrix : items) require_property(matrix, record.word, draft_);
    return;
  }
  if (has_decision(right, draft_))
    files_.tolerate({record.right[0].offset, "a bound should be a constant", "state this with an element"});
  std::vector<Subject> subjects;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (!is_plain(items[k]))
      files_.tolerate({record.left[k].offset, "a bound should be on a variable", "state this with an element"});
    const Symbol* symbol = environment_.names().find(record.left[k].base_name());
    const bool has_integer_type = symbol != nullptr && (symbol->type == Type::integer || symbol->type == Type::binary);
    for (const Scalar& entry : items[k].array()) {
      const bool is_check = !draft_.is_variable(entry);
      subjects.push_back(
          {entry, is_check ? has_integer_type : entry.is_real() && draft_.is_integer_valued(entry.real()), is_check});
    }
  }
  restrict_subjects(subjects, record.operation, right, false, draft_);
}

void Interpreter::check_element_lists(const Record& record, const ArgumentLists& arguments) {
  const std::vector<Term>& variables = record.left[0].parts;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (is_plain(arguments[0][k])) continue;
    files_.tolerate(
        {variables[k].offset, "an element should have variables here, not a formula in them", "write a func"});
  }
  for (std::size_t k = 0; k < arguments[1].size(); ++k) {
    if (has_decision(arguments[1][k], draft_))
      files_.tolerate({record.left[1].parts[k].offset, "a parameter should be a constant"});
  }
  if (!variables.empty() &&
      std::ranges::all_of(variables, [](const Term& item) { return item.kind == Term::Kind::number; })) {
    files_.warn(
        {variables[0].offset, "these are numbers, and not the subscripts of variables", "for variables, write x[...]"});
  }
}

void Interpreter::state_element(const Record& record) {
  const std::shared_ptr<const Definition> definition = environment_.find_function(record.word);
  if (!definition) throw unknown_element(record.word, record.offset, vocabulary_);
  ArgumentLists arguments;
  bool is_check = true;
  for (const std::size_t list : {0, 1}) {
    for (const Term& item : record.left[list].parts) {
      const Value& value = arguments[list].emplace_back(defined_value(item));
      is_check = is_check &&
                 std::ranges::none_of(value.entries, [&](const Scalar& entry) { return draft_.is_variable(entry); });
    }
  }
  check_element_lists(record, arguments);
  const Value right = defined_value(record.right[0]);
  const bool of_integers = has_only_integer_variables(arguments[0], draft_);
  const Value left = environment_.invoke(*definition, std::move(arguments), record.offset);
  if (holds_undefined_constant(left, draft_)) {
    files_.warn({record.offset, "a constant within this element is undefined, or cannot be shown to be defined",
                 "look in the function for the likes of 1/0, log(0) and sqrt(-1)"});
  }
  if (left.shape.size() > 1 && right.shape.size() > 1 && !is_same_shape(left.shape, right.shape)) {
    throw Objection{"the left side is " + left.described() + ", but the right side is " + right.described()};
  }
  std::vector<Subject> subjects;
  for (const Scalar& entry : left.array()) {
    if (is_check && draft_.is_undefined(entry))
      throw Objection{"this element of constants is undefined, or cannot be shown to be defined"};
    const bool is_variable = draft_.is_variable(entry);
    const bool is_integer = of_integers || (is_variable && entry.is_real() && draft_.is_integer_valued(entry.real()));
    subjects.push_back({entry, is_integer, is_check && !is_variable});
  }
  restrict_subjects(subjects, record.operation, right, true, draft_);
}

}  // namespace enclose::parser::nop2
