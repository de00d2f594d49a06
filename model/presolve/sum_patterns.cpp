#include <algorithm>
#include <map>

#include "model/presolve/patterns.hpp"

namespace enclose {
namespace {

bool is_logarithm(const Graph& graph, NodeId node) { return graph[node].unary == &element::log; }

/// For each argument A, the factor of ln A.
using LogarithmFactors = std::map<NodeId, LinearForm>;

void add_logarithm(Graph& graph, NodeRanges& ranges, LogarithmFactors& factors, const Number& weight, NodeId factor,
                   NodeId argument) {
  const Node& node = graph[argument];
  if (node.op == Op::quotient && ranges.certainly_positive(node.children[0]) &&
      ranges.certainly_positive(node.children[1])) {
    factors[node.children[0]].add_expanded(graph, weight, factor);
    factors[node.children[1]].add_expanded(graph, -weight, factor);
  } else {
    factors[argument].add_expanded(graph, weight, factor);
  }
}

/// Takes weight * factor * other apart if `factor` is affine and `other` has logarithms among its terms.
bool split_term(Graph& graph, NodeRanges& ranges, const Number& weight, NodeId factor, NodeId other,
                LogarithmFactors& factors, LinearForm& rest) {
  if (!is_affine(graph, factor)) return false;
  const LinearForm form = LinearForm::of(graph, other);
  if (std::ranges::none_of(form.terms, [&](const WeightedNode& term) { return is_logarithm(graph, term.node); }))
    return false;
  LinearForm remainder{.offset = form.offset};
  for (const WeightedNode& term : form.terms) {
    if (is_logarithm(graph, term.node)) {
      add_logarithm(graph, ranges, factors, weight * term.weight, factor, graph[term.node].children[0]);
    } else {
      remainder.terms.push_back(term);
    }
  }
  rest.add_expanded(graph, weight, graph.product({factor, remainder.build(graph)}));
  return true;
}

/// The weights of u, u^2, ... by exponent.
using Polynomial = std::map<int, Number>;

NodeId horner_form(Graph& graph, NodeId base, const Polynomial& polynomial) {
  int exponent = polynomial.rbegin()->first;
  NodeId result = graph.constant(polynomial.rbegin()->second);
  for (auto term = std::next(polynomial.rbegin()); term != polynomial.rend(); ++term) {
    result = graph.sum({{1, graph.product({result, graph.integer_power(base, exponent - term->first)})}}, term->second);
    exponent = term->first;
  }
  return graph.product({result, graph.integer_power(base, exponent)});
}

void add_polynomial(Graph& graph, NodeRanges& ranges, NodeId base, Polynomial polynomial, LinearForm& sum) {
  // Term by term, the lower powers of a huge range would swamp the leading one.
  constexpr double huge = 1e4;
  const bool is_cubic_or_more = polynomial.size() > 1 && polynomial.rbegin()->first > 2;
  if (is_cubic_or_more && ranges(base).magnitude() > huge)
    return sum.terms.push_back({1, horner_form(graph, base, polynomial)});
  if (polynomial.contains(1) && polynomial.contains(2) && polynomial[2].certainly_nonzero()) {
    const Number shift = polynomial[1] / polynomial[2];
    if (shift.range().is_bounded()) {
      sum.terms.push_back({polynomial[2], graph.unary(element::quadratic, base, shift)});
      polynomial.erase(1);
      polynomial.erase(2);
    }
  }
  for (const auto& [exponent, weight] : polynomial) sum.terms.push_back({weight, graph.integer_power(base, exponent)});
}

}  // namespace

NodeId collect_logarithms(Graph& graph, NodeRanges& ranges, NodeId sum) {
  const LinearForm form = LinearForm::of(graph, sum);
  LogarithmFactors factors;
  LinearForm rest{.offset = form.offset};
  for (const auto& [weight, id] : form.terms) {
    const std::vector<NodeId>& children = graph[id].children;
    if (graph[id].unary == &element::x_log_x && is_affine(graph, children[0])) {
      add_logarithm(graph, ranges, factors, weight, children[0], children[0]);
    } else if (graph[id].op != Op::product || children.size() != 2 ||
               !(split_term(graph, ranges, weight, children[0], children[1], factors, rest) ||
                 split_term(graph, ranges, weight, children[1], children[0], factors, rest))) {
      rest.terms.push_back({weight, id});
    }
  }
  if (factors.empty()) return sum;
  for (const auto& [argument, factor] : factors) {
    rest.terms.push_back({1, sharp_product(graph, ranges, {factor.build(graph), graph.unary(element::log, argument)})});
  }
  return rest.build(graph);
}

NodeId collect_powers(Graph& graph, NodeRanges& ranges, NodeId sum) {
  const auto is_power = [&](NodeId id) {
    return graph[id].unary == &element::integer_power && graph[id].number.certainly_positive();
  };
  const auto is_quadratic = [&](NodeId id) { return graph[id].unary == &element::quadratic; };
  const Node& node = graph[sum];
  if (node.op != Op::sum || node.children.size() < 2) return sum;
  if (std::ranges::none_of(node.children, is_power) && std::ranges::none_of(node.children, is_quadratic)) return sum;

  std::map<NodeId, Polynomial> polynomials;
  const auto add = [&](NodeId base, int exponent, const Number& weight) {
    Number& total = polynomials[base][exponent];
    total = total + weight;
  };
  for (std::size_t k = 0; k < node.children.size(); ++k) {
    const Node& term = graph[node.children[k]];
    if (is_power(node.children[k])) {
      add(term.children[0], static_cast<int>(term.number.nearest()), node.weights[k]);
    } else if (is_quadratic(node.children[k])) {
      add(term.children[0], 2, node.weights[k]);
      add(term.children[0], 1, node.weights[k] * term.number);
    } else {
      add(node.children[k], 1, node.weights[k]);
    }
  }
  LinearForm result{.offset = node.number};
  for (auto& [base, polynomial] : polynomials) add_polynomial(graph, ranges, base, std::move(polynomial), result);
  return result.build(graph);
}

}  // namespace enclose
