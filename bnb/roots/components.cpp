#include "bnb/roots/components.hpp"

#include <algorithm>
#include <map>

#include "bnb/search/disjoint_sets.hpp"

namespace enclose::roots {

Component extract(const Model& model, std::vector<std::size_t> variables, const std::vector<std::size_t>& constraints) {
  Component part;
  std::ranges::sort(variables);
  for (const std::size_t variable : variables) part.model.variables.push_back(model.variables[variable]);
  std::vector<NodeId> bodies;
  bodies.reserve(constraints.size());
  for (const std::size_t constraint : constraints) bodies.push_back(model.constraints[constraint].body);
  const auto image = substitute(*model.graph, model.graph->cone(bodies), *part.model.graph, [&](const Node& leaf) {
    return part.model.graph->variable(std::ranges::lower_bound(variables, leaf.index) - variables.begin());
  });
  for (const std::size_t constraint : constraints) {
    part.model.constraints.push_back(model.constraints[constraint]);
    part.model.constraints.back().body = image.at(model.constraints[constraint].body);
  }
  part.variables = std::move(variables);
  return part;
}

std::vector<Component> split_into_components(const Model& model) {
  const Graph& graph = *model.graph;
  const std::size_t count = model.variables.size();
  // The members are the variables and then the nodes.
  DisjointSets sets(count + graph.size());
  std::vector<NodeId> bodies;
  bodies.reserve(model.constraints.size());
  for (const Constraint& constraint : model.constraints) bodies.push_back(constraint.body);
  for (const NodeId id : graph.cone(bodies)) {
    if (graph[id].op == Op::variable) sets.unite(graph[id].index, count + id);
    for (const NodeId child : graph[id].children) {
      if (graph[child].op != Op::constant) sets.unite(count + child, count + id);
    }
  }

  struct Members {
    std::vector<std::size_t> variables, constraints;
    int freedom = 0;
  };
  std::map<std::size_t, Members> groups;
  for (std::size_t k = 0; k < count; ++k) {
    Members& group = groups[sets.leader(k)];
    group.variables.push_back(k);
    group.freedom += model.variables[k].integer ? 0 : 1;
  }
  for (std::size_t k = 0; k < bodies.size(); ++k) {
    Members& group = groups[sets.leader(count + bodies[k])];
    group.constraints.push_back(k);
    group.freedom -= model.constraints[k].limits.is_equality() ? 1 : 0;
  }
  if (groups.size() == 1) return {{model, groups.begin()->second.variables}};

  std::vector<Component> parts;
  Members loose;
  for (const auto& [leader, group] : groups) {
    if (group.freedom <= 0) {
      parts.push_back(extract(model, group.variables, group.constraints));
    } else {
      loose.variables.insert(loose.variables.end(), group.variables.begin(), group.variables.end());
      loose.constraints.insert(loose.constraints.end(), group.constraints.begin(), group.constraints.end());
    }
  }
  if (!loose.variables.empty() || parts.empty()) parts.push_back(extract(model, loose.variables, loose.constraints));
  return parts;
}

}  // namespace enclose::roots
