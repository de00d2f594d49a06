#include "parser/nop2/interpreter.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "parser/nop2/distributions.hpp"
#include "parser/nop2/operators.hpp"
#include "parser/nop2/record_parser.hpp"
#include "parser/nop2/restrictions.hpp"
#include "parser/nop2/sets.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nop2 {
namespace {

/// Whether each entry is a constant or a variable, and not a formula in variables.
bool is_plain(const Value& value, Draft& draft) {
  return std::ranges::all_of(value.entries, [&](const Scalar& entry) {
    return !draft.is_variable(entry) ||
           (draft.unknown_of(entry.real_part()) && (!entry.is_complex() || draft.unknown_of(entry.imaginary_part())));
  });
}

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

std::optional<Task> Interpreter::read_model(Files::File& file) {
  const std::size_t errors = files_.error_count();
  read_records(file);
  environment_.close_predefined_vectors();
  for (Waiting& waiting : waiting_) {
    const Record& record = *waiting.record;
    const Names::Guard scope(environment_.names(), Names::Scope::loop);
    environment_.names().innermost() = std::move(waiting.counters);
    files_.move_to(record.offset);
    attempt(files_, [&] {
      placed_at(record.offset, [&] { bound(record, waiting.right ? *waiting.right : defined_value(record.right[0])); });
    });
  }
  if (!task_ && files_.error_count() == errors) {
    files_.error({file.tokens.back().offset, "the model has no problem declaration",
                  "add one of min, max, lmin, lmax, some and all"});
  }
  return files_.error_count() == errors ? task_ : std::nullopt;
}

void Interpreter::read_records(Files::File& file) {
  const Files::Visit visit(files_, file);
  const std::shared_ptr<const Record> including = outermost_;
  RecordParser parser(file.tokens, vocabulary_, files_);
  while (std::optional<Record> record = parser.next_record()) {
    outermost_ = std::make_shared<Record>(std::move(*record));
    run(*outermost_);
  }
  outermost_ = including;
}

void Interpreter::run(const Record& record) {
  files_.move_to(record.offset);
  files_.spend(1);
  const bool succeeded = attempt(files_, [&] { placed_at(record.offset, [&] { carry_out(record); }); });
  if (!succeeded && record.kind == Record::Kind::assignment) environment_.mark_broken(record.left[0].base_name());
}

void Interpreter::run_each(const std::vector<Record>& records) {
  const NestingGuard guard = files_.go_deeper();
  for (const Record& record : records) run(record);
}

void Interpreter::carry_out(const Record& record) {
  switch (record.kind) {
    case Record::Kind::problem:
      return state_problem(record);
    case Record::Kind::declaration:
      for (const Term& declarator : record.left) {
        if (attempt(files_, [&] { placed_at(declarator.offset, [&] { declare(record, declarator); }); })) continue;
        environment_.mark_broken(declarator.base_name());
      }
      return;
    case Record::Kind::assignment:
      return environment_.assign(record);
    case Record::Kind::group:
      return run_each(record.body);
    case Record::Kind::bound:
      return bound_or_wait(record);
    case Record::Kind::hint:
      return hint(record);
    case Record::Kind::element:
      return state_element(record);
    case Record::Kind::function:
      return environment_.define(record.definition);
    case Record::Kind::loop:
      return environment_.count_through(record.word, record.right[0], [&](const Scalar&) { run_each(record.body); });
    case Record::Kind::selection:
      return select(record);
    case Record::Kind::error:
      files_.give_up({record.offset, environment_.message_of(record)});
    case Record::Kind::include:
      return include(record);
    case Record::Kind::call:
      return call_subproblem(record);
    case Record::Kind::distribution:
      return set_distribution(record);
    case Record::Kind::stage:
      return set_stage(record);
    default:
      for (const Term& name : record.left) environment_.mark_broken(name.text);
      throw Mistake{record.offset};
  }
}

void Interpreter::select(const Record& selection) {
  for (const Record& branch : selection.body) {
    const bool is_taken = branch.left.empty() || placed_at(branch.left[0].offset, [&] {
                            const Expression condition = truth_of(environment_.evaluate(branch.left[0]));
                            if (const std::optional<bool> truth = draft_.decide(condition)) return *truth;
                            if (!draft_.is_variable(condition))
                              throw Objection{"this condition is undefined, or too close to decide"};
                            throw Objection{"a condition that selects records cannot depend on a variable",
                                            "use a func, or the elements if1, if2 and if3"};
                          });
    if (is_taken) return run_each(branch.body);
  }
}

void Interpreter::include(const Record& record) {
  const std::string name = environment_.evaluate(record.left[0]).scalar().text();
  if (name == "nop_stdlib.nop" && !files_.exists(name, record.offset)) return;
  read_records(files_.load(name, record.left[0].offset, "included"));
}

void Interpreter::state_problem(const Record& record) {
  if (task_) throw Objection{"the model already has its problem declaration at " + files_.place_name(task_->offset)};
  Task& task =
      task_.emplace(Task{.offset = record.offset, .is_local = record.word == "some" || record.word.starts_with('l')});
  if (record.left.empty()) return;
  task.goal = record.word.ends_with("min") ? Goal::minimize : Goal::maximize;
  const Term& term = record.left[0];
  if (term.kind == Term::Kind::name && environment_.names().find(term.text) == nullptr) {
    files_.tolerate({term.offset, "the objective " + in_quotes(term.text) + " is not declared yet",
                     "write real " + std::string(term.text) + "; before it"});
  }
  const Scalar value = objective_value(term);
  if (value.is_complex())
    throw Mistake{term.offset, "the objective must be real", "take re, im or abs of it in a func"};
  task.objective = value.real();
  if (!draft_.unknown_of(task.objective) || term.base_name().empty()) {
    return files_.tolerate({term.offset, "the objective should be a variable", "let an element define it"});
  }
  task.reference = term;
  for (std::size_t k = 1; k < term.parts.size(); ++k) {
    if (term.parts[k].kind == Term::Kind::whole) continue;
    task.reference->parts[k] = {.kind = Term::Kind::number,
                                .offset = term.offset,
                                .number = environment_.evaluate(term.parts[k]).scalar().exact("a subscript")};
  }
}

Scalar Interpreter::objective_value(const Term& term) {
  if (term.kind == Term::Kind::name && environment_.names().find(term.text) == nullptr) {
    declare({.type = Type::real}, term);
    environment_.names().find(term.text)->is_implicit = true;
    vocabulary_.data.insert(term.text);
  }
  return placed_at(term.offset, [&] { return defined_value(term).scalar(); });
}

void Interpreter::declare(const Record& declaration, const Term& declarator) {
  const std::string_view name = declarator.base_name();
  const bool is_ordinary = declaration.qualifier == Qualifier::none && !declaration.is_random;
  if (Symbol* known = environment_.names().find(name); known != nullptr && known->is_implicit && is_ordinary &&
                                                       declaration.type == Type::real &&
                                                       declarator.kind == Term::Kind::name) {
    known->is_implicit = false;
    return;
  }
  if (declaration.is_random && (declaration.type == Type::complex || declaration.type == Type::string)) {
    throw Objection{"a random variable is real, int or bin"};
  }
  const bool is_parameter = declaration.qualifier == Qualifier::param && !declaration.is_random;
  Symbol& symbol = environment_.declare(declarator, declaration.type, is_parameter);
  if (declaration.qualifier == Qualifier::free && binding_ != nullptr) return bind_free(name, symbol);
  if (declaration.qualifier == Qualifier::free) {
    files_.warn({declarator.offset, "no 'call' binds the free " + in_quotes(name) + ", so it is an ordinary variable"});
  }
  if (is_parameter || declaration.type == Type::string) return;
  symbol.kind = Symbol::Kind::variable;
  for_each_entry(symbol.array.all_subscripts(), [&](const Subscripts& subscripts) {
    symbol.array.put(subscripts, environment_.new_variable(name, symbol, subscripts,
                                                           declaration.is_random ? Role::random : Role::decision));
  });
}

Value Interpreter::defined_value(const Term& term) {
  Value value = environment_.evaluate(term);
  if (std::ranges::any_of(value.entries, [&](const Scalar& entry) { return draft_.is_undefined(entry); })) {
    throw Mistake{term.offset, "this constant is undefined, or cannot be shown to be defined"};
  }
  return value;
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
    if (!is_plain(items[k], draft_))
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
    if (is_plain(arguments[0][k], draft_)) continue;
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

std::vector<std::size_t> Interpreter::unknowns_in(const std::vector<Term>& items) {
  std::vector<std::size_t> indices;
  for (const Term& item : items) {
    const Value value = environment_.evaluate(item);
    for (const Scalar& entry : value.array()) {
      if (!draft_.is_variable(entry) || !is_plain(entry, draft_))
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
