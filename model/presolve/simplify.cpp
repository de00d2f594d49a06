#include "model/presolve/simplify.hpp"

#include <algorithm>

#include "model/presolve/patterns.hpp"

namespace enclose {
namespace {

class Simplifier {
 public:
  Simplifier(const Model& model, Graph& to)
      : from_(*model.graph),
        to_(to),
        completes_squares_(model.goal != Goal::roots),
        ranges_(to, model.variables),
        image_(from_.size()),
        uses_(from_.size()),
        users_alike_(from_.size()) {}

  /// Replaces each root by its simplified image.
  void run(std::vector<NodeId>& roots) {
    const std::vector<NodeId> cone = from_.cone(roots);
    std::ranges::fill(uses_, 0);
    std::ranges::fill(users_alike_, 0);
    for (const NodeId root : roots) ++uses_[root];
    for (const NodeId id : cone) {
      for (const NodeId child : from_[id].children) {
        ++uses_[child];
        if (from_[child].op == from_[id].op) ++users_alike_[child];
      }
    }
    for (const NodeId id : cone) {
      if (!is_absorbed(id)) image_[id] = simplified(from_[id]);
    }
    for (NodeId& root : roots) root = image_[root];
  }

 private:
  /// A sum or product whose only user is of its own kind becomes part of that user. A shared one stays, and passes
  /// its bounds to all its users.
  [[nodiscard]] bool is_absorbed(NodeId id) const {
    return (from_[id].op == Op::sum || from_[id].op == Op::product) && uses_[id] == 1 && users_alike_[id] == 1;
  }

  /// The operands of a sum or product, with the absorbed ones opened.
  LinearForm gather(const Node& top) {
    LinearForm form;
    std::vector<std::pair<Number, const Node*>> waiting{{1, &top}};
    while (!waiting.empty()) {
      const auto [scale, node] = std::move(waiting.back());
      waiting.pop_back();
      form.offset = form.offset + scale * node->number;
      for (std::size_t k = 0; k < node->children.size(); ++k) {
        const NodeId child = node->children[k];
        const Number weight = top.op == Op::sum ? scale * node->weights[k] : scale;
        if (is_absorbed(child)) {
          waiting.emplace_back(weight, &from_[child]);
        } else if (top.op == Op::sum && from_[child].op != Op::sum) {
          form.add_expanded(to_, weight, image_[child]);
        } else {
          form.terms.push_back({weight, image_[child]});
        }
      }
    }
    return form;
  }

  NodeId simplified(const Node& node) {
    if (node.op == Op::sum) {
      const NodeId sum = collect_logarithms(to_, ranges_, gather(node).build(to_));
      return collect_powers(to_, ranges_, completes_squares_ ? complete_squares(to_, ranges_, sum) : sum);
    }
    std::vector<NodeId> children;
    if (node.op == Op::product) {
      for (const WeightedNode& factor : gather(node).terms) children.push_back(factor.node);
      return sharp_product(to_, ranges_, std::move(children));
    }
    for (const NodeId child : node.children) children.push_back(image_[child]);
    if (node.op == Op::quotient) return sharp_quotient(to_, ranges_, children[0], children[1]);
    if (node.op == Op::unary) return sharp_unary(to_, ranges_, node, children[0]);
    return to_.rebuild(node, children);
  }

  const Graph& from_;
  Graph& to_;
  bool completes_squares_;  // a root search combines its equations monomial by monomial
  NodeRanges ranges_;
  std::vector<NodeId> image_;
  std::vector<std::uint32_t> uses_;
  std::vector<std::uint32_t> users_alike_;
};

/// Moves a body's constant and lone weight into the limits, so that other uses of the rest share its bounds.
void bare_body(Graph& graph, Constraint& constraint) {
  LinearForm form = LinearForm::of(graph, constraint.body);
  if (form.terms.empty()) return;
  Number scale = 1;
  if (form.terms.size() == 1 && form.terms[0].weight.certainly_nonzero()) std::swap(scale, form.terms[0].weight);
  constraint.limits = constraint.limits.solved(scale, form.offset);
  constraint.body = graph.sum(form.terms);
}

}  // namespace

std::vector<NodeId*> roots_of(Model& model) {
  std::vector<NodeId*> roots;
  for (Constraint& constraint : model.constraints) roots.push_back(&constraint.body);
  if (model.has_objective()) roots.push_back(&model.objective);
  for (Derived& derived : model.derived) roots.push_back(&derived.value);
  if (model.fit) roots.insert(roots.end(), {&model.fit->observed, &model.fit->predicted});
  return roots;
}

std::vector<NodeId> nodes_at(std::span<NodeId* const> places) {
  std::vector<NodeId> nodes;
  nodes.reserve(places.size());
  for (const NodeId* place : places) nodes.push_back(*place);
  return nodes;
}

Model simplify(const Model& model) {
  const RoundUpward upward;
  Model result = model;
  result.graph = std::make_shared<Graph>();
  for (std::size_t index = 0; index < model.variables.size(); ++index) result.graph->variable(index);
  Simplifier simplifier(model, *result.graph);
  const auto run = [&](std::span<NodeId* const> places) {
    std::vector<NodeId> roots = nodes_at(places);
    simplifier.run(roots);
    for (std::size_t k = 0; k < roots.size(); ++k) *places[k] = roots[k];
  };
  // Helpers go apart: being reported is no reason for a sum to stay nested in the constraints.
  const std::vector<NodeId*> places = roots_of(result);
  const std::size_t solved = places.size() - model.derived.size() - (model.fit ? 2 : 0);
  run(std::span(places).first(solved));
  run(std::span(places).subspan(solved));
  for (Constraint& constraint : result.constraints) bare_body(*result.graph, constraint);
  return result;
}

}  // namespace enclose
