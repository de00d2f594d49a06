#include "report/html/scene.hpp"

#include <numeric>

#include "model/presolve/linear_form.hpp"
#include "model/presolve/reduce.hpp"
#include "model/presolve/simplify.hpp"
#include "report/verdict.hpp"

namespace enclose::html {
namespace {

constexpr std::size_t most_nodes = 100'000;
/// Each substitution copies the model: this bounds the variables times the nodes.
constexpr std::size_t most_copies = 200'000;
/// Substituting along a large system, as a shooting method does, magnifies errors until the picture means nothing.
constexpr std::size_t most_unknowns = 8;

bool uses(const Graph& graph, NodeId node, NodeId part) {
  return std::ranges::binary_search(graph.cone({&node, 1}), part);
}

/// The value that a bound or an equation gives to a variable. Such an equation becomes the variable's bounds.
std::optional<NodeId> take_definition(Model& model, std::size_t index) {
  Graph& graph = *model.graph;
  const Variable& variable = model.variables[index];
  if (const auto& value = variable.limits.lower(); value && variable.limits.is_equality())
    return graph.constant(*value);
  if (variable.integer) return std::nullopt;
  const NodeId leaf = graph.variable(index);
  for (Constraint& constraint : model.constraints) {
    const std::optional<Number>& target = constraint.limits.lower();
    if (!target || !constraint.limits.is_equality()) continue;
    LinearForm rest = LinearForm::of(graph, constraint.body);
    const auto term = std::ranges::find(rest.terms, leaf, &WeightedNode::node);
    if (term == rest.terms.end() || !term->weight.certainly_nonzero()) continue;
    const Number weight = term->weight;
    rest.terms.erase(term);
    const NodeId others = rest.build(graph);
    if (uses(graph, others, leaf)) continue;
    constraint = {graph.sum({{-1 / weight, others}}, *target / weight), variable.limits, "bounds of " + variable.name};
    return constraint.body;
  }
  return std::nullopt;
}

void remove_variable(Model& model, std::size_t index, NodeId definition) {
  const std::shared_ptr<Graph> from = std::exchange(model.graph, std::make_shared<Graph>());
  const auto renumbered = [&](const Node& leaf) { return model.graph->variable(leaf.index - (leaf.index > index)); };
  const NodeId value = substitute(*from, from->cone({&definition, 1}), *model.graph, renumbered).at(definition);
  const auto image = substitute(*from, from->cone(model.solved_roots()), *model.graph,
                                [&](const Node& leaf) { return leaf.index == index ? value : renumbered(leaf); });
  for (Constraint& constraint : model.constraints) constraint.body = image.at(constraint.body);
  if (model.goal != Goal::roots) model.objective = image.at(model.objective);
  model.variables.erase(model.variables.begin() + static_cast<std::ptrdiff_t>(index));
}

bool is_objective(const Model& model, std::size_t index) {
  if (model.goal == Goal::roots) return false;
  const Node& core = (*model.graph)[model.graph->unscaled(model.objective).node];
  return core.op == Op::variable && core.index == index;
}

/// Of two variables, one goes only if a picture has no use for it.
void substitute_definitions(Model& model) {
  model.graph = std::make_shared<Graph>(*model.graph);
  for (const bool only_helpers : {true, false}) {
    for (std::size_t index = model.variables.size(); index-- > 0 && model.variables.size() > 1;) {
      const Variable& variable = model.variables[index];
      const bool is_helper =
          variable.hidden || variable.auxiliary || variable.limits.is_equality() || is_objective(model, index);
      if (!is_helper && (only_helpers || model.variables.size() == 2)) continue;
      if (const std::optional<NodeId> value = take_definition(model, index)) remove_variable(model, index, *value);
    }
  }
}

/// Presolve also removes an objective variable that only an inequality defines.
Model presolved(const Model& model) {
  Model reduced = reduce(simplify(model));
  if (model.goal == Goal::maximize) reduced.maximize(-reduced.expression(reduced.objective));
  return reduced;
}

}  // namespace

Tape Scene::tape() const { return {*model.graph, model.solved_roots(), model.variables.size()}; }

Scene::Ground Scene::ground(std::span<const double> outputs) const {
  if (!std::ranges::all_of(outputs, [](double value) { return std::isfinite(value); })) return Ground::undefined;
  for (std::size_t row = 0; row < model.constraints.size(); ++row) {
    const Limits& limits = model.constraints[row].limits;
    if (!limits.is_equality() && !limits.outer().contains(outputs[row])) return Ground::violated;
  }
  return Ground::allowed;
}

std::vector<std::size_t> Scene::equations() const {
  std::vector<std::size_t> rows(model.constraints.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::erase_if(rows, [&](std::size_t row) { return !model.constraints[row].limits.is_equality(); });
  return rows;
}

std::string Scene::omissions(std::size_t equations_drawn, bool is_cut) const {
  std::string text = is_cut ? "The variables range beyond this window. " : "";
  if (is_reduced) text += "The other variables follow from those shown. ";
  if (std::ranges::any_of(model.variables, &Variable::integer))
    text += "Integer variables are drawn as if continuous. ";
  if (const std::size_t left = equations().size() - equations_drawn; left > 0) {
    text += counted(left, "equation is", "equations are") + " not drawn. ";
  }
  return text;
}

Model within_bounds(Model model, const Options& options) {
  for (const ExtraBound& bound : options.bounds) {
    for (Variable& variable : model.variables) {
      if (variable.hidden || (bound.name != "*" && bound.name != variable.name)) continue;
      variable.limits = variable.limits.intersected(bound.limits).value_or(variable.limits);
    }
  }
  return model;
}

std::optional<Scene> scene_of(Model model, const Result& result) {
  if (model.graph->size() > most_nodes) return std::nullopt;
  const auto unknowns = static_cast<std::size_t>(std::ranges::count(model.variables, false, &Variable::auxiliary));
  if (model.goal == Goal::roots && unknowns > most_unknowns) return std::nullopt;
  const RoundUpward upward;
  model.derived.clear();
  for (std::size_t row = 0; row < model.constraints.size(); ++row) {
    if (model.constraints[row].name.empty()) model.constraints[row].name = "constraint " + std::to_string(row + 1);
  }
  if (model.variables.size() * model.graph->size() <= most_copies) {
    substitute_definitions(model);
    if (model.variables.size() > 2 && model.goal != Goal::roots) model = presolved(model);
  }
  if (model.variables.empty() || model.variables.size() > 2) return std::nullopt;
  Scene scene{.is_reduced = model.variables.size() < result.variable_names.size()};
  for (const Variable& variable : model.variables) {
    const auto name = std::ranges::find(result.variable_names, variable.name);
    // A name that two variables share does not say which side of a box to draw.
    if (variable.hidden || std::ranges::count(result.variable_names, variable.name) != 1) return std::nullopt;
    scene.places.push_back(static_cast<std::size_t>(name - result.variable_names.begin()));
  }
  scene.model = std::move(model);
  return scene;
}

}  // namespace enclose::html
