#include "parser/polymath/reader.hpp"

#include <algorithm>
#include <array>

#include "parser/polymath/families.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::polymath {
namespace {

using Kind = Statement::Kind;

constexpr std::string_view solver_directive = "nlpsolver";

struct MethodChoice {
  std::string_view key;
  std::string_view value;
  LocalMethod method;
};

constexpr auto method_choices = std::to_array<MethodChoice>({
    {method_directive, "0", LocalMethod::fast_newton},
    {method_directive, "1", LocalMethod::safe_newton},
    {method_directive, "2", LocalMethod::safe_broyden},
    {method_directive, constrained_method, LocalMethod::constrained_newton},
    {solver_directive, "gr", LocalMethod::grg},
    {solver_directive, "al", LocalMethod::augmented_lagrangian},
});

void choose_method(const Directive& directive, bool optimizes, Model& model, Findings& findings) {
  const auto* choice = std::ranges::find_if(method_choices, [&](const MethodChoice& one) {
    return one.key == directive.key && one.value == directive.value;
  });
  if (optimizes != (directive.key == solver_directive)) {
    findings.warn({directive.offset, "this directive is for another kind of program, and is ignored"});
  } else if (choice == method_choices.end()) {
    findings.warn({directive.offset,
                   "the method " + in_quotes(directive.value) + " is not available, so the default is used",
                   optimizes ? "choose 'gr' or 'al'" : "choose 0, 1, 2 or 3"});
  } else {
    model.local_method = choice->method;
  }
}

void apply_directive(const Directive& directive, bool optimizes, Model& model, Findings& findings) {
  if (directive.key == method_directive || directive.key == solver_directive) {
    choose_method(directive, optimizes, model, findings);
  } else if (directive.key == "trace") {
    model.trace = directive.value == "true" || directive.value == "1";
    if (!model.trace && directive.value != "false" && directive.value != "0") {
      findings.warn({directive.offset, "this value of Trace is ignored", "write 'true' or 'false'"});
    }
  }
}

/// Like "d(y)/d(t) = ..." or "y' = ...".
bool is_differential_equation(const Statement& statement) {
  std::string left;
  for (const Token& token : statement.tokens) {
    if (token.kind == TokenKind::assign) return left == "d(x)/d(x)" || left == "x'" || left == "d'";
    left += token.kind == TokenKind::name && (token.text != "d" || left.ends_with('(')) ? "x" : token.text;
  }
  return false;
}

}  // namespace

Model read(const Source& source, bool strict) {
  Findings findings(source, strict);
  const Program program = split_program(findings);
  if (program.statements.empty() && !program.table) {
    findings.give_up({0, "the file holds no model", "write for instance 'f(x) = x^2 - 2', or 'min: ...'"});
  }
  const bool has_main = program.first(Kind::main) != nullptr;
  if (const auto found = std::ranges::find_if(program.statements, is_differential_equation);
      !has_main && found != program.statements.end()) {
    findings.give_up({found->offset(), "differential equations (DEQ) are not supported",
                      "for a steady state, write 'f(y) = ...' in place of each derivative"});
  }
  const bool optimizes = has_main || program.table || program.first(Kind::range) != nullptr;
  Model model;
  model.title = program.title;
  optimizes ? read_optimization(program, model, findings) : read_equations(program, model, findings);
  for (const Directive& directive : program.directives) apply_directive(directive, optimizes, model, findings);
  model.warnings = findings.conclude();
  return model;
}

}  // namespace enclose::parser::polymath
