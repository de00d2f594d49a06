#include "report/convert/prepare.hpp"

#include <fmt/core.h>

#include <utility>

#include "model/function.hpp"
#include "model/presolve/linear_form.hpp"
#include "model/presolve/simplify.hpp"

namespace enclose::conversion {
namespace {

/// Opens each sum and product whose only user is of its own kind. Unlike presolve it multiplies no weight out, so the
/// numbers stay those that the author wrote.
class Flattener {
 public:
  Flattener(const Graph& from, const std::vector<NodeId>& roots, Graph& to)
      : from_(&from), to_(&to), uses_(from.size()), may_open_(from.size()), images_(from.size()) {
    const std::vector<NodeId> cone = from.cone(roots);
    for (const NodeId root : roots) ++uses_[root];
    for (const NodeId id : cone) {
      const Node& node = from[id];
      for (std::size_t k = 0; k < node.children.size(); ++k) {
        const Node& child = from[node.children[k]];
        const bool is_plain_sum =
            node.op == Op::sum && (node.weights[k].is(1) || node.weights[k].is(-1)) && child.number.is_rational();
        ++uses_[node.children[k]];
        may_open_[node.children[k]] = child.op == node.op && (is_plain_sum || node.op == Op::product);
      }
    }
    for (const NodeId id : cone) {
      if (!is_opened(id)) images_[id] = rebuilt(from[id]);
    }
  }

  [[nodiscard]] NodeId image(NodeId root) const { return images_[root]; }

 private:
  [[nodiscard]] bool is_opened(NodeId id) const { return may_open_[id] && uses_[id] == 1; }

  NodeId rebuilt(const Node& top) {
    LinearForm form;
    std::vector<std::pair<Number, const Node*>> waiting{{1, &top}};
    for (std::size_t next = 0; next < waiting.size(); ++next) {
      const auto [sign, node] = waiting[next];
      form.offset = form.offset + sign * node->number;
      for (std::size_t k = 0; k < node->children.size(); ++k) {
        const NodeId child = node->children[k];
        const Number weight = top.op == Op::sum ? sign * node->weights[k] : sign;
        if (is_opened(child)) {
          waiting.emplace_back(weight, &(*from_)[child]);
        } else {
          form.terms.push_back({weight, images_[child]});
        }
      }
    }
    if (top.op == Op::sum) return form.build(*to_);
    std::vector<NodeId> children;
    children.reserve(form.terms.size());
    for (const WeightedNode& operand : form.terms) children.push_back(operand.node);
    return to_->rebuild(top, children);
  }

  const Graph* from_;
  Graph* to_;
  std::vector<std::uint32_t> uses_;
  std::vector<bool> may_open_;
  std::vector<NodeId> images_;
};

/// Appends to the model's graph.
void replace_calls(Model& model) {
  Graph& graph = *model.graph;
  const std::vector<NodeId*> places = roots_of(model);
  std::vector<NodeId> images(graph.size());
  for (const NodeId id : graph.cone(nodes_at(places))) {
    const Node& node = graph[id];
    std::vector<NodeId> children;
    std::vector<Expression> arguments;
    for (const NodeId child : node.children) {
      children.push_back(images[child]);
      if (node.op == Op::call) arguments.push_back(model.expression(images[child]));
    }
    if (const auto formula = node.op == Op::call ? node.function->equivalent(arguments) : std::nullopt) {
      images[id] = formula->node_in(graph);
    } else {
      images[id] = children == node.children ? id : graph.rebuild(node, children);
    }
  }
  for (NodeId* place : places) *place = images[*place];
}

template <class Item, class Test>
std::vector<std::string> names_where(const std::vector<Item>& items, std::string_view kind, Test test) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (test(items[k])) names.push_back(items[k].name.empty() ? fmt::format("{} {}", kind, k + 1) : items[k].name);
  }
  return names;
}

void warn_of_lost_goal(const Model& model, const Abilities& abilities, Warnings& warnings) {
  const std::string& language = warnings.language();
  if (model.fit) warnings.add("the fit is written as its sum of squares, without its table and statistics");
  if (model.local && !abilities.local_goal) {
    warnings.add(fmt::format("{} cannot ask for {}", language,
                             model.has_objective() ? "just a local optimum" : "just one solution"));
  }
  if (model.root_from_guess) warnings.add(language + " cannot ask for the root near the guess before the others");
  if (model.local_method != LocalMethod::automatic || model.trace) {
    warnings.add("the choice of the local method and its trace are left out");
  }
}

}  // namespace

Model flattened(const Model& model) {
  Model result = model;
  result.fit.reset();
  result.graph = std::make_shared<Graph>(*model.graph);
  replace_calls(result);
  const std::shared_ptr<Graph> nested = std::exchange(result.graph, std::make_shared<Graph>());
  for (std::size_t index = 0; index < model.variables.size(); ++index) result.graph->variable(index);
  const std::vector<NodeId*> places = roots_of(result);
  const Flattener flattener(*nested, nodes_at(places), *result.graph);
  for (NodeId* place : places) *place = flattener.image(*place);
  return result;
}

void make_solvable(Model& model, Warnings& warnings) {
  model.graph = std::make_shared<Graph>(*model.graph);
  if (model.goal == Goal::evaluate) {
    warnings.add(warnings.language() +
                 " cannot just evaluate, so each value is a variable with an equation; one that is undefined leaves no "
                 "solution");
    for (const Derived& value : std::exchange(model.derived, {})) {
      model.add_constraint(model.add_variable(value.name) == model.expression(value.value));
    }
    model.goal = Goal::roots;
  }
  if (model.variables.empty()) {
    warnings.add(warnings.language() + " needs a variable, so one that is fixed at 0 is added");
    model.add_variable("unused", Limits::exactly(0));
  }
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    Limits& limits = model.variables[index].limits;
    if (!limits.lower() || !limits.upper() || certainly_at_most(*limits.lower(), *limits.upper())) continue;
    model.constraints.push_back({model.graph->variable(index), Limits(std::nullopt, limits.upper())});
    limits = Limits(limits.lower(), std::nullopt);
  }
}

void warn_of_losses(const Model& model, const Abilities& abilities, Warnings& warnings) {
  const std::string& language = warnings.language();
  warn_of_lost_goal(model, abilities, warnings);
  if (!abilities.guesses) {
    warnings.add(language + " has no guesses, so they are left out",
                 names_where(model.variables, "variable", [](const Variable& x) { return x.guess.has_value(); }));
  }
  if (!abilities.helpers) {
    warnings.add(language + " does not report the values of helpers",
                 names_where(model.derived, "helper", [](const Derived&) { return true; }));
  }
  if (!abilities.strict_limits) {
    warnings.add(
        language + " has no strict inequalities, so they are closed",
        names_where(model.constraints, "constraint", [](const Constraint& c) { return c.limits.is_strict(); }));
  }
  warnings.add("hidden unknowns, such as interval constants, become ordinary variables",
               names_where(model.variables, "variable", [](const Variable& x) { return x.hidden; }));
  for (const std::string& caveat : model.caveats) warnings.add("a result will not repeat this: " + caveat);
}

std::string heading_comment(const Model& model) {
  std::string text = model.title.empty() ? "" : "// " + one_line(model.title) + '\n';
  for (const std::string& caveat : model.caveats) text += "// " + one_line(caveat) + '\n';
  return text;
}

}  // namespace enclose::conversion
