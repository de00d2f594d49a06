#include "model/subproblem.hpp"

#include <fmt/format.h>

#include <map>
#include <stdexcept>
#include <utility>

#include "model/call.hpp"
#include "model/presolve/simplify.hpp"

namespace enclose {
namespace {

/// Moves a model to a graph of its own, changing each node on the way.
void move_to_new_graph(Model& model, const std::function<void(Node&)>& change) {
  const std::shared_ptr<Graph> from = std::exchange(model.graph, std::make_shared<Graph>());
  std::vector<NodeId> roots;
  for (const NodeId* place : roots_of(model)) roots.push_back(*place);
  std::vector<NodeId> image(from->size());
  for (const NodeId id : from->cone(roots)) {
    Node node = (*from)[id];
    change(node);
    for (NodeId& child : node.children) child = image[child];
    image[id] = model.graph->rebuild(node, node.children);
  }
  for (NodeId* place : roots_of(model)) *place = image[*place];
}

std::string limits_identity(const Limits& limits) {
  const auto end = [](const std::optional<Number>& value) { return value ? identity_of(*value) : ""; };
  return fmt::format("[{},{},{}]", end(limits.lower()), end(limits.upper()), limits.is_strict());
}

std::string node_identity(const Node& node) {
  std::string text = fmt::format("({} {} {}", static_cast<int>(node.op), node.index, identity_of(node.number));
  if (node.unary != nullptr) text += node.unary->name;
  if (node.binary != nullptr) text += node.binary->name;
  if (node.function) text += '{' + node.function->identity() + '}';
  for (const NodeId child : node.children) text += fmt::format(" {}", child);
  for (const Number& weight : node.weights) text += ' ' + identity_of(weight);
  return text + ')';
}

}  // namespace

Expression optimal_value(Model inner, const std::vector<std::size_t>& parameters,
                         const std::vector<Expression>& arguments) {
  if (!inner.has_objective()) throw std::invalid_argument("a model without an objective has no optimal value");
  const std::size_t parameter_count = parameters.size();
  std::vector<std::optional<std::uint32_t>> places(inner.variables.size());
  std::vector<Variable> variables;
  const auto append = [&](std::size_t index) {
    places[index] = static_cast<std::uint32_t>(variables.size());
    variables.push_back(inner.variables[index]);
  };
  for (const std::size_t index : parameters) {
    if (index >= places.size() || places[index])
      throw std::invalid_argument("the parameters of a subproblem must be different variables of it");
    append(index);
  }
  for (std::size_t index = 0; index < places.size(); ++index) {
    if (!places[index]) append(index);
  }
  inner.variables = std::move(variables);
  inner.derived.clear();
  inner.fit.reset();
  move_to_new_graph(inner, [&](Node& node) {
    if (node.op == Op::variable) node.index = places.at(node.index).value();
  });
  const int sign = std::exchange(inner.goal, Goal::minimize) == Goal::maximize ? -1 : 1;
  inner.objective = inner.graph->scaled(sign, inner.objective);
  return sign * call(std::make_shared<Subproblem>(std::move(inner), parameter_count), arguments);
}

std::string Subproblem::identity() const {
  std::string text = fmt::format("minimum of {} in {} ", inner_.objective, parameter_count_);
  for (const Variable& variable : inner_.variables)
    text += limits_identity(variable.limits) + (variable.integer ? 'i' : 'r');
  for (const Constraint& constraint : inner_.constraints)
    text += std::to_string(constraint.body) + limits_identity(constraint.limits);
  for (NodeId id = 0; id < inner_.graph->size(); ++id) text += node_identity((*inner_.graph)[id]);
  return text;
}

std::optional<Model> with_subproblems_replaced(
    const Model& model, const std::function<std::shared_ptr<const Function>(const Subproblem&)>& replace) {
  const auto subproblem_of = [](const Node& node) { return dynamic_cast<const Subproblem*>(node.function.get()); };
  NodeId id = 0;
  while (id < model.graph->size() && subproblem_of((*model.graph)[id]) == nullptr) ++id;
  if (id == model.graph->size()) return std::nullopt;

  Model result = model;
  std::map<const Subproblem*, std::shared_ptr<const Function>> replacements;
  move_to_new_graph(result, [&](Node& node) {
    const Subproblem* subproblem = subproblem_of(node);
    if (subproblem == nullptr) return;
    std::shared_ptr<const Function>& replacement = replacements[subproblem];
    if (!replacement) replacement = replace(*subproblem);
    node.function = replacement;
  });
  return result;
}

}  // namespace enclose
