#include "bnb/structure/junction_tree.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "bnb/structure/groups.hpp"

namespace enclose::structure {
namespace {

using Variables = std::vector<std::size_t>;

/// The variables of each term, unless one has too many for a bag.
std::optional<std::vector<Variables>> supports_of(const Graph& graph, const Node& sum) {
  std::vector<Variables> supports;
  for (const NodeId term : sum.children) {
    Variables& support = supports.emplace_back();
    for (const NodeId id : graph.cone(std::span(&term, 1))) {
      if (graph[id].op == Op::variable) support.push_back(graph[id].index);
    }
    if (support.size() > widest_bag) return std::nullopt;
  }
  return supports;
}

/// Each variable in the order of elimination, followed by its neighbours at that time, ascending.
std::optional<std::vector<Variables>> eliminate(std::size_t count, const std::vector<Variables>& supports) {
  std::vector<std::set<std::size_t>> neighbours(count);
  const auto connect = [&](std::size_t variable, const auto& clique) {
    neighbours[variable].insert(clique.begin(), clique.end());
    neighbours[variable].erase(variable);
  };
  for (const Variables& support : supports) {
    for (const std::size_t variable : support) connect(variable, support);
  }
  std::set<std::pair<std::size_t, std::size_t>> by_degree;
  for (std::size_t variable = 0; variable < count; ++variable) by_degree.emplace(neighbours[variable].size(), variable);

  std::vector<Variables> cliques;
  while (!by_degree.empty()) {
    const auto [degree, variable] = by_degree.extract(by_degree.begin()).value();
    if (degree >= widest_bag) return std::nullopt;
    Variables& clique = cliques.emplace_back(1, variable);
    for (const std::size_t other : neighbours[variable]) {
      clique.push_back(other);
      by_degree.erase({neighbours[other].size(), other});
      connect(other, neighbours[variable]);
      neighbours[other].erase(variable);
      by_degree.emplace(neighbours[other].size(), other);
    }
  }
  return cliques;
}

Tape compile(const Graph& from, const Node& sum, const Variables& variables) {
  Graph graph;
  const auto image = substitute(from, from.cone(sum.children), graph, [&](const Node& leaf) {
    return graph.variable(std::ranges::find(variables, leaf.index) - variables.begin());
  });
  std::vector<NodeId> terms = sum.children;
  for (NodeId& term : terms) term = image.at(term);
  const NodeId root = graph.rebuild(sum, terms);
  return {graph, std::span(&root, 1), variables.size()};
}

/// The bag of the variable that is eliminated first; without variables, the root.
std::size_t first_bag(std::span<const std::size_t> variables, const Variables& bag_of) {
  std::size_t first = bag_of.size() - 1;
  for (const std::size_t variable : variables) first = std::min(first, bag_of[variable]);
  return first;
}

/// Bags with the same separator are put in a row, so that no bag has many children.
void link(std::vector<Bag>& bags, const Variables& bag_of) {
  std::map<Variables, std::size_t> next_with_separator;
  for (std::size_t index = bags.size() - 1; index-- > 0;) {
    const Variables separator(bags[index].variables.begin() + 1, bags[index].variables.end());
    std::size_t& next = next_with_separator.try_emplace(separator, first_bag(separator, bag_of)).first->second;
    Bag& parent = bags[std::exchange(next, index)];
    parent.children.push_back(index);
    for (const std::size_t variable : separator) {
      bags[index].places_in_parent.push_back(std::ranges::find(parent.variables, variable) - parent.variables.begin());
    }
  }
}

}  // namespace

std::optional<JunctionTree> JunctionTree::of(const Model& model) {
  const std::size_t count = model.variables.size();
  if (count < 3) return std::nullopt;
  const Node sum = flat_sum(*model.graph, model.objective);
  const std::optional<std::vector<Variables>> supports = supports_of(*model.graph, sum);
  if (!supports) return std::nullopt;
  const std::optional<std::vector<Variables>> cliques = eliminate(count, *supports);
  if (!cliques || std::ranges::any_of(*cliques, [&](const Variables& clique) { return 2 * clique.size() > count + 1; }))
    return std::nullopt;

  Variables bag_of(count);
  for (std::size_t index = 0; index < count; ++index) bag_of[(*cliques)[index][0]] = index;
  std::vector<std::vector<std::size_t>> terms(count);
  for (std::size_t k = 0; k < supports->size(); ++k) terms[first_bag((*supports)[k], bag_of)].push_back(k);

  JunctionTree tree;
  for (std::size_t index = 0; index < count; ++index) {
    Node part = part_of(sum, terms[index]);
    if (index + 1 == count) part.number = sum.number;
    tree.bags.push_back({.variables = (*cliques)[index], .tape = compile(*model.graph, part, (*cliques)[index])});
  }
  link(tree.bags, bag_of);
  return tree;
}

}  // namespace enclose::structure
