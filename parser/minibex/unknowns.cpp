#include "parser/minibex/unknowns.hpp"

#include "model/evaluator.hpp"
#include "parser/findings.hpp"

namespace enclose::parser::minibex {
namespace {

/// A formula whose variable k ranges over `ranges[k]`.
struct Formula {
  Graph graph;
  NodeId root = 0;
  std::vector<Limits> ranges;

  /// The value at the corner where a formula with these slopes is greatest, or least; nothing if there is none.
  std::optional<Number> extreme(std::span<const Interval> slopes, bool greatest) {
    std::vector<Number> corner;
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      const bool rises = slopes[k].lower() >= 0;
      const std::optional<Number>& end = rises == greatest ? ranges[k].upper() : ranges[k].lower();
      if (!end || (!rises && !(slopes[k].upper() <= 0))) return std::nullopt;
      corner.push_back(*end);
    }
    const auto at_corner = [&](const Node& leaf) { return graph.constant(corner[leaf.index]); };
    const Node& value = graph[substitute(graph, graph.cone({&root, 1}), graph, at_corner).at(root)];
    return value.op == Op::constant ? std::optional(value.number) : std::nullopt;
  }

  Limits range(std::size_t offset) {
    const Tape tape(graph, {&root, 1}, ranges.size());
    Evaluator<Interval> evaluator(tape);
    Box box;
    for (const Limits& limits : ranges) box.push_back(limits.outer());
    const RoundUpward upward;
    evaluator.evaluate(box);
    const Interval values = evaluator.value(0);
    if (values.is_empty() || ranges.empty()) throw Mistake{offset, "this constant is not defined"};
    Box slopes(ranges.size(), Interval::entire());
    if (evaluator.regularity(0) >= Regularity::continuous) evaluator.gradient(0, slopes);
    const auto end = [&](bool greatest, double outer) {
      const std::optional<Number> exact = extreme(slopes, greatest);
      return exact || std::isinf(outer) ? exact : Number(outer);
    };
    return {end(false, values.lower()), end(true, values.upper())};
  }
};

}  // namespace

Expression Unknowns::add(const Limits& range) {
  if (const std::optional<Number>& value = range.lower(); value && range.is_equality()) return *value;
  unknowns_.push_back({.limits = range, .hidden = true});
  return model_->column(unknowns_.size() - 1);
}

void Unknowns::name(const Expression& value, const std::string& name) {
  if (!value.graph()) return;
  const Node& node = (*model_->graph)[value.node_in(*model_->graph)];
  if (node.op == Op::column && unknowns_[node.index].name.empty()) unknowns_[node.index].name = name;
}

Limits Unknowns::range_of(const Expression& value, std::size_t offset) const {
  if (const std::optional<Number> number = value.constant()) return Limits::exactly(*number);
  Graph& graph = *model_->graph;
  const NodeId root = value.node_in(graph);
  if (graph[root].op == Op::column) return unknowns_[graph[root].index].limits;
  Formula formula;
  formula.root = substitute(graph, graph.cone({&root, 1}), formula.graph, [&](const Node& leaf) {
                   if (leaf.op == Op::variable)
                     throw Mistake{offset, "expected a constant, but this depends on a variable"};
                   formula.ranges.push_back(unknowns_[leaf.index].limits);
                   return formula.graph.variable(formula.ranges.size() - 1);
                 }).at(root);
  return formula.range(offset);
}

void Unknowns::settle() {
  if (unknowns_.empty()) return;
  std::vector<NodeId> roots;
  for (const Constraint& constraint : model_->constraints) roots.push_back(constraint.body);
  const bool has_objective = model_->goal == Goal::minimize;
  if (has_objective) roots.push_back(model_->objective);

  const std::shared_ptr<Graph> draft = std::exchange(model_->graph, std::make_shared<Graph>());
  Graph& graph = *model_->graph;
  const auto image = substitute(*draft, draft->cone(roots), graph, [&](const Node& leaf) {
    if (leaf.op == Op::variable) return graph.variable(leaf.index);
    Variable& unknown = unknowns_[leaf.index];
    if (unknown.name.empty()) unknown.name = "interval";
    return model_->add_variable(unknown).node_in(graph);
  });
  for (Constraint& constraint : model_->constraints) constraint.body = image.at(constraint.body);
  if (has_objective) model_->objective = image.at(model_->objective);
}

}  // namespace enclose::parser::minibex
