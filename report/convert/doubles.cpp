#include "report/convert/doubles.hpp"

#include "model/presolve/simplify.hpp"
#include "report/convert/convert.hpp"

namespace enclose::conversion {
namespace {

Number as_double(const Number& number) {
  if (!number.range().is_bounded()) throw ConversionError("a number lies beyond the range of the doubles");
  return number.nearest();
}

Limits as_doubles(const Limits& limits) {
  const auto end = [](const std::optional<Number>& x) { return x ? std::optional(as_double(*x)) : std::nullopt; };
  return {end(limits.lower()), end(limits.upper()), limits.is_strict()};
}

}  // namespace

Model with_doubles(const Model& model) {
  Model result = model;
  result.graph = std::make_shared<Graph>();
  for (std::size_t index = 0; index < result.variables.size(); ++index) {
    result.graph->variable(index);
    result.variables[index].limits = as_doubles(result.variables[index].limits);
  }
  for (Constraint& constraint : result.constraints) constraint.limits = as_doubles(constraint.limits);
  const std::vector<NodeId*> places = roots_of(result);
  std::vector<NodeId> images(model.graph->size());
  for (const NodeId id : model.graph->cone(nodes_at(places))) {
    Node node = (*model.graph)[id];
    node.number = as_double(node.number);
    for (Number& weight : node.weights) weight = as_double(weight);
    for (NodeId& child : node.children) child = images[child];
    images[id] = result.graph->rebuild(node, node.children);
  }
  for (NodeId* place : places) *place = images[*place];
  return result;
}

}  // namespace enclose::conversion
