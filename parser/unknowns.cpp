#include "parser/unknowns.hpp"

#include <algorithm>

#include "model/build_monitor.hpp"
#include "model/evaluator.hpp"
#include "parser/findings.hpp"

namespace enclose::parser {
namespace {

struct Range {
  Limits limits;
  bool exact = false;
};

bool certainly_inhabited(const Limits& limits) {
  return !limits.lower() || !limits.upper() || certainly_at_most(*limits.lower(), *limits.upper());
}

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

  /// Nothing if the formula has no value.
  std::optional<Range> range() {
    const Tape tape(graph, {&root, 1}, ranges.size());
    Evaluator<Interval> evaluator(tape);
    Box box;
    for (const Limits& limits : ranges) box.push_back(limits.outer());
    const RoundUpward upward;
    evaluator.evaluate(box);
    const Interval values = evaluator.value(0);
    if (values.is_empty() || ranges.empty()) return std::nullopt;
    Box slopes(ranges.size(), Interval::entire());
    if (evaluator.regularity(0) >= Regularity::continuous) evaluator.gradient(0, slopes);
    const std::optional<Number> least = extreme(slopes, false);
    const std::optional<Number> greatest = extreme(slopes, true);
    const auto end = [](const std::optional<Number>& exact, double outer) {
      return exact || std::isinf(outer) ? exact : Number(outer);
    };
    // A continuous function on a box takes every value between its extremes.
    return Range{{end(least, values.lower()), end(greatest, values.upper())},
                 least && greatest && std::ranges::all_of(ranges, certainly_inhabited)};
  }
};

std::optional<Range> range_in(Graph& graph, const std::vector<Variable>& unknowns, const Expression& value,
                              std::size_t offset) {
  if (const std::optional<Number> number = value.constant()) return Range{Limits::exactly(*number), true};
  const NodeId root = value.node_in(graph);
  if (graph[root].op == Op::column) {
    const Limits& limits = unknowns[graph[root].index].limits;
    return Range{limits, certainly_inhabited(limits)};
  }
  Formula formula;
  const auto as_variable = [&](const Node& leaf) {
    if (leaf.op == Op::variable) throw Mistake{offset, "expected a constant, but this depends on a variable"};
    formula.ranges.push_back(unknowns[leaf.index].limits);
    return formula.graph.variable(formula.ranges.size() - 1);
  };
  formula.root = substitute(graph, graph.cone({&root, 1}), formula.graph, as_variable).at(root);
  return formula.range();
}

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
  const std::optional<Range> range = range_in(*model_->graph, unknowns_, value, offset);
  if (!range) throw Mistake{offset, "this constant is not defined"};
  return range->limits;
}

std::optional<Limits> Unknowns::exact_range_of(const Expression& value) const {
  const std::optional<Range> range = range_in(*model_->graph, unknowns_, value, 0);
  return range && range->exact ? std::optional(range->limits) : std::nullopt;
}

void Unknowns::settle() {
  if (unknowns_.empty()) return;
  Graph& graph = *model_->graph;
  const auto size = static_cast<NodeId>(graph.size());
  const bool has_objective = model_->has_objective();
  std::vector<bool> used(size);
  for (const Constraint& constraint : model_->constraints) used[constraint.body] = true;
  if (has_objective) used[model_->objective] = true;
  for (NodeId id = size; id-- > 0;) {
    if (!used[id]) continue;
    for (const NodeId child : graph[id].children) used[child] = true;
  }

  // Only what depends on an unknown is built again.
  std::vector<NodeId> image(size);
  std::vector<NodeId> children;
  for (NodeId id = 0; id < size; ++id) {
    if (!used[id]) continue;
    BuildMonitor::step();
    const Node& node = graph[id];
    if (node.op == Op::column) {
      Variable& unknown = unknowns_[node.index];
      if (unknown.name.empty()) unknown.name = "interval";
      image[id] = model_->add_variable(std::move(unknown)).node_in(graph);
      continue;
    }
    children.clear();
    for (const NodeId child : node.children) children.push_back(image[child]);
    image[id] = children == node.children ? id : graph.rebuild(node, children);
  }
  for (Constraint& constraint : model_->constraints) constraint.body = image[constraint.body];
  if (has_objective) model_->objective = image[model_->objective];
}

}  // namespace enclose::parser
