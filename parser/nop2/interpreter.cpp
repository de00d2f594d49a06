#include "parser/nop2/interpreter.hpp"

#include <algorithm>
#include <utility>

#include "parser/nop2/operators.hpp"
#include "parser/nop2/record_parser.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nop2 {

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

}  // namespace enclose::parser::nop2
