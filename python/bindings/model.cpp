#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "python/bindings/bindings.hpp"
#include "report/names.hpp"

namespace enclose::python {
namespace {

template <class Signature>
struct Named {
  std::string_view name;
  Signature* function;
};

constexpr Named<Expression(const Expression&)> unary_functions[] = {
    {"sqrt", sqrt}, {"cbrt", cbrt}, {"square", square}, {"exp", exp}, {"exp2", exp2}, {"exp10", exp10}, {"log", log},
    {"log2", log2}, {"log10", log10}, {"erf", erf}, {"sin", sin}, {"cos", cos}, {"tan", tan}, {"cot", cot},
    {"sec", sec}, {"csc", csc}, {"asin", asin}, {"acos", acos}, {"atan", atan}, {"acot", acot}, {"asec", asec},
    {"acsc", acsc}, {"sinh", sinh}, {"cosh", cosh}, {"tanh", tanh}, {"coth", coth}, {"sech", sech}, {"csch", csch},
    {"asinh", asinh}, {"acosh", acosh}, {"atanh", atanh}, {"acoth", acoth}, {"asech", asech}, {"acsch", acsch},
    {"sinc", sinc}, {"atanhc", atanhc}, {"atanhccc", atanhccc}, {"abs", abs}, {"sign", sign}, {"floor", floor},
    {"ceil", ceil}, {"trunc", trunc}, {"round", round}, {"frac", frac}, {"logical_not", logical_not},
    {"negative", operator- } };

constexpr Named<Expression(const Expression&, const Expression&)> binary_functions[] = {
    {"pow", pow}, {"atan2", atan2}, {"min", min}, {"max", max}, {"is_less", is_less}, {"is_at_most", is_at_most},
    {"is_equal", is_equal}, {"logical_and", logical_and}, {"logical_or", logical_or},
    {"+", operator+ }, {"-", operator- }, {"*", operator* }, {"/", operator/ } };

constexpr Named<Relation(const Expression&, const Expression&)> relations[] = {
    {"==", operator== }, {"<=", operator<= }, {"<", operator<} };

template <class Table>
auto* function_named(const Table& table, std::string_view name) {
  for (const auto& entry : table) {
    if (entry.name == name) return entry.function;
  }
  throw std::invalid_argument("no function " + std::string(name) + " takes that many arguments");
}

Expression apply_function(std::string_view name, const std::vector<Expression>& x) {
  if (name == "sum") return sum(x);
  if (name == "product") return product(x);
  if (name == "if_then_else" && x.size() == 3) return if_then_else(x[0], x[1], x[2]);
  if (x.size() == 2) return function_named(binary_functions, name)(x[0], x[1]);
  return function_named(unary_functions, name)(x.at(0));
}

/// A copy that shares nothing that can change.
Model snapshot_of(Model model) {
  std::vector<NodeId> roots;
  if (model.has_objective()) roots.push_back(model.objective);
  for (const Constraint& constraint : model.constraints) roots.push_back(constraint.body);
  for (const Derived& derived : model.derived) roots.push_back(derived.value);
  for (const NodeId node : model.graph->cone(roots)) {
    if ((*model.graph)[node].op == Op::column) throw std::invalid_argument("the data of a fit are used outside it");
  }
  model.graph = std::make_shared<Graph>(*model.graph);
  return model;
}

/// A model that only evaluated asks for its solutions once it has an unknown or a constraint.
Model& for_search(Model& model) {
  if (model.goal == Goal::evaluate) model.goal = Goal::roots;
  return model;
}

void fit_to_rows(Model& model, const std::vector<std::vector<Expression>>& rows, const Expression& observed,
                 const Expression& predicted) {
  std::vector<std::vector<Number>> numbers(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const Expression& entry : rows[row]) numbers[row].push_back(number_of(entry));
  }
  model.fit_to(std::move(numbers), observed, predicted);
}

nb::list visible_variables(const Model& model) {
  nb::list found;
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    const Variable& variable = model.variables[index];
    if (variable.hidden) continue;
    found.append(nb::make_tuple(text_of(variable.name), model.expression(model.graph->variable(index))));
  }
  return found;
}

// The host program may flush subnormal numbers to zero.
using Guarded = nb::call_guard<RoundNearest>;

void bind_expression(nb::module_& module) {
  nb::class_<Expression>(module, "Expression")
      .def(
          "formula",
          [](const Expression& x) {
            const std::optional<Number> value = x.constant();
            return value ? std::optional(value->formula()) : std::nullopt;
          },
          Guarded());
  module.def(
      "from_double", [](double value) { return Expression(value); }, Guarded());
  module.def(
      "from_decimal", [](std::string_view text) { return Expression(decimal(text)); }, Guarded());
  module.def("pi", [] { return Expression(Number::pi()); });
  module.def("apply", apply_function, Guarded());
}

}  // namespace

Number number_of(const Expression& expression) {
  if (const std::optional<Number> value = expression.constant()) return *value;
  throw std::invalid_argument("expected a number, but got an expression that holds a variable or may be undefined");
}

Limits limits_of(const std::optional<Expression>& lower, const std::optional<Expression>& upper) {
  const RoundNearest nearest;
  const auto end = [](const std::optional<Expression>& x) { return x ? std::optional(number_of(*x)) : std::nullopt; };
  Limits limits(end(lower), end(upper));
  if (limits.outer().is_empty()) throw std::invalid_argument("the lower bound is above the upper bound");
  return limits;
}

void bind_model(nb::module_& module) {
  bind_expression(module);
  nb::class_<Model>(module, "Model")
      .def(nb::init<>())
      .def_prop_rw(
          "title", [](const Model& model) { return text_of(model.title); },
          [](Model& model, std::string title) { model.title = std::move(title); })
      .def_prop_ro("goal", [](const Model& model) { return name_of(model.goal); })
      .def_prop_ro("constraint_count", [](const Model& model) { return model.constraints.size(); })
      .def("variables", visible_variables)
      .def("derived_names",
           [](const Model& model) {
             nb::list names;
             for (const Derived& derived : model.derived) names.append(text_of(derived.name));
             return names;
           })
      .def(
          "add_variable",
          [](Model& model, std::string name, const std::optional<Expression>& lower,
             const std::optional<Expression>& upper, bool integer, const std::optional<Expression>& guess) {
            Variable variable{std::move(name), limits_of(lower, upper), integer};
            if (guess) variable.guess = number_of(*guess).nearest();
            return for_search(model).add_variable(std::move(variable));
          },
          nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg().none())
      .def(
          "add_constraint",
          [](Model& model, const Expression& left, std::string_view relation, const Expression& right,
             std::string name) {
            for_search(model).add_constraint(function_named(relations, relation)(left, right), std::move(name));
          },
          Guarded())
      .def("require_integer", &Model::require_integer, Guarded())
      .def("add_derived", &Model::add_derived, Guarded())
      .def("minimize", &Model::minimize, Guarded())
      .def("maximize", &Model::maximize, Guarded())
      .def("column", &Model::column)
      .def("fit_to", fit_to_rows, Guarded())
      .def("snapshot", snapshot_of);
}

}  // namespace enclose::python
