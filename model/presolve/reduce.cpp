#include "model/presolve/reduce.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "model/presolve/linear_form.hpp"
#include "model/presolve/node_ranges.hpp"
#include "model/presolve/reciprocals.hpp"
#include "model/presolve/shares.hpp"
#include "model/presolve/simplify.hpp"
#include "model/problem.hpp"
#include "model/values.hpp"

namespace enclose {
namespace {

/// The value of each variable that is substituted, in terms of others.
using Definitions = std::map<std::size_t, NodeId>;

void absorb_into_bounds(Model& model) {
  const Graph& graph = *model.graph;
  std::erase_if(model.constraints, [&](const Constraint& constraint) {
    if (graph[constraint.body].op != Op::variable) return false;
    Limits& bounds = model.variables[graph[constraint.body].index].limits;
    const std::optional<Limits> both = bounds.intersected(constraint.limits);
    if (both) bounds = *both;
    return both.has_value();
  });
}

void merge_and_drop_constraints(Model& model) {
  NodeRanges ranges(*model.graph, model.variables);
  std::vector<Constraint> kept;
  std::map<NodeId, std::size_t> by_body;
  for (Constraint& constraint : model.constraints) {
    const Node& body = (*model.graph)[constraint.body];
    if (body.total && constraint.limits.inner().contains(ranges(constraint.body))) continue;
    if (body.op == Op::constant) {
      const std::optional<Limits> both = constraint.limits.intersected(Limits::exactly(body.number));
      if (both && both->is_equality()) continue;
    }
    if (const auto [twin, is_new] = by_body.try_emplace(constraint.body, kept.size()); !is_new) {
      if (const std::optional<Limits> both = kept[twin->second].limits.intersected(constraint.limits)) {
        kept[twin->second].limits = *both;
        continue;
      }
    }
    kept.push_back(std::move(constraint));
  }
  model.constraints = std::move(kept);
}

/// The nodes that are defined wherever `root` is.
std::set<NodeId> needed_by(const Graph& graph, NodeId root) {
  std::set<NodeId> needed;
  for (std::vector<NodeId> waiting{root}; !waiting.empty();) {
    const Node& node = graph[waiting.back()];
    const bool is_new = needed.insert(waiting.back()).second;
    waiting.pop_back();
    if (is_new && node.op != Op::conditional) waiting.insert(waiting.end(), node.children.begin(), node.children.end());
  }
  return needed;
}

/// A substituted free variable leaves a constraint without limits, which only asks that its body be defined. That is
/// implied where the bounds or the objective see to it, and without it more methods apply.
void drop_implied_domains(Model& model) {
  const Graph& graph = *model.graph;
  const auto is_unlimited = [](const Constraint& row) { return !row.limits.lower() && !row.limits.upper(); };
  std::vector<NodeId> bodies;
  for (const Constraint& row : model.constraints) {
    if (is_unlimited(row)) bodies.push_back(row.body);
  }
  if (bodies.empty()) return;
  Box domain;
  for (const Variable& variable : model.variables) domain.push_back(variable.limits.outer());
  NodeValues values(model, bodies);
  static_cast<void>(values.over(domain));
  const std::set<NodeId> needed = needed_by(graph, model.objective);
  const auto is_defined = [&](const WeightedNode& term) {
    return graph[term.node].total || needed.contains(term.node);
  };
  std::set<NodeId> implied;
  for (std::size_t k = 0; k < bodies.size(); ++k) {
    if (values.certainly_defined(k) || std::ranges::all_of(LinearForm::of(graph, bodies[k]).terms, is_defined)) {
      implied.insert(bodies[k]);
    }
  }
  std::erase_if(model.constraints,
                [&](const Constraint& row) { return is_unlimited(row) && implied.contains(row.body); });
}

/// The reciprocal of a number beyond the doubles has an enclosure that reaches zero, and so no known sign.
bool is_invertible(const Number& weight) { return weight.certainly_nonzero() && (1 / weight).certainly_nonzero(); }

/// Chooses variables to substitute, and rewrites the constraints that define them.
class Eliminator {
 public:
  explicit Eliminator(Model& model)
      : model_(model),
        graph_(*model.graph),
        problem_(model),
        is_nonlinear_(problem_.tape.nonlinear_slots()),
        is_used_by_definition_(model.variables.size()) {}

  Definitions run() {
    for (std::size_t index = 0; index < model_.variables.size(); ++index) {
      const Variable& variable = model_.variables[index];
      const std::optional<Number>& value = variable.limits.lower();
      if (value && variable.limits.is_equality() && (!variable.integer || value->certainly_integer())) {
        definitions_[index] = graph_.constant(*value);
      }
    }
    if (!definitions_.empty()) return definitions_;
    for (std::size_t row = 0; row < model_.constraints.size(); ++row) define_from(row);
    return definitions_;
  }

 private:
  /// Whether a variable that is a term of an output occurs nowhere else in it.
  [[nodiscard]] bool occurs_once(std::size_t variable, std::size_t output) const {
    const std::span<const Slot> cone = problem_.tape.cone(output);
    return std::ranges::count_if(problem_.tape.parents(static_cast<Slot>(variable)),
                                 [&](Slot parent) { return std::ranges::binary_search(cone, parent); }) <= 1;
  }

  /// The end of the constraint's limits that `variable`, with this weight in the body, makes active at a minimizer.
  [[nodiscard]] std::optional<Number> active_end(std::size_t row, std::size_t variable, const Number& weight) const {
    const Limits& limits = model_.constraints[row].limits;
    if (limits.is_equality()) return limits.lower();
    if (limits.is_strict() || (limits.lower() && limits.upper()) || problem_.tape.users(variable).size() != 2 ||
        !occurs_once(variable, problem_.objective())) {
      return std::nullopt;
    }
    for (const auto& [cost, node] : LinearForm::of(graph_, model_.objective).terms) {
      if (graph_[node].op != Op::variable || graph_[node].index != variable || !cost.certainly_nonzero()) continue;
      // The objective pushes the variable one way, and nothing but this constraint or its bound can stop it.
      const bool falls = cost.certainly_positive();
      const Limits& bounds = model_.variables[variable].limits;
      if (falls ? bounds.lower() : bounds.upper()) return std::nullopt;
      return falls == weight.certainly_positive() ? limits.lower() : limits.upper();
    }
    return std::nullopt;
  }

  /// A variable under a nonlinear operation is worth keeping where its equation is linear: it can be split, and the
  /// relaxation multiplies the equation by other variables.
  [[nodiscard]] bool is_worth_substituting(std::size_t variable, const LinearForm& body, bool body_is_affine) const {
    if (!body_is_affine || body.terms.size() <= 2) return true;
    return !is_nonlinear_[variable] && problem_.tape.users(variable).size() == 2 &&
           problem_.tape.users(variable).back() == problem_.objective();
  }

  void define_from(std::size_t row) {
    const std::span<const Slot> variables = problem_.tape.variables(row);
    // Definitions of one round must not use each other.
    if (std::ranges::any_of(variables, [&](Slot variable) { return definitions_.contains(variable); })) return;
    const LinearForm body = LinearForm::of(graph_, model_.constraints[row].body);
    const bool body_is_affine = is_affine(graph_, model_.constraints[row].body);
    std::optional<std::pair<std::size_t, Number>> best;
    std::tuple<bool, bool, bool, double> best_merit{false, false, false, -1};
    for (std::size_t k = 0; k < body.terms.size(); ++k) {
      const auto& [weight, node] = body.terms[k];
      const std::size_t variable = graph_[node].index;
      if (graph_[node].op != Op::variable || model_.variables[variable].integer || is_used_by_definition_[variable] ||
          !is_invertible(weight) || !is_worth_substituting(variable, body, body_is_affine) ||
          !occurs_once(variable, row)) {
        continue;
      }
      // A free variable leaves no bounds behind, which would become a nonlinear constraint.
      const bool is_free = !body_is_affine && problem_.domain[variable] == Interval::entire();
      const std::tuple merit{model_.variables[variable].auxiliary, is_free, !is_nonlinear_[variable],
                             std::abs(weight.nearest()) * problem_.domain[variable].width()};
      if (const std::optional<Number> end = active_end(row, variable, weight); end && merit > best_merit) {
        best = {k, *end};
        best_merit = merit;
      }
    }
    if (!best) return;
    define(row, body, best->first, best->second);
    for (const Slot variable : variables) is_used_by_definition_[variable] = true;
  }

  /// weight * variable + rest = end. The constraint stays, to keep the variable's bounds and the domain of the rest.
  void define(std::size_t row, LinearForm body, std::size_t term, const Number& end) {
    const Number weight = body.terms[term].weight;
    const std::size_t variable = graph_[body.terms[term].node].index;
    body.terms.erase(body.terms.begin() + static_cast<std::ptrdiff_t>(term));
    const NodeId rest = graph_.sum(body.terms);
    const Number shift = (end - body.offset) / weight;
    definitions_[variable] = graph_.sum({{-1 / weight, rest}}, shift);
    model_.constraints[row].body = rest;
    model_.constraints[row].limits = model_.variables[variable].limits.solved(-1 / weight, shift);
  }

  Model& model_;
  Graph& graph_;
  Problem problem_;
  std::vector<bool> is_nonlinear_;
  std::vector<bool> is_used_by_definition_;
  Definitions definitions_;
};

void substitute_variables(Model& model, const Definitions& definitions) {
  std::vector<Variable> kept;
  std::vector<NodeId> value_of;
  const std::shared_ptr<Graph> from = std::exchange(model.graph, std::make_shared<Graph>());
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    value_of.push_back(definitions.contains(index) ? 0 : model.graph->variable(kept.size()));
    if (!definitions.contains(index)) kept.push_back(model.variables[index]);
  }
  model.variables = std::move(kept);
  const auto move_over = [&](const std::vector<NodeId>& roots) {
    return substitute(*from, from->cone(roots), *model.graph, [&](const Node& leaf) {
      return leaf.op == Op::column ? model.graph->column(leaf.index) : value_of[leaf.index];
    });
  };
  std::vector<NodeId> roots;
  for (const auto& [index, node] : definitions) roots.push_back(node);
  auto image = move_over(roots);
  for (const auto& [index, node] : definitions) value_of[index] = image.at(node);

  image = move_over(nodes_at(roots_of(model)));
  for (NodeId* place : roots_of(model)) *place = image.at(*place);
}

}  // namespace

Model reduce(const Model& model) {
  const RoundUpward upward;
  Model result = model;
  result.graph = std::make_shared<Graph>(*model.graph);
  if (model.goal == Goal::maximize) result.objective = result.graph->scaled(-1, model.objective);
  result.goal = Goal::minimize;
  result.derived.clear();
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    result.derived.push_back({model.variables[index].name, result.graph->variable(index)});
  }
  solve_products_for_variables(result);
  // Each round copies the model, and a chain of definitions takes a round for each link.
  constexpr int most_rounds = 12;
  for (int round = 0;; ++round) {
    absorb_into_bounds(result);
    if (round == 0) limit_shares(result);
    merge_and_drop_constraints(result);
    drop_implied_domains(result);
    const bool can_substitute =
        !result.constraints.empty() ||
        std::ranges::any_of(result.variables, [](const Variable& variable) { return variable.limits.is_equality(); });
    if (round == most_rounds || !can_substitute) return result;
    const Definitions definitions = Eliminator(result).run();
    if (definitions.empty()) return result;
    substitute_variables(result, definitions);
    result = simplify(result);
  }
}

}  // namespace enclose
