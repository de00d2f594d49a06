#include "parser/polymath/names.hpp"

#include <algorithm>

#include "parser/polymath/formula.hpp"
#include "parser/polymath/functions.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::polymath {
namespace {

void check_spelling(Piece name, Findings& findings) {
  const std::string quoted = in_quotes(name.text);
  const char* repair = "choose another name";
  if (is_keyword(tokenize(name, 1).front().kind)) {
    findings.error({name.offset, quoted + " is a keyword and cannot be a name", repair});
  } else if (function_named(name.text) != nullptr) {
    findings.tolerate({name.offset, quoted + " is also the name of a function", repair});
  } else if (findings.is_strict() && (name.text.starts_with("and") || name.text.starts_with("or"))) {
    findings.error({name.offset, "Polymath reads the start of " + quoted + " as the operator 'and' or 'or'", repair});
  }
}

/// A helper whose line is being searched for the helpers that it needs.
struct Visit {
  Definition* helper;
  std::size_t next_token = 0;
};

Mistake circle(const std::vector<Visit>& path, const Definition& again, const Token& use) {
  if (path.back().helper == &again) {
    return {use.offset, in_quotes(use.text) + " is defined in terms of itself",
            "give the result another name, or make it an unknown to be solved for"};
  }
  constexpr std::ptrdiff_t most_shown = 8;
  const auto start = std::ranges::find(path, &again, &Visit::helper);
  std::string names;
  for (auto step = start; step != path.end() && step - start <= most_shown; ++step) {
    names += std::string(step - start < most_shown ? step->helper->name.text : "...") + " -> ";
  }
  return {use.offset, "the definitions are circular: " + names + std::string(use.text),
          "define one of them without the others, or make it an unknown to be solved for"};
}

}  // namespace

bool Names::define(Definition definition) {
  check_spelling(definition.name, findings_);
  if (const Definition* earlier = find(definition.name.text)) {
    report_clash(*earlier, definition);
    return false;
  }
  order_.push_back(definition.name.text);
  definitions_.emplace(order_.back(), std::move(definition));
  return true;
}

void Names::report_clash(const Definition& earlier, const Definition& later) {
  const std::string name(later.name.text);
  const std::string where = " on line " + std::to_string(findings_.source().line_of(earlier.name.offset));
  Mistake mistake{later.name.offset, in_quotes(name) + " is already defined" + where,
                  "remove or rename one of the two"};
  if (earlier.role == Role::column) {
    mistake.message = in_quotes(name) + " is already a column of the table" + where;
  } else if (earlier.role != later.role) {
    mistake.message = in_quotes(name) + " is both an explicit variable and the unknown declared" + where;
    if (model_.goal != Goal::roots) mistake.repair += "; a constraint is written '" + name + " - value = 0'";
  }
  findings_.error(mistake);
}

void Names::add_helpers(const Program& program) {
  std::vector<Definition*> helpers;
  for (const Statement& statement : program.statements) {
    if (statement.kind != Statement::Kind::helper) continue;
    const Token& name = statement.subject();
    if (define({.role = Role::helper, .name = {name.text, name.offset}, .statement = &statement})) {
      helpers.push_back(find(name.text));
    }
  }
  // Depth first with a stack of its own, since a chain of helpers can be as long as the file.
  std::unordered_map<const Definition*, bool> finished;
  std::vector<Visit> path;
  for (Definition* start : helpers) {
    if (finished.try_emplace(start, false).second) path.push_back({start});
    while (!path.empty()) {
      Definition& helper = *path.back().helper;
      const Token& token = helper.statement->body()[path.back().next_token++];
      if (token.kind == TokenKind::end) {
        read_helper(helper);
        finished[&helper] = true;
        path.pop_back();
      } else if (Definition* needed = find(token.text); needed && needed->role == Role::helper && !is_call(token)) {
        const auto [state, is_new] = finished.try_emplace(needed, false);
        if (is_new) path.push_back({needed});
        if (!is_new && !state->second) findings_.error(circle(path, *needed, token));
      }
    }
  }
  for (const Definition* helper : helpers) {
    if (!helper->per_row) model_.add_derived(std::string(helper->name.text), helper->value);
  }
}

void Names::read_helper(Definition& helper) {
  attempt(findings_, [&] {
    Formula formula(helper.statement->body(), *this);
    helper.value = formula.whole();
    helper.per_row = formula.per_row();
  });
}

Definition* Names::find(std::string_view name) {
  const auto found = definitions_.find(name);
  return found == definitions_.end() ? nullptr : &found->second;
}

bool Names::is_call(const Token& token) const {
  if ((&token + 1)->kind != TokenKind::open) return false;
  return function_named(definitions_.contains(token.text) ? std::string(token.text) : lower_case(token.text)) !=
         nullptr;
}

void Names::report_unknown(const Token& token) {
  if (!reported_.insert(token.text).second) return;
  const bool called = (&token + 1)->kind == TokenKind::open;
  std::vector<std::string_view> known = order_;
  if (called) {
    for (const Function& function : functions()) known.push_back(function.name);
  }
  std::string repair = suggestion(token.text, known);
  if (repair.empty()) {
    repair = how_to_define_;
    for (std::size_t at = repair.find("NAME"); at != std::string::npos;
         at = repair.find("NAME", at + token.text.size())) {
      repair.replace(at, 4, token.text);
    }
  }
  findings_.error({token.offset,
                   in_quotes(token.text) + (called ? " is neither a function nor defined" : " is not defined"),
                   repair});
}

}  // namespace enclose::parser::polymath
