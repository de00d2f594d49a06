#include "tests/parser/reading.hpp"

#include <algorithm>
#include <catch2/catch.hpp>

#include "model/evaluator.hpp"

namespace enclose::test {
namespace {

double value_at(const Model& model, NodeId node, const Values& point) {
  REQUIRE(point.size() == model.variables.size());
  const Tape tape(*model.graph, {&node, 1}, point.size());
  Evaluator<double> evaluator(tape);
  evaluator.evaluate(point);
  return evaluator.value(0);
}

bool allows(const Limits& limits, double value) {
  return std::isfinite(value) && (limits.is_strict() ? limits.inner() : limits.outer()).contains(value);
}

}  // namespace

double objective_at(const Model& model, const Values& point) { return value_at(model, model.objective, point); }

Values bodies_at(const Model& model, const Values& point) {
  Values values;
  for (const Constraint& constraint : model.constraints) values.push_back(value_at(model, constraint.body, point));
  return values;
}

double derived_at(const Model& model, std::string_view name, const Values& point) {
  const auto found = std::ranges::find(model.derived, name, &Derived::name);
  REQUIRE(found != model.derived.end());
  return value_at(model, found->value, point);
}

bool is_feasible(const Model& model, const Values& point) {
  return std::ranges::equal(model.constraints, bodies_at(model, point), allows, &Constraint::limits) &&
         std::ranges::equal(model.variables, point, allows, &Variable::limits);
}

std::vector<std::string> variable_names(const Model& model) {
  std::vector<std::string> names;
  for (const Variable& variable : model.variables) names.push_back(variable.name);
  return names;
}

std::string warnings_of(const Model& model) {
  std::string text;
  for (const std::string& warning : model.warnings) text += warning + '\n';
  return text;
}

std::vector<Diagnostic> errors_of(std::string_view text, const ReadOptions& options) {
  try {
    (void)read_model_text(text, options);
    return {};
  } catch (const InputError& error) {
    std::vector<Diagnostic> errors = error.diagnostics();
    std::erase_if(errors, [](const Diagnostic& one) { return one.severity != Severity::error; });
    REQUIRE(!errors.empty());
    return errors;
  }
}

void check_refusal(const Refusal& refusal, const ReadOptions& options) {
  const std::vector<Diagnostic> errors = errors_of(refusal.text, options);
  INFO(refusal.text.substr(0, 1000) << '\n' << InputError(errors).what());
  CHECK(errors.size() == 1);
  if (errors.empty()) return;
  CHECK(errors[0].line == refusal.line);
  CHECK_THAT(errors[0].message, Catch::Contains(refusal.cause));
  CHECK_THAT(errors[0].repair, Catch::Contains(refusal.repair));
}

std::string repeated(std::string_view text, std::size_t count) {
  std::string result;
  for (std::size_t k = 0; k < count; ++k) result += text;
  return result;
}

std::vector<std::filesystem::path> files_under(const std::filesystem::path& folder, std::string_view extension) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == extension) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace enclose::test
