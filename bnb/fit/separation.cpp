#include "bnb/fit/separation.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace enclose::fit {
namespace {

constexpr std::size_t most_parameters = 100;
/// The key of the term that no linear variable multiplies. It sorts last.
constexpr std::size_t constant_term = ~std::size_t{0};

using VariableSet = std::set<std::size_t>;
/// For each linear variable that occurs, its factor.
using Terms = std::map<std::size_t, NodeId>;

struct Fraction {
  NodeId numerator, denominator;
};

VariableSet variables_of(const Graph& graph, NodeId root) {
  VariableSet variables;
  for (const NodeId id : graph.cone({&root, 1})) {
    if (graph[id].op == Op::variable) variables.insert(graph[id].index);
  }
  return variables;
}

/// For each node of the cone, whether it depends on a variable.
std::vector<bool> varying_nodes(const Graph& graph, std::span<const NodeId> cone) {
  std::vector<bool> varies(graph.size());
  for (const NodeId id : cone) {
    varies[id] = graph[id].op == Op::variable ||
                 std::ranges::any_of(graph[id].children, [&](NodeId child) { return varies[child]; });
  }
  return varies;
}

/// A sum whose terms have one denominator, or none, over that denominator.
std::optional<Fraction> add_fractions(Graph& graph, const Node& sum, const std::vector<Fraction>& parts) {
  const NodeId one = graph.constant(1);
  NodeId common = one;
  for (const Fraction& part : parts) {
    if (common == one) common = part.denominator;
    if (part.denominator != one && part.denominator != common) return std::nullopt;
  }
  std::vector<WeightedNode> terms{{sum.number, common}};
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const auto [above, below] = parts[k];
    terms.push_back({sum.weights[k], below == common ? above : graph.product({above, common})});
  }
  return Fraction{graph.sum(terms), common};
}

/// Equal to `root` wherever that is defined.
Fraction as_fraction(Graph& graph, NodeId root) {
  const NodeId one = graph.constant(1);
  const std::vector<NodeId> cone = graph.cone({&root, 1});
  const std::vector<bool> varies = varying_nodes(graph, cone);
  std::map<NodeId, Fraction> fractions;
  for (const NodeId id : cone) {
    const Node& node = graph[id];
    Fraction& fraction = fractions[id] = {id, one};
    if (!varies[id]) continue;
    std::vector<Fraction> parts;
    std::vector<NodeId> above;
    std::vector<NodeId> below;
    for (const NodeId child : node.children) {
      above.push_back(parts.emplace_back(fractions.at(child)).numerator);
      below.push_back(parts.back().denominator);
    }
    if (node.op == Op::quotient) {
      const NodeId divisor = node.children[1];
      fraction = varies[divisor] ? Fraction{above[0], graph.product({below[0], divisor})}
                                 : Fraction{graph.quotient(above[0], divisor), below[0]};
    } else if (node.unary == &element::integer_power && node.number.is(-1)) {
      fraction = {one, node.children[0]};
    } else if (std::ranges::count(below, one) == std::ssize(below)) {
      continue;
    } else if (node.op == Op::product) {
      fraction = {graph.product(above), graph.product(below)};
    } else if (node.op == Op::sum) {
      fraction = add_fractions(graph, node, parts).value_or(fraction);
    } else if (node.op == Op::conditional && !varies[node.children[0]]) {
      fraction = {graph.conditional(node.children[0], above[1], above[2]),
                  graph.conditional(node.children[0], below[1], below[2])};
    }
  }
  return fractions.at(root);
}

/// The terms of an operation from those of its operands, if it is affine in the operands that have linear variables.
std::optional<Terms> combine_terms(Graph& graph, const Node& node, const std::map<NodeId, Terms>& known) {
  std::vector<Terms> operands;
  std::vector<bool> is_linear;
  VariableSet keys{constant_term};
  for (const NodeId child : node.children) {
    is_linear.push_back(known.contains(child));
    operands.push_back(is_linear.back() ? known.at(child) : Terms{{constant_term, child}});
    for (const auto& [key, factor] : operands.back()) keys.insert(key);
  }
  const bool is_additive = node.op == Op::sum || (node.op == Op::conditional && !is_linear[0]);
  const bool is_multiple =
      std::ranges::count(is_linear, true) == 1 && (node.op == Op::product || (node.op == Op::quotient && is_linear[0]));
  if (!is_additive && !is_multiple) return std::nullopt;

  const NodeId zero = graph.constant(0);
  Terms terms;
  for (const std::size_t key : keys) {
    std::vector<NodeId> children = node.children;
    for (std::size_t k = node.op == Op::conditional ? 1 : 0; k < children.size(); ++k) {
      if (is_additive || is_linear[k]) children[k] = operands[k].contains(key) ? operands[k].at(key) : zero;
    }
    if (is_multiple && std::ranges::count(children, zero) > 0) continue;
    Node like = node;
    if (key != constant_term) like.number = 0;
    terms[key] = graph.rebuild(like, children);
  }
  return terms;
}

/// Nothing unless `root` is affine in the `linear` variables together.
std::optional<Terms> terms_of(Graph& graph, NodeId root, const VariableSet& linear) {
  std::map<NodeId, Terms> known;
  for (const NodeId id : graph.cone({&root, 1})) {
    const Node& node = graph[id];
    if (node.op == Op::variable && linear.contains(node.index)) {
      known[id] = {{node.index, graph.constant(1)}, {constant_term, graph.constant(0)}};
    } else if (std::ranges::any_of(node.children, [&](NodeId child) { return known.contains(child); })) {
      std::optional<Terms> terms = combine_terms(graph, node, known);
      if (!terms) return std::nullopt;
      known[id] = std::move(*terms);
    }
  }
  return known.contains(root) ? known.at(root) : Terms{{constant_term, root}};
}

/// Takes the variables one by one, those of the numerator first, for as long as both parts stay affine.
VariableSet choose_linear(Graph& graph, Fraction fraction) {
  const VariableSet below = variables_of(graph, fraction.denominator);
  std::vector<std::size_t> order;
  for (const std::size_t variable : variables_of(graph, fraction.numerator)) {
    if (!below.contains(variable)) order.push_back(variable);
  }
  order.insert(order.end(), below.begin(), below.end());
  VariableSet linear;
  for (const std::size_t variable : order) {
    linear.insert(variable);
    if (!terms_of(graph, fraction.numerator, linear) || !terms_of(graph, fraction.denominator, linear))
      linear.erase(variable);
  }
  return linear;
}

void append_terms(Graph& graph, NodeId root, const VariableSet& linear, std::vector<NodeId>& outputs) {
  Terms terms = terms_of(graph, root, linear).value();
  for (const std::size_t variable : linear) terms.try_emplace(variable, graph.constant(0));
  terms.try_emplace(constant_term, graph.constant(0));
  for (const auto& [key, factor] : terms) outputs.push_back(factor);
}

/// Copies `roots` to `to` with a column for each largest part that has no variable, and returns those parts.
std::vector<NodeId> hoist_columns(const Graph& from, std::vector<NodeId>& roots, Graph& to) {
  const std::vector<NodeId> cone = from.cone(roots);
  const std::vector<bool> varies = varying_nodes(from, cone);
  std::vector<NodeId> hoisted;
  std::map<NodeId, NodeId> images;
  const auto image_of = [&](NodeId id) {
    if (from[id].op == Op::constant) return to.constant(from[id].number);
    if (!images.contains(id)) {
      images[id] = to.column(hoisted.size());
      hoisted.push_back(id);
    }
    return images.at(id);
  };
  for (const NodeId id : cone) {
    if (!varies[id]) continue;
    const Node& node = from[id];
    std::vector<NodeId> children;
    for (const NodeId child : node.children) children.push_back(image_of(child));
    // Unlike a test for zero, this one is smooth at both 0 and 1.
    if (node.op == Op::conditional && !varies[node.children[0]])
      children[0] = to.unary(element::is_positive, to.sum({{1, children[0]}}, -0.5));
    images[id] = to.rebuild(node, children);
  }
  for (NodeId& root : roots) root = image_of(root);
  return hoisted;
}

/// Narrows `value`, the range of a node without variables in one row, if rounding has left it wide. Only exact numbers
/// can decide `x > 0.1` where x is 0.1.
Interval sharpened(Interval value, const Table& table, NodeId node, std::size_t row) {
  if (value.is_empty() || value.width() <= 1e-9 * value.mignitude()) return value;
  Graph exact;
  const auto entry = [&](const Node& column) { return exact.constant(table.columns[column.index][row]); };
  const Node& folded = exact[substitute(table.graph, table.graph.cone({&node, 1}), exact, entry).at(node)];
  return folded.op == Op::constant ? intersect(value, folded.number.range()) : value;
}

std::vector<IntervalLanes> evaluate_blocks(const Table& table, std::span<const NodeId> nodes) {
  const Tape tape(table.graph, nodes, 0, table.columns.size());
  LaneEvaluator evaluator(tape);
  std::vector<IntervalLanes> data;
  for (std::size_t first = 0; first < table.rows; first += lane_count) {
    const auto row_of = [&](std::size_t lane) { return std::min(first + lane, table.rows - 1); };
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        evaluator.inputs()[column].set(lane, table.columns[column][row_of(lane)].range());
    }
    evaluator.evaluate();
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      IntervalLanes& values = data.emplace_back(evaluator.value(k));
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        values.set(lane, sharpened(values.get(lane), table, nodes[k], row_of(lane)));
    }
  }
  return data;
}

}  // namespace

void SeparatedFit::load(std::size_t block, LaneEvaluator& evaluator) const {
  const std::span<IntervalLanes> columns = evaluator.inputs().subspan(residual.variable_count());
  std::copy_n(data.data() + block * columns.size(), columns.size(), columns.begin());
}

std::optional<SeparatedFit> separate(Table table, std::size_t variable_count) {
  Graph& graph = table.graph;
  const VariableSet used = variables_of(graph, table.residual);
  if (used.empty() || used.size() > most_parameters) return std::nullopt;

  // A denominator is worth clearing if that makes some of its variables linear.
  Fraction fraction = as_fraction(graph, table.residual);
  VariableSet linear = choose_linear(graph, fraction);
  const bool has_denominator = std::ranges::any_of(variables_of(graph, fraction.denominator),
                                                   [&](std::size_t variable) { return linear.contains(variable); });
  if (!has_denominator) {
    fraction = {table.residual, graph.constant(1)};
    linear = choose_linear(graph, fraction);
  }
  std::vector<std::size_t> nonlinear;
  std::ranges::set_difference(used, linear, std::back_inserter(nonlinear));

  std::vector<NodeId> roots{table.residual, fraction.denominator};
  append_terms(graph, fraction.numerator, linear, roots);
  if (has_denominator) append_terms(graph, fraction.denominator, linear, roots);
  Graph compact;
  const std::vector<NodeId> columns = hoist_columns(graph, roots, compact);
  return SeparatedFit{.residual = Tape(compact, std::span(roots).first(2), variable_count, columns.size()),
                      .terms = Tape(compact, std::span(roots).subspan(2), variable_count, columns.size()),
                      .has_denominator = has_denominator,
                      .linear = {linear.begin(), linear.end()},
                      .nonlinear = std::move(nonlinear),
                      .data = evaluate_blocks(table, columns),
                      .rows = table.rows,
                      .offset = table.offset};
}

}  // namespace enclose::fit
