#include "report/convert/nl_rows.hpp"

#include <algorithm>
#include <map>

#include "model/presolve/linear_form.hpp"

namespace enclose::conversion {
namespace {

bool is_double(const Number& x) { return x.range().is_point(); }
bool is_double(const std::optional<Number>& x) { return !x || is_double(*x); }

/// offset + the sum of the linear terms + the sum of the others.
struct SplitBody {
  std::map<std::size_t, WeightedNode> linear;  ///< by variable
  std::vector<WeightedNode> others;
  Number offset;
};

SplitBody split_body(const Graph& graph, NodeId body) {
  const LinearForm top = LinearForm::of(graph, body);
  LinearForm form{.offset = top.offset};
  for (const WeightedNode& term : top.terms) {
    // The product of two doubles would only become a long fraction.
    const auto stays_simple = [&](const Number& x) {
      return x.is_rational() && (is_double(term.weight * x) || !is_double(x) || !is_double(term.weight));
    };
    const Node& node = graph[term.node];
    if (is_affine(graph, term.node) && term.weight.is_rational() && stays_simple(node.number) &&
        std::ranges::all_of(node.weights, stays_simple)) {
      form.add_expanded(graph, term.weight, term.node);
    } else {
      form.terms.push_back(term);
    }
  }
  SplitBody split{.offset = form.offset};
  for (const WeightedNode& term : form.terms) {
    if (graph[term.node].op != Op::variable) {
      split.others.push_back(term);
    } else if (const auto [known, is_new] = split.linear.emplace(graph[term.node].index, term); !is_new) {
      known->second.weight = known->second.weight + term.weight;
    }
  }
  return split;
}

/// A small integer whose product with each number is a double; 1 if there is none.
Number common_scale(const std::vector<Number>& numbers) {
  // A solver's absolute tolerance would be too strict for a larger multiple.
  constexpr double largest_scale = 1e6;
  Number scale = 1;
  for (const Number& number : numbers) {
    const Number scaled = scale * number;
    if (is_double(scaled)) continue;
    const std::string fraction = scaled.formula();
    if (!scaled.is_rational() || fraction.find('/') == std::string::npos) return 1;
    scale = scale * decimal(fraction.substr(fraction.find('/') + 1));
    if (scale.nearest() > largest_scale) return 1;
  }
  return std::ranges::all_of(numbers, [&](const Number& x) { return is_double(scale * x); }) ? scale : 1;
}

NlRow nl_row(const SplitBody& body, const std::string& name, Terms& terms) {
  NlRow row{name};
  std::vector<WeightedNode> pieces;
  for (const auto& [variable, term] : body.linear) {
    if (is_double(term.weight)) {
      row.linear.emplace_back(variable, term.weight.nearest());
    } else {
      pieces.push_back(term);
    }
  }
  pieces.insert(pieces.end(), body.others.begin(), body.others.end());
  row.tree = terms.of(pieces, body.offset);
  row.is_nonlinear = !pieces.empty() || !is_double(body.offset);
  return row;
}

/// Moves the offset into the limits, and scales a linear row, where that leaves doubles.
void tidy_row(SplitBody& body, Limits& limits) {
  const Limits moved = limits.solved(1, body.offset);
  std::vector<Number> numbers;
  if (moved.lower()) numbers.push_back(*moved.lower());
  if (moved.upper()) numbers.push_back(*moved.upper());
  for (const auto& entry : body.linear) numbers.push_back(entry.second.weight);
  const Number scale = body.others.empty() ? common_scale(numbers) : 1;
  const Limits scaled = moved.solved(1 / scale, 0);
  if (!is_double(scaled.lower()) || !is_double(scaled.upper())) return;
  for (auto& entry : body.linear) entry.second.weight = scale * entry.second.weight;
  body.offset = 0;
  limits = scaled;
}

void add_nl_rows(const Graph& graph, const Constraint& constraint, Terms& terms, std::vector<NlRow>& rows) {
  SplitBody body = split_body(graph, constraint.body);
  Limits limits(constraint.limits.lower(), constraint.limits.upper());
  tidy_row(body, limits);
  const auto add = [&](const Number& shift, double lower, double upper) {
    SplitBody shifted = body;
    shifted.offset = body.offset - shift;
    NlRow& row = rows.emplace_back(nl_row(shifted, constraint.name, terms));
    row.lower = lower;
    row.upper = upper;
    // Readers take the constant of a linear row for 0.
    row.is_nonlinear = row.is_nonlinear || !shifted.offset.is(0);
  };
  const std::optional<Number>& lower = limits.lower();
  const std::optional<Number>& upper = limits.upper();
  if (is_double(lower) && is_double(upper) && !limits.outer().is_empty()) {
    return add(0, limits.outer().lower(), limits.outer().upper());
  }
  if (lower && limits.is_equality()) return add(*lower, 0, 0);
  if (lower) is_double(lower) ? add(0, lower->nearest(), infinity) : add(*lower, 0, infinity);
  if (upper) is_double(upper) ? add(0, -infinity, upper->nearest()) : add(*upper, -infinity, 0);
}

}  // namespace

NlRows nl_rows(const Model& model, Terms& terms) {
  NlRows rows;
  Graph& graph = *model.graph;
  for (const Constraint& constraint : model.constraints) add_nl_rows(graph, constraint, terms, rows.constraints);
  for (std::size_t k = 0; k < model.variables.size(); ++k) {
    const Variable& variable = model.variables[k];
    const auto inexact = [](const std::optional<Number>& end) { return is_double(end) ? std::nullopt : end; };
    const Limits missing(inexact(variable.limits.lower()), inexact(variable.limits.upper()));
    if (!missing.lower() && !missing.upper()) continue;
    add_nl_rows(graph, {graph.variable(k), missing, variable.name + "_bound"}, terms, rows.constraints);
  }
  std::ranges::stable_sort(rows.constraints, std::greater(), &NlRow::is_nonlinear);
  if (model.has_objective()) rows.objective = nl_row(split_body(graph, model.objective), "objective", terms);
  return rows;
}

}  // namespace enclose::conversion
