#include "model/graph.hpp"

#include <algorithm>
#include <atomic>
#include <map>
#include <unordered_set>

#include "interval/functions.hpp"
#include "model/abandoning.hpp"
#include "model/build_monitor.hpp"

namespace enclose {
namespace {

constexpr long largest_exponent = 1 << 30;

std::uint32_t hash_of(const Node& node) {
  std::size_t hash = static_cast<std::size_t>(node.op) + 16 * std::size_t{node.index};
  const auto mix = [&](std::size_t part) { hash = (hash ^ (hash >> 29) ^ part) * 0x9e3779b97f4a7c15 + 1; };
  mix(std::hash<const void*>{}(node.unary));
  mix(std::hash<const void*>{}(node.function.get()));
  mix(std::hash<const void*>{}(node.binary));
  mix(node.number.hash());
  for (const NodeId child : node.children) mix(child);
  for (const Number& weight : node.weights) mix(weight.hash());
  return static_cast<std::uint32_t>(hash >> 32);
}

bool same(const Node& a, const Node& b) {
  return a.op == b.op && a.index == b.index && a.unary == b.unary && a.binary == b.binary && a.children == b.children &&
         a.function == b.function && certainly_equal(a.number, b.number) &&
         std::ranges::equal(a.weights, b.weights,
                            [](const Number& x, const Number& y) { return certainly_equal(x, y); });
}

}  // namespace

Graph::~Graph() {
  if (!should_abandon_graph(nodes_.size())) return;
  // A list keeps them reachable, so that a leak checker stays quiet.
  struct Abandoned {
    std::deque<Node> nodes;
    Abandoned* earlier = nullptr;
  };
  static std::atomic<Abandoned*> latest;
  try {
    auto* abandoned = new Abandoned;
    abandoned->nodes.swap(nodes_);
    abandoned->earlier = latest.exchange(abandoned);
  } catch (const std::bad_alloc&) {
    nodes_.clear();
  }
}

void Graph::grow_table() {
  std::vector<Entry> larger(std::max<std::size_t>(2 * by_hash_.size(), 16));
  const std::size_t mask = larger.size() - 1;
  for (const Entry entry : by_hash_) {
    if (entry.node == Entry::vacant) continue;
    std::size_t place = entry.hash & mask;
    while (larger[place].node != Entry::vacant) place = (place + 1) & mask;
    larger[place] = entry;
  }
  by_hash_ = std::move(larger);
}

NodeId Graph::intern(Node node) {
  BuildMonitor::step(nodes_.size());
  if (2 * nodes_.size() >= by_hash_.size()) grow_table();
  const std::uint32_t hash = hash_of(node);
  const std::size_t mask = by_hash_.size() - 1;
  std::size_t place = hash & mask;
  for (; by_hash_[place].node != Entry::vacant; place = (place + 1) & mask) {
    if (by_hash_[place].hash == hash && same(nodes_[by_hash_[place].node], node)) return by_hash_[place].node;
  }
  for (const NodeId child : node.children) node.total = node.total && nodes_[child].total;
  has_inputs_ = has_inputs_ || node.op == Op::variable || node.op == Op::column;
  const auto id = static_cast<NodeId>(nodes_.size());
  nodes_.push_back(std::move(node));
  by_hash_[place] = {hash, id};
  return id;
}

NodeId Graph::constant(const Number& value) {
  return intern({.op = Op::constant, .number = value, .logical = value.is(0) || value.is(1)});
}

NodeId Graph::variable(std::size_t index) {
  return intern({.op = Op::variable, .index = static_cast<std::uint32_t>(index)});
}

NodeId Graph::column(std::size_t index) {
  return intern({.op = Op::column, .index = static_cast<std::uint32_t>(index)});
}

NodeId Graph::sum(const std::vector<WeightedNode>& terms, Number offset) {
  std::vector<WeightedNode> plain;
  plain.reserve(terms.size());
  for (const auto& [weight, id] : terms) {
    BuildMonitor::step();
    const Node& term = nodes_[id];
    if (term.op == Op::constant) {
      offset = offset + weight * term.number;
    } else if (term.op == Op::sum && term.children.size() == 1) {
      offset = offset + weight * term.number;
      plain.push_back({weight * term.weights[0], term.children[0]});
    } else {
      plain.push_back({weight, id});
    }
  }
  const auto by_node = [](const WeightedNode& a, const WeightedNode& b) {
    BuildMonitor::step();
    return a.node < b.node;
  };
  if (!std::ranges::is_sorted(plain, {}, &WeightedNode::node)) std::ranges::stable_sort(plain, by_node);

  Node node{.op = Op::sum, .number = std::move(offset)};
  node.children.reserve(plain.size());
  node.weights.reserve(plain.size());
  for (std::size_t k = 0; k < plain.size();) {
    const NodeId id = plain[k].node;
    Number weight = 0;
    for (; k < plain.size() && plain[k].node == id; ++k) {
      BuildMonitor::step();
      weight = weight + plain[k].weight;
    }
    // 0 * ln(x) still needs x > 0.
    if (weight.is(0) && nodes_[id].total) continue;
    node.children.push_back(id);
    node.weights.push_back(std::move(weight));
  }
  if (node.children.empty()) return constant(node.number);
  if (node.children.size() == 1) {
    if (node.number.is(0) && node.weights[0].is(1)) return node.children[0];
    node.logical = node.number.is(1) && node.weights[0].is(-1) && nodes_[node.children[0]].logical;
  }
  return intern(std::move(node));
}

WeightedNode Graph::unscaled(NodeId node) const {
  const Node& sum = nodes_[node];
  if (sum.op == Op::sum && sum.children.size() == 1 && sum.number.is(0)) return {sum.weights[0], sum.children[0]};
  return {1, node};
}

NodeId Graph::product(const std::vector<NodeId>& factors) {
  Number coefficient = 1;
  // Powers of opposite sign stay apart: x / x is undefined at 0.
  std::map<std::pair<NodeId, bool>, long> exponents;
  std::vector<NodeId> cores;
  for (const NodeId factor : factors) {
    BuildMonitor::step();
    if (is_constant(factor)) {
      coefficient = coefficient * nodes_[factor].number;
      continue;
    }
    const auto [weight, core] = unscaled(factor);
    coefficient = coefficient * weight;
    const bool is_power = nodes_[core].unary == &element::integer_power;
    const long exponent = is_power ? static_cast<long>(nodes_[core].number.nearest()) : 1;
    long& total = exponents[{is_power ? nodes_[core].children[0] : core, exponent < 0}];
    if (std::abs(total + exponent) <= largest_exponent) {
      total += exponent;
    } else {
      cores.push_back(core);
    }
  }
  for (const auto& [base, exponent] : exponents) cores.push_back(integer_power(base.first, static_cast<int>(exponent)));
  if (cores.empty()) return constant(coefficient);
  std::ranges::sort(cores);
  if (cores.size() == 1) return scaled(coefficient, cores[0]);
  const NodeId whole = intern({.op = Op::product, .children = std::move(cores)});
  return coefficient.is(1) ? whole : scaled(coefficient, whole);
}

NodeId Graph::quotient(NodeId dividend, NodeId divisor) {
  if (is_constant(divisor) && nodes_[divisor].number.certainly_nonzero()) {
    return scaled(1 / nodes_[divisor].number, dividend);
  }
  if (is_constant(dividend)) return scaled(nodes_[dividend].number, integer_power(divisor, -1));
  const WeightedNode above = unscaled(dividend);
  WeightedNode below = unscaled(divisor);
  if (!below.weight.certainly_nonzero()) below = {1, divisor};
  return scaled(above.weight / below.weight,
                intern({.op = Op::quotient, .children = {above.node, below.node}, .total = false}));
}

NodeId Graph::integer_power(NodeId base, int exponent) {
  if (exponent == 1) return base;
  if (exponent == 0) return sum({{0, base}}, 1);
  const Node& node = nodes_[base];
  if (is_constant(base) && (exponent > 0 || node.number.certainly_nonzero()))
    return constant(node.number.power(exponent));
  constexpr int largest_pulled = 16;  // a larger power of the weight alone could overflow where the whole does not
  if (const auto [weight, core] = unscaled(base);
      core != base && weight.certainly_nonzero() && std::abs(exponent) <= largest_pulled) {
    return scaled(weight.power(exponent), integer_power(core, exponent));
  }
  if (node.unary == &element::integer_power) {
    const long inner = static_cast<long>(node.number.nearest());
    // 1 / (1 / x) is not x.
    if ((inner > 0 || exponent > 0) && std::abs(inner * exponent) <= largest_exponent) {
      return integer_power(node.children[0], static_cast<int>(inner * exponent));
    }
  }
  return intern({.op = Op::unary,
                 .unary = &element::integer_power,
                 .number = exponent,
                 .children = {base},
                 .total = exponent > 0});
}

NodeId Graph::power(NodeId base, NodeId exponent) {
  if (is_constant(exponent)) {
    const Number& value = nodes_[exponent].number;
    if (const std::optional<int> whole = value.to_int()) return integer_power(base, *whole);
    if (integers_in(value.range()).is_empty()) return unary(element::real_power, base, value);
  } else if (is_constant(base) && nodes_[base].number.certainly_positive()) {
    return unary(element::exp, product({unary(element::log, base), exponent}));
  }
  return binary(element::power, base, exponent);
}

NodeId Graph::unary(const UnaryRules& rules, NodeId argument, const Number& parameter) {
  if (&rules == &element::integer_power) return integer_power(argument, static_cast<int>(parameter.nearest()));
  const RoundUpward upward;
  const Parameter constant_part{parameter.range(), parameter.nearest()};
  if (const Number& x = nodes_[argument].number;
      is_constant(argument) && rules.regularity(x.range(), constant_part) >= Regularity::defined) {
    if (&rules == &element::abs && x.certainly_nonzero()) return constant(x.certainly_negative() ? -x : x);
    if (&rules == &element::quadratic) return constant(x * (x + parameter));
    const std::string formula = std::string(rules.name) + '(' + x.formula() + ',' + parameter.formula() + ')';
    return constant(Number::from_formula(rules.interval.value(x.range(), constant_part), formula));
  }
  return intern({.op = Op::unary,
                 .unary = &rules,
                 .number = parameter,
                 .children = {argument},
                 .total = rules.regularity(Interval::entire(), constant_part) >= Regularity::defined,
                 .logical = &rules == &element::is_positive || &rules == &element::is_nonnegative ||
                            &rules == &element::is_zero});
}

NodeId Graph::binary(const BinaryRules& rules, NodeId a, NodeId b) {
  const RoundUpward upward;
  const bool is_extremum = &rules == &element::min || &rules == &element::max;
  if (is_extremum && a == b) return a;
  if (is_constant(a) && is_constant(b)) {
    const Number& x = nodes_[a].number;
    const Number& y = nodes_[b].number;
    if (is_extremum && certainly_at_most(x, y)) return &rules == &element::min ? a : b;
    if (is_extremum && certainly_at_most(y, x)) return &rules == &element::min ? b : a;
    if (rules.regularity(x.range(), y.range()) >= Regularity::defined) {
      const std::string formula = std::string(rules.name) + '(' + x.formula() + ',' + y.formula() + ')';
      return constant(Number::from_formula(rules.interval.value(x.range(), y.range()), formula));
    }
  }
  return intern({.op = Op::binary,
                 .binary = &rules,
                 .children = {a, b},
                 .total = is_extremum,
                 .logical = is_extremum && nodes_[a].logical && nodes_[b].logical});
}

NodeId Graph::truth(NodeId node) { return nodes_[node].logical ? node : sum({{-1, unary(element::is_zero, node)}}, 1); }

NodeId Graph::conditional(NodeId condition, NodeId when_true, NodeId when_false) {
  condition = truth(condition);
  if (is_constant(condition) && nodes_[condition].logical)
    return nodes_[condition].number.is(1) ? when_true : when_false;
  if (when_true == when_false) return sum({{1, when_true}, {0, condition}});
  return intern({.op = Op::conditional, .children = {condition, when_true, when_false}});
}

NodeId Graph::call(std::shared_ptr<const Function> function, const std::vector<NodeId>& arguments) {
  return intern({.op = Op::call, .children = arguments, .total = false, .function = std::move(function)});
}

NodeId Graph::rebuild(const Node& like, const std::vector<NodeId>& children) {
  switch (like.op) {
    case Op::constant:
      return constant(like.number);
    case Op::variable:
      return variable(like.index);
    case Op::column:
      return column(like.index);
    case Op::product:
      return product(children);
    case Op::quotient:
      return quotient(children[0], children[1]);
    case Op::unary:
      return unary(*like.unary, children[0], like.number);
    case Op::binary:
      return like.binary == &element::power ? power(children[0], children[1])
                                            : binary(*like.binary, children[0], children[1]);
    case Op::conditional:
      return conditional(children[0], children[1], children[2]);
    case Op::call:
      return call(like.function, children);
    case Op::sum:
      break;
  }
  std::vector<WeightedNode> terms;
  terms.reserve(children.size());
  for (std::size_t k = 0; k < children.size(); ++k) terms.push_back({like.weights[k], children[k]});
  return sum(terms, like.number);
}

std::vector<NodeId> Graph::cone(std::span<const NodeId> roots) const {
  std::unordered_set<NodeId> seen;
  std::vector<NodeId> found;
  const auto visit = [&](NodeId id) {
    BuildMonitor::step();
    if (seen.insert(id).second) found.push_back(id);
  };
  for (const NodeId root : roots) visit(root);
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const NodeId child : nodes_[found[next]].children) visit(child);
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace enclose
