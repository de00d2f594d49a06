#include "bnb/structure/groups.hpp"

#include <algorithm>
#include <numeric>

#include "bnb/search/disjoint_sets.hpp"
#include "model/presolve/flat_sum.hpp"

namespace enclose::structure {
namespace {

constexpr std::size_t none = ~std::size_t{0};

std::vector<std::size_t> indices_below(std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

}  // namespace

Node flat_sum(const Graph& graph, NodeId node) {
  const FlatSum sum = FlatSum::of(graph, node);
  Node flat{.op = Op::sum, .number = sum.constant};
  for (auto term = sum.terms.rbegin(); term != sum.terms.rend(); ++term) {
    flat.children.push_back(term->first);
    flat.weights.push_back(term->second);
  }
  return flat;
}

Node part_of(const Node& whole, std::span<const std::size_t> chosen) {
  Node part{.op = whole.op};
  for (const std::size_t k : chosen) {
    part.children.push_back(whole.children[k]);
    if (whole.op == Op::sum) part.weights.push_back(whole.weights[k]);
  }
  return part;
}

Connections::Connections(const Model& model, std::span<const NodeId> roots)
    : model_(&model), root_count_(roots.size()), roots_(roots.begin(), roots.end()) {
  for (const Constraint& constraint : model.constraints) roots_.push_back(constraint.body);
  cone_ = model.graph->cone(roots_);
}

Grouping Connections::grouping(std::optional<std::size_t> fixed) const {
  const Graph& graph = *model_->graph;
  const std::size_t count = model_->variables.size();
  DisjointSets sets(count);
  std::vector<bool> is_used(count);
  std::vector<std::size_t> some_variable(graph.size(), none);
  for (const NodeId id : cone_) {
    if (graph[id].op == Op::variable && graph[id].index != fixed) {
      some_variable[id] = graph[id].index;
      is_used[graph[id].index] = true;
    }
    for (const NodeId child : graph[id].children) {
      if (some_variable[child] == none) continue;
      if (some_variable[id] != none) sets.unite(some_variable[child], some_variable[id]);
      some_variable[id] = some_variable[child];
    }
  }

  Grouping result;
  std::vector<std::size_t> places(count, none);
  const auto group_of = [&](std::size_t variable) -> Group& {
    if (variable == none || !is_used[variable]) return result.rest;
    std::size_t& place = places[sets.leader(variable)];
    if (place == none) {
      place = result.groups.size();
      result.groups.emplace_back();
    }
    return result.groups[place];
  };
  for (std::size_t variable = 0; variable < count; ++variable) group_of(variable).variables.push_back(variable);
  for (std::size_t k = 0; k < roots_.size(); ++k) {
    Group& group = group_of(some_variable[roots_[k]]);
    k < root_count_ ? group.roots.push_back(k) : group.constraints.push_back(k - root_count_);
  }
  return result;
}

Model submodel(const Model& model, const Group& group, const Node& objective, std::shared_ptr<Graph> graph) {
  Model part{.graph = std::move(graph), .goal = Goal::minimize};
  for (const std::size_t variable : group.variables) part.variables.push_back(model.variables[variable]);
  std::vector<NodeId> roots = objective.children;
  for (const std::size_t row : group.constraints) roots.push_back(model.constraints[row].body);
  const auto image = substitute(*model.graph, model.graph->cone(roots), *part.graph, [&](const Node& leaf) {
    return part.graph->variable(std::ranges::lower_bound(group.variables, leaf.index) - group.variables.begin());
  });
  for (const std::size_t row : group.constraints) {
    part.constraints.push_back({image.at(model.constraints[row].body), model.constraints[row].limits});
  }
  std::vector<NodeId> children = objective.children;
  for (NodeId& child : children) child = image.at(child);
  part.objective = part.graph->rebuild(objective, children);
  return part;
}

Model rescaled(const Model& model, const Number& weight, const Number& offset) {
  Node objective = flat_sum(*model.graph, model.objective);
  objective.number = weight * objective.number + offset;
  for (Number& factor : objective.weights) factor = weight * factor;
  const Group all{.variables = indices_below(model.variables.size()),
                  .constraints = indices_below(model.constraints.size())};
  return submodel(model, all, objective);
}

std::vector<NodeId> outputs_of(const Model& model) {
  std::vector<NodeId> outputs{model.objective};
  for (const Constraint& constraint : model.constraints) outputs.push_back(constraint.body);
  return outputs;
}

bool certainly_equal(const Limits& a, const Limits& b) {
  const auto same = [](const std::optional<Number>& x, const std::optional<Number>& y) {
    return x && y ? certainly_equal(*x, *y) : !x && !y;
  };
  return a.is_strict() == b.is_strict() && same(a.lower(), b.lower()) && same(a.upper(), b.upper());
}

bool have_equal_ranges(const Variable& a, const Variable& b) {
  return a.integer == b.integer && certainly_equal(a.limits, b.limits);
}

}  // namespace enclose::structure
