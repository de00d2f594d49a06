#include <algorithm>
#include <map>

#include "model/presolve/patterns.hpp"

namespace enclose {
namespace {

/// scale * core + shift.
struct Affine {
  Number scale;
  NodeId core;
  Number shift;
};

Affine affine_of(const Graph& graph, NodeId id) {
  const Node& node = graph[id];
  if (node.op != Op::sum || node.children.size() != 1 || !node.weights[0].certainly_nonzero()) return {1, id, 0};
  return {node.weights[0], node.children[0], node.number};
}

/// The product of two factors as one element, if there is one.
std::optional<NodeId> merged_pair(Graph& graph, NodeId a, NodeId b) {
  if (graph[b].unary == &element::log) {
    const NodeId argument = graph[b].children[0];
    if (const std::optional<Number> factor = ratio(graph, a, argument))
      return graph.scaled(*factor, graph.unary(element::x_log_x, argument));
  }
  const Affine first = affine_of(graph, a);
  const Affine second = affine_of(graph, b);
  if (first.core != second.core || a == b || (second.shift.is(0) && !first.shift.is(0))) return std::nullopt;
  // Measured from the first root, so that nothing cancels there.
  const Number near = first.shift / first.scale;
  const Number apart = second.shift / second.scale - near;
  if (!near.range().is_bounded() || !apart.range().is_bounded()) return std::nullopt;
  const NodeId shifted = graph.sum({{1, first.core}}, near);
  return graph.scaled(first.scale * second.scale,
                      apart.is(0) ? graph.integer_power(shifted, 2) : graph.unary(element::quadratic, shifted, apart));
}

/// A product of powers of positive bases, and of other factors that stay as they are.
class Signomial {
 public:
  Signomial(Graph& graph, NodeRanges& ranges) : graph_(graph), ranges_(ranges) {}

  void multiply(NodeId root, int sign) {
    std::vector<std::pair<NodeId, int>> waiting{{root, sign}};
    constexpr int most_expansions = 64;  // shared factors could make the tree exponentially large
    for (int expansions = 0; !waiting.empty();) {
      const auto [id, side] = waiting.back();
      waiting.pop_back();
      const Node& node = graph_[id];
      // a / (b / c) is not a c / b where c is 0.
      const bool opens = node.op == Op::product ||
                         (node.op == Op::quotient && (side > 0 || ranges_.certainly_positive(node.children[1])));
      if (!opens || ++expansions > most_expansions) {
        add_factor(id, side);
        continue;
      }
      for (std::size_t k = 0; k < node.children.size(); ++k)
        waiting.emplace_back(node.children[k], node.op == Op::quotient && k == 1 ? -side : side);
    }
  }

  [[nodiscard]] bool has_merged() const { return merged_; }

  NodeId build() {
    for (const auto& [base, exponent] : exponents_) {
      const bool below = exponent.certainly_negative();
      (below ? below_ : above_).push_back(graph_.power(base, graph_.constant(below ? -exponent : exponent)));
    }
    return graph_.quotient(graph_.product(above_), graph_.product(below_));
  }

 private:
  void add_factor(NodeId id, int side) {
    const Node& node = graph_[id];
    const bool is_power = node.unary == &element::integer_power || node.unary == &element::real_power;
    const NodeId base = is_power ? node.children[0] : id;
    if (!ranges_.certainly_positive(base)) return (side > 0 ? above_ : below_).push_back(id);
    merged_ = merged_ || exponents_.contains(base);
    exponents_[base] = exponents_[base] + side * (is_power ? node.number : 1);
  }

  Graph& graph_;
  NodeRanges& ranges_;
  std::map<NodeId, Number> exponents_;
  std::vector<NodeId> above_;
  std::vector<NodeId> below_;
  bool merged_ = false;
};

}  // namespace

NodeId sharp_product(Graph& graph, NodeRanges& ranges, std::vector<NodeId> factors) {
  constexpr std::size_t most_paired = 12;
  for (std::size_t i = 0; i < factors.size() && factors.size() <= most_paired; ++i) {
    for (std::size_t j = 0; j < factors.size(); ++j) {
      const bool is_pair = i != j && graph[factors[i]].op != Op::constant;
      if (const std::optional<NodeId> merged = is_pair ? merged_pair(graph, factors[i], factors[j]) : std::nullopt) {
        factors[i] = *merged;
        factors[j] = graph.constant(1);
      }
    }
  }
  const auto [weight, core] = graph.unscaled(graph.product(factors));
  Signomial signomial(graph, ranges);
  signomial.multiply(core, 1);
  return graph.scaled(weight, signomial.has_merged() ? signomial.build() : core);
}

NodeId sharp_quotient(Graph& graph, NodeRanges& ranges, NodeId dividend, NodeId divisor) {
  const Affine above = affine_of(graph, dividend);
  const Affine below = affine_of(graph, divisor);
  if (above.core == below.core && graph[divisor].op != Op::constant) {
    const Number limit = above.scale / below.scale;
    const Number remainder = above.shift - limit * below.shift;
    // Far below its saturation, u / (u + c) would become a difference of nearly equal numbers.
    constexpr double least_share = 1e-2;
    if (ranges(above.core).magnitude() >= least_share * (below.shift / below.scale).range().magnitude()) {
      return graph.sum({{remainder, graph.integer_power(divisor, -1)}}, limit);
    }
  }
  const auto [weight, core] = graph.unscaled(graph.quotient(dividend, divisor));
  if (graph[core].op != Op::quotient) return graph.scaled(weight, core);
  Signomial signomial(graph, ranges);
  signomial.multiply(core, 1);
  const bool is_nested = graph[graph[core].children[0]].op == Op::quotient;
  return graph.scaled(weight, signomial.has_merged() || is_nested ? signomial.build() : core);
}

NodeId sharp_unary(Graph& graph, NodeRanges& ranges, const Node& like, NodeId argument) {
  if (like.unary == &element::exp) {
    const auto [exponent, core] = graph.unscaled(argument);
    if (graph[core].unary == &element::log) {
      const NodeId base = graph[core].children[0];
      const NodeId power = graph.power(base, graph.constant(exponent));
      // The logarithm has the smaller domain.
      return ranges.certainly_positive(base) ? power : graph.sum({{1, power}, {0, core}});
    }
  }
  if (like.unary == &element::xlog && ranges.certainly_positive(argument))
    return graph.unary(element::x_log_x, argument);
  if (like.unary == &element::abs) {
    if (ranges(argument).lower() >= 0) return argument;
    if (ranges(argument).upper() <= 0) return graph.scaled(-1, argument);
  }
  return graph.unary(*like.unary, argument, like.number);
}

}  // namespace enclose
