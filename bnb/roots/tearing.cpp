#include "bnb/roots/tearing.hpp"

#include "model/evaluator.hpp"
#include "model/presolve/flat_sum.hpp"

namespace enclose::roots {
namespace {

/// Collects definitions none of which uses a variable that another defines.
class Definitions {
 public:
  explicit Definitions(Model& model) : model_(model), nodes_(model.variables.size()), used_(model.variables.size()) {}

  void add_fixed_variables() {
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const Limits& limits = model_.variables[k].limits;
      if (limits.is_equality() && !model_.variables[k].integer) {
        nodes_[k] = model_.graph->constant(limits.lower().value_or(0));
      }
    }
  }

  /// Whether the equation became a definition.
  bool add_equation(const Constraint& equation, bool nonlinear_too) {
    const FlatSum form = FlatSum::of_equation(*model_.graph, equation);
    if (form.terms.size() > 2) return false;
    for (auto term = form.terms.rbegin(); term != form.terms.rend(); ++term) {
      const Node& node = (*model_.graph)[term->first];
      if (node.op != Op::variable || !term->second.certainly_nonzero()) continue;
      if (model_.variables[node.index].integer || nodes_[node.index] || used_[node.index]) continue;
      FlatSum rest = form;
      rest.terms.erase(term->first);
      if (!rest.terms.empty() && !claim(rest.terms.begin()->first, node.index, nonlinear_too)) continue;
      nodes_[node.index] = model_.graph->scaled(-1 / term->second, rest.build(*model_.graph));
      return true;
    }
    return false;
  }

  [[nodiscard]] const std::vector<std::optional<NodeId>>& nodes() const { return nodes_; }

 private:
  /// Marks the variables of `source` as used, if it can define the variable.
  bool claim(NodeId source, std::size_t variable, bool nonlinear_too) {
    const Graph& graph = *model_.graph;
    if (graph[source].op != Op::variable && !nonlinear_too) return false;
    std::vector<std::size_t> inputs;
    for (const NodeId id : graph.cone({&source, 1})) {
      if (graph[id].op == Op::variable) inputs.push_back(graph[id].index);
    }
    if (std::ranges::any_of(inputs, [&](std::size_t input) { return input == variable || nodes_[input]; }))
      return false;
    for (const std::size_t input : inputs) used_[input] = true;
    return true;
  }

  Model& model_;
  std::vector<std::optional<NodeId>> nodes_;
  std::vector<bool> used_;
};

bool always_holds(const Graph& graph, const Constraint& constraint) {
  const Node& body = graph[constraint.body];
  if (body.op == Op::constant) return allows(constraint.limits, body.number).value_or(false);
  return body.total && !constraint.limits.lower() && !constraint.limits.upper();
}

}  // namespace

std::optional<bool> allows(const Limits& limits, const Number& value) {
  const auto ordered = [&](const Number& low, const Number& high) -> std::optional<bool> {
    if (certainly_equal(low, high)) return !limits.is_strict();
    const Number difference = high - low;
    if (!difference.certainly_nonzero()) return std::nullopt;
    return difference.certainly_positive();
  };
  const std::optional<bool> above = limits.lower() ? ordered(*limits.lower(), value) : true;
  const std::optional<bool> below = limits.upper() ? ordered(value, *limits.upper()) : true;
  if (above == false || below == false) return false;
  return above && below ? std::optional(true) : std::nullopt;
}

TornModel::TornModel(const Model& original) {
  model.graph = std::make_shared<Graph>(*original.graph);
  model.variables = original.variables;
  model.constraints = original.constraints;
  for (std::size_t k = 0; k < model.variables.size(); ++k) {
    originals.push_back(model.graph->variable(k));
    kept.push_back(k);
  }
}

void TornModel::replace(const std::vector<std::optional<NodeId>>& definitions) {
  Model next;
  std::vector<NodeId> images(definitions.size());
  std::vector<NodeId> roots;
  std::vector<std::size_t> still_kept;
  for (std::size_t k = 0; k < definitions.size(); ++k) {
    if (const std::optional<NodeId>& definition = definitions[k]) {
      roots.push_back(*definition);
      model.constraints.push_back({*definition, model.variables[k].limits, model.variables[k].name});
    } else {
      images[k] = next.graph->variable(next.variables.size());
      next.variables.push_back(model.variables[k]);
      still_kept.push_back(kept[k]);
    }
  }
  const auto copy = [&] {
    return substitute(*model.graph, model.graph->cone(roots), *next.graph,
                      [&](const Node& leaf) { return images[leaf.index]; });
  };
  std::unordered_map<NodeId, NodeId> image = copy();
  for (std::size_t k = 0; k < definitions.size(); ++k) {
    if (const std::optional<NodeId>& definition = definitions[k]) images[k] = image.at(*definition);
  }
  roots = originals;
  for (const Constraint& constraint : model.constraints) roots.push_back(constraint.body);
  image = copy();
  for (NodeId& node : originals) node = image.at(node);
  for (Constraint& constraint : model.constraints) {
    constraint.body = image.at(constraint.body);
    if (!always_holds(*next.graph, constraint)) next.constraints.push_back(std::move(constraint));
  }
  model = std::move(next);
  kept = std::move(still_kept);
}

bool TornModel::tear(bool nonlinear_too) {
  Definitions definitions(model);
  definitions.add_fixed_variables();
  std::vector<Constraint> left;
  for (Constraint& constraint : model.constraints) {
    const bool is_definition = constraint.limits.is_equality() && definitions.add_equation(constraint, nonlinear_too);
    if (!is_definition && !always_holds(*model.graph, constraint)) left.push_back(std::move(constraint));
  }
  model.constraints = std::move(left);
  if (std::ranges::none_of(definitions.nodes(), &std::optional<NodeId>::has_value)) return false;
  replace(definitions.nodes());
  return true;
}

std::vector<Box> TornModel::restore(const std::vector<Box>& boxes) const {
  if (kept.size() == originals.size()) return boxes;
  const Tape tape(*model.graph, originals, kept.size());
  Evaluator<Interval> evaluator(tape);
  std::vector<Box> restored;
  for (const Box& box : boxes) {
    evaluator.evaluate(box);
    Box& whole = restored.emplace_back();
    for (std::size_t k = 0; k < originals.size(); ++k) whole.push_back(evaluator.value(k));
  }
  return restored;
}

}  // namespace enclose::roots
