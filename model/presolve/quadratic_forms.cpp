#include <algorithm>
#include <map>
#include <set>

#include "model/presolve/patterns.hpp"

namespace enclose {
namespace {

/// x' matrix x + linear . x + rest, for the variables x that have a product with another.
struct QuadraticForm {
  std::vector<NodeId> variables;
  std::vector<std::vector<Number>> matrix;
  std::vector<Number> linear;
  LinearForm rest;
};

bool is_cross_term(const Graph& graph, NodeId id) {
  const Node& node = graph[id];
  return node.op == Op::product && node.children.size() == 2 &&
         std::ranges::all_of(node.children, [&](NodeId child) { return graph[child].op == Op::variable; });
}

QuadraticForm form_of(const Graph& graph, const Node& sum, const std::set<NodeId>& variables) {
  const std::size_t size = variables.size();
  QuadraticForm form{{variables.begin(), variables.end()},
                     std::vector(size, std::vector<Number>(size)),
                     std::vector<Number>(size),
                     {.offset = sum.number}};
  const auto place = [&](NodeId id) {
    return static_cast<std::size_t>(std::ranges::find(form.variables, id) - form.variables.begin());
  };
  for (std::size_t k = 0; k < sum.children.size(); ++k) {
    const Node& term = graph[sum.children[k]];
    const Number& weight = sum.weights[k];
    const bool is_square = term.unary == &element::integer_power && term.number.is(2);
    if (is_cross_term(graph, sum.children[k])) {
      const std::size_t i = place(term.children[0]);
      const std::size_t j = place(term.children[1]);
      form.matrix[i][j] = form.matrix[j][i] = weight / 2;
    } else if ((is_square || term.unary == &element::quadratic) && variables.contains(term.children[0])) {
      const std::size_t i = place(term.children[0]);
      form.matrix[i][i] = form.matrix[i][i] + weight;
      if (!is_square) form.linear[i] = form.linear[i] + weight * term.number;
    } else if (variables.contains(sum.children[k])) {
      form.linear[place(sum.children[k])] = form.linear[place(sum.children[k])] + weight;
    } else {
      form.rest.terms.push_back({weight, sum.children[k]});
    }
  }
  return form;
}

/// Moves all terms in variable `pivot` into one square.
void complete_square(Graph& graph, QuadraticForm& form, std::size_t pivot) {
  const std::vector<Number> row = form.matrix[pivot];
  const Number shift = form.linear[pivot] / (2 * row[pivot]);
  LinearForm base{.offset = shift};
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Number share = row[i] / row[pivot];
    base.terms.push_back({share, form.variables[i]});
    form.linear[i] = form.linear[i] - 2 * shift * row[i];
    for (std::size_t j = 0; j < row.size(); ++j) form.matrix[i][j] = form.matrix[i][j] - share * row[j];
  }
  form.rest.terms.push_back({row[pivot], graph.integer_power(base.build(graph), 2)});
  form.rest.offset = form.rest.offset - row[pivot] * shift * shift;
}

}  // namespace

NodeId complete_squares(Graph& graph, NodeRanges& ranges, NodeId sum) {
  constexpr std::size_t most_variables = 12;  // the exact weights grow with each square
  constexpr double vast = 1e3;
  const Node& node = graph[sum];
  if (node.op != Op::sum || !std::ranges::all_of(node.weights, &Number::is_rational)) return sum;
  std::set<NodeId> variables;
  for (const NodeId term : node.children) {
    if (is_cross_term(graph, term)) variables.insert(graph[term].children.begin(), graph[term].children.end());
  }
  if (variables.empty() || variables.size() > most_variables) return sum;

  QuadraticForm form = form_of(graph, node, variables);
  // A variable with other terms goes last, so that what is left of its square can join them.
  std::vector<NodeId> others;
  for (const WeightedNode& term : form.rest.terms) others.push_back(term.node);
  others = graph.cone(others);
  int sign = 0;
  std::size_t rank = 0;
  for (const bool has_other_terms : {false, true}) {
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const Number& pivot = form.matrix[k][k];
      if (std::ranges::binary_search(others, form.variables[k]) != has_other_terms || !pivot.certainly_nonzero())
        continue;
      if (sign == 0) sign = pivot.certainly_positive() ? 1 : -1;
      if (!(sign * pivot).certainly_positive() && !has_other_terms) return sum;
      complete_square(graph, form, k);
      ++rank;
    }
  }
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (!std::ranges::all_of(form.matrix[k], [](const Number& entry) { return entry.is(0); })) return sum;
    form.rest.terms.push_back({form.linear[k], form.variables[k]});
  }
  // On a moderate box the products serve better, since the relaxation shares them between constraints.
  const bool is_vast =
      std::ranges::any_of(variables, [&](NodeId variable) { return ranges(variable).magnitude() >= vast; });
  return is_vast || rank < variables.size() ? form.rest.build(graph) : sum;
}

}  // namespace enclose
