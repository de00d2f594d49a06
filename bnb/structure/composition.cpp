#include "bnb/structure/composition.hpp"

#include <algorithm>
#include <set>

#include "bnb/structure/canonical.hpp"

namespace enclose::structure {
namespace {

Model canonical_model(const Model& model) {
  Model result{.variables = model.variables, .constraints = model.constraints, .goal = Goal::minimize};
  const std::vector<NodeId> outputs = canonical_copy(*model.graph, outputs_of(model), *result.graph,
                                                     [&](std::size_t index) { return result.graph->variable(index); });
  result.objective = outputs[0];
  for (std::size_t row = 0; row < result.constraints.size(); ++row) result.constraints[row].body = outputs[row + 1];
  return result;
}

std::vector<bool> varying_nodes(const Graph& graph) {
  std::vector<bool> varies(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    varies[id] = graph[id].op == Op::variable ||
                 std::ranges::any_of(graph[id].children, [&](NodeId child) { return varies[child]; });
  }
  return varies;
}

/// The last node on every path from `root` to a variable. It lies under no conditional, which might not need it.
NodeId bottleneck(const Graph& graph, NodeId root, const std::vector<bool>& varies) {
  NodeId last = root;
  for (std::set<NodeId> front{root}; !front.empty();) {
    const NodeId id = front.extract(std::prev(front.end())).value();
    if (front.empty()) last = id;
    if (graph[id].op == Op::variable || graph[id].op == Op::conditional) break;
    for (const NodeId child : graph[id].children) {
      if (varies[child]) front.insert(child);
    }
  }
  return last;
}

/// The objective of `model`, with `replacement` in place of its bottleneck `core`.
NodeId copy_above(const Model& model, NodeId core, const std::vector<bool>& varies, NodeId replacement, Graph& to) {
  const Graph& from = *model.graph;
  std::vector<NodeId> image(from.size());
  image[core] = replacement;
  for (const NodeId id : from.cone(std::span(&model.objective, 1))) {
    if (id <= core && varies[id]) continue;
    std::vector<NodeId> children = from[id].children;
    for (NodeId& child : children) child = image[child];
    image[id] = to.rebuild(from[id], children);
  }
  return image[model.objective];
}

Node alone(NodeId node) { return {.op = Op::sum, .children = {node}, .weights = {1}}; }

/// Whether the groups hold every root and constraint, and each group some root.
bool is_clean(const Grouping& grouping) {
  return grouping.rest.roots.empty() && grouping.rest.constraints.empty() &&
         std::ranges::none_of(grouping.groups, [](const Group& group) { return group.roots.empty(); });
}

/// Adds an inner function, and returns its variable in the outer one.
NodeId add_inner(Composition& composition, const Model& model, const Group& group, const Node& objective) {
  composition.inner.push_back(submodel(model, group, objective));
  composition.variables.push_back(group.variables);
  composition.outer.variables.emplace_back();
  return composition.outer.graph->variable(composition.inner.size() - 1);
}

/// Makes inner functions of the operands of `core`, if they are independent, and returns their operation.
std::optional<NodeId> separate_operands(Composition& composition, const Model& model, const Node& core) {
  if (core.op != Op::product && core.op != Op::quotient && core.op != Op::binary) return std::nullopt;
  Grouping grouping = Connections(model, core.children).grouping();
  if (grouping.groups.size() < 2 || !is_clean(grouping)) return std::nullopt;
  if (std::ranges::all_of(core.children, [&](NodeId id) { return (*model.graph)[id].op == Op::variable; }) &&
      model.constraints.empty())
    return std::nullopt;
  std::ranges::sort(grouping.groups, {}, &Group::roots);
  std::vector<NodeId> operands;
  for (const Group& group : grouping.groups) {
    const Node inner = core.op == Op::product ? part_of(core, group.roots) : alone(core.children[group.roots[0]]);
    operands.push_back(add_inner(composition, model, group, inner));
  }
  return composition.outer.graph->rebuild(core, operands);
}

/// Makes `core` the one inner function.
std::optional<NodeId> separate_whole(Composition& composition, const Model& model, NodeId core) {
  const Graph& graph = *model.graph;
  const Node& top = graph[model.objective];
  if (core == model.objective || (top.op == Op::sum && top.children == std::vector{core})) return std::nullopt;
  const Grouping grouping = Connections(model, std::span(&core, 1)).grouping();
  if (!is_clean(grouping) || grouping.groups[0].variables.size() < 2) return std::nullopt;
  // With constraints the values between two that are attained need not be, so only blocks are worth the attempt.
  if (!model.constraints.empty() && Connections(model, flat_sum(graph, core).children).grouping().groups.size() < 2)
    return std::nullopt;
  return add_inner(composition, model, grouping.groups[0], alone(core));
}

/// A cheap test that spares most constrained models the canonical copy.
bool has_independent_constraints(const Model& model) {
  const Grouping grouping = Connections(model, {}).grouping();
  return grouping.groups.size() + grouping.rest.variables.size() >= 2;
}

}  // namespace

std::optional<Composition> Composition::of(const Model& model) {
  if (!has_independent_constraints(model)) return std::nullopt;
  const Model canonical = canonical_model(model);
  const std::vector<bool> varies = varying_nodes(*canonical.graph);
  if (!varies[canonical.objective]) return std::nullopt;
  const NodeId core = bottleneck(*canonical.graph, canonical.objective, varies);

  Composition composition{.outer = {.goal = Goal::minimize}};
  std::optional<NodeId> replacement = separate_operands(composition, canonical, (*canonical.graph)[core]);
  if (!replacement) replacement = separate_whole(composition, canonical, core);
  if (!replacement) return std::nullopt;
  composition.outer.objective = copy_above(canonical, core, varies, *replacement, *composition.outer.graph);
  return composition;
}

}  // namespace enclose::structure
