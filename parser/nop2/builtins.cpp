#include "parser/nop2/builtins.hpp"

#include <algorithm>
#include <array>

#include "model/series.hpp"
#include "parser/nop2/operators.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nop2 {
namespace {

using Arguments = const std::vector<Value>&;

Expression element_of(const UnaryRules& rules, const Expression& argument, const Number& parameter = 0) {
  const std::shared_ptr<Graph> graph = argument.graph() ? argument.graph() : std::make_shared<Graph>();
  return {graph, graph->unary(rules, argument.node_in(*graph), parameter)};
}

template <const UnaryRules& rules>
Scalar as_element(const Scalar& a) {
  return element_of(rules, a.real());
}

template <Expression (*function)(const Expression&)>
Scalar of_real(const Scalar& a) {
  return function(a.real());
}

template <Expression (*function)(const Expression&, const Expression&)>
Scalar of_reals(const Scalar& a, const Scalar& b) {
  return function(a.real(), b.real());
}

Scalar any_square(const Scalar& a) { return raise_to(a, 2); }

Scalar any_sqrt(const Scalar& a) {
  if (!a.is_complex()) return sqrt(a.real());
  const Expression size = magnitude(a);
  // The halves cannot be negative; max spares interval arithmetic the proof.
  const Expression height = sqrt(max((size - a.real_part()) / 2, 0));
  return {sqrt(max((size + a.real_part()) / 2, 0)), if_then_else(is_less(a.imaginary_part(), 0), -height, height)};
}

Scalar any_sin(const Scalar& a) {
  if (!a.is_complex()) return sin(a.real());
  return {sin(a.real_part()) * cosh(a.imaginary_part()), cos(a.real_part()) * sinh(a.imaginary_part())};
}

Scalar any_cos(const Scalar& a) {
  if (!a.is_complex()) return cos(a.real());
  return {cos(a.real_part()) * cosh(a.imaginary_part()), -sin(a.real_part()) * sinh(a.imaginary_part())};
}

Scalar any_tan(const Scalar& a) { return a.is_complex() ? divide(any_sin(a), any_cos(a)) : Scalar(tan(a.real())); }

Scalar any_sinh(const Scalar& a) {
  if (!a.is_complex()) return sinh(a.real());
  return {sinh(a.real_part()) * cos(a.imaginary_part()), cosh(a.real_part()) * sin(a.imaginary_part())};
}

Scalar any_cosh(const Scalar& a) {
  if (!a.is_complex()) return cosh(a.real());
  return {cosh(a.real_part()) * cos(a.imaginary_part()), sinh(a.real_part()) * sin(a.imaginary_part())};
}

Scalar any_tanh(const Scalar& a) { return a.is_complex() ? divide(any_sinh(a), any_cosh(a)) : Scalar(tanh(a.real())); }

Scalar quadratic_element(const Scalar& a, const Scalar& shift) {
  const std::optional<Number> constant = shift.number();
  if (!a.is_real() || !constant || !constant->range().is_bounded()) return multiply(a, add(a, shift));
  return constant->is(0) ? square(a.real()) : element_of(element::quadratic, a.real(), *constant);
}

Scalar is_invertible(const Scalar& a) {
  const Number value = a.number().value_or(0);
  return value.certainly_nonzero() && value.range().is_bounded() && (1 / value).range().is_bounded() ? 1 : 0;
}

std::vector<Scalar> all_entries(Arguments arguments) {
  std::vector<Scalar> entries;
  for (const Value& argument : arguments)
    entries.insert(entries.end(), argument.array().begin(), argument.array().end());
  return entries;
}

Value size_of_array(Arguments arguments, Draft& /*draft*/) {
  if (arguments.empty() || arguments.size() > 2)
    throw Objection{"'size' takes an array, and maybe one of its dimensions"};
  if (arguments.size() == 1) return Scalar(static_cast<int>(arguments[0].array().size()));
  const int dimension = arguments[1].scalar().integer("the dimension");
  if (dimension < 1 || static_cast<std::size_t>(dimension) > arguments[0].shape.size()) {
    throw Objection{arguments[0].described() + " has no dimension " + std::to_string(dimension)};
  }
  return Scalar(static_cast<int>(arguments[0].shape[dimension - 1]));
}

Value conditional_value(Arguments arguments, Draft& /*draft*/) {
  if (arguments.size() != 3) throw Objection{"'if_then_else' takes 3 arguments"};
  return choose(arguments[0].scalar().real(), arguments[1].scalar(), arguments[2].scalar());
}

/// The series in the second argument whose coefficients follow, or the first argument where that is no element.
template <Series::Kind kind>
Value series_or_else(Arguments arguments, Draft& /*draft*/) {
  if (arguments.size() < 3) throw Objection{"expected a formula, its variable and its coefficients"};
  std::vector<Number> coefficients;
  for (const Scalar& entry : all_entries({arguments.begin() + 2, arguments.end()})) {
    if (!entry.number()) return arguments[0];
    coefficients.push_back(*entry.number());
  }
  const Scalar& variable = arguments[1].scalar();
  if (!variable.is_real() || variable.number() || !Series::suits(kind, coefficients)) return arguments[0];
  return Scalar(call(std::make_shared<Series>(kind, std::move(coefficients)), {variable.real()}));
}

/// One of the three forms is set.
struct Builtin {
  std::string_view name;
  Scalar (*unary)(const Scalar&) = nullptr;
  Scalar (*binary)(const Scalar&, const Scalar&) = nullptr;
  Value (*general)(Arguments, Draft&) = nullptr;
};

constexpr auto builtins = std::to_array<Builtin>({
    {"sqrt", any_sqrt},
    {"cbrt", of_real<cbrt>},
    {"square", any_square},
    {"sqr", any_square},
    {"exp", exponential},
    {"exp2", of_real<exp2>},
    {"exp10", of_real<exp10>},
    {"log", logarithm},
    {"ln", logarithm},
    {"log2", of_real<log2>},
    {"log10", of_real<log10>},
    {"erf", of_real<erf>},
    {"xlog", as_element<element::xlog>},
    {"x_log_x", as_element<element::x_log_x>},
    {"sin", any_sin},
    {"cos", any_cos},
    {"tan", any_tan},
    {"cot", of_real<cot>},
    {"sec", of_real<sec>},
    {"csc", of_real<csc>},
    {"asin", of_real<asin>},
    {"acos", of_real<acos>},
    {"atan", of_real<atan>},
    {"acot", of_real<acot>},
    {"asec", of_real<asec>},
    {"acsc", of_real<acsc>},
    {"sinc", of_real<sinc>},
    {"sinh", any_sinh},
    {"cosh", any_cosh},
    {"tanh", any_tanh},
    {"coth", of_real<coth>},
    {"sech", of_real<sech>},
    {"csch", of_real<csch>},
    {"asinh", of_real<asinh>},
    {"acosh", of_real<acosh>},
    {"atanh", of_real<atanh>},
    {"acoth", of_real<acoth>},
    {"asech", of_real<asech>},
    {"acsch", of_real<acsch>},
    {"atanhc", of_real<atanhc>},
    {"atanhccc", of_real<atanhccc>},
    {"abs", [](const Scalar& a) { return Scalar(magnitude(a)); }},
    {"sign", of_real<sign>},
    {"floor", of_real<floor>},
    {"ceil", of_real<ceil>},
    {"trunc", of_real<trunc>},
    {"round", of_real<round>},
    {"frac", of_real<frac>},
    {"logical_not", of_real<logical_not>},
    {"re", [](const Scalar& a) { return Scalar(a.real_part()); }},
    {"im", [](const Scalar& a) { return Scalar(a.imaginary_part()); }},
    {"conj", [](const Scalar& a) { return Scalar(a.real_part(), -a.imaginary_part()); }},
    {"arg", [](const Scalar& a) { return Scalar(atan2(a.imaginary_part(), a.real_part())); }},
    {"invertible", is_invertible},
    {.name = "pow", .binary = raise_to},
    {.name = "atan2", .binary = of_reals<atan2>},
    {.name = "quadratic", .binary = quadratic_element},
    {.name = "is_less", .binary = of_reals<is_less>},
    {.name = "is_at_most", .binary = of_reals<is_at_most>},
    {.name = "is_equal", .binary = of_reals<is_equal>},
    {.name = "logical_and", .binary = of_reals<logical_and>},
    {.name = "logical_or", .binary = of_reals<logical_or>},
    {.name = "if_then_else", .general = conditional_value},
    {.name = "as_poly", .general = series_or_else<Series::Kind::powers>},
    {.name = "as_trig", .general = series_or_else<Series::Kind::waves>},
    {.name = "size", .general = size_of_array},
    {.name = "sum", .general = [](Arguments all, Draft& draft) { return Value(sum_of(all_entries(all), draft)); }},
    {.name = "product",
     .general = [](Arguments all, Draft& draft) { return Value(product_of(all_entries(all), draft)); }},
    {.name = "min", .general = [](Arguments all, Draft&) { return Value(extremum_of(all_entries(all), false)); }},
    {.name = "max", .general = [](Arguments all, Draft&) { return Value(extremum_of(all_entries(all), true)); }},
});

}  // namespace

bool is_builtin(std::string_view name) { return std::ranges::find(builtins, name, &Builtin::name) != builtins.end(); }

std::vector<std::string_view> builtin_names() {
  std::vector<std::string_view> names;
  names.reserve(builtins.size());
  for (const Builtin& builtin : builtins) names.push_back(builtin.name);
  return names;
}

Value call_builtin(std::string_view name, const std::vector<Value>& arguments, Draft& draft) {
  const Builtin& builtin = *std::ranges::find(builtins, name, &Builtin::name);
  if (builtin.general != nullptr) return builtin.general(arguments, draft);
  const std::size_t count = builtin.unary != nullptr ? 1 : 2;
  if (arguments.size() != count) {
    throw Objection{in_quotes(name) + " takes " + counted(count, "argument") + ", but has " +
                    std::to_string(arguments.size())};
  }
  if (builtin.unary == nullptr) return by_component(builtin.binary, arguments[0], arguments[1], draft);
  Value result(arguments[0].shape, arguments[0].array());
  for (Scalar& entry : result.entries) {
    constexpr std::size_t steps_for_a_function = 4;
    draft.spend(steps_for_a_function);
    entry = builtin.unary(entry);
  }
  return result;
}

}  // namespace enclose::parser::nop2
