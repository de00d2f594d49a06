#include "model/model.hpp"

#include <stdexcept>

#include "interval/subnormals.hpp"

namespace enclose {

Expression Model::add_variable(Variable variable) {
  if (variable.limits.is_strict())
    throw std::invalid_argument("the bounds of " + variable.name + " must not be strict");
  variables.push_back(std::move(variable));
  return expression(graph->variable(variables.size() - 1));
}

void Model::add_constraint(const Relation& relation, std::string name) {
  constraints.push_back({relation.body.node_in(*graph), relation.limits, std::move(name)});
}

void Model::require_integer(const Expression& expression) {
  if (const Node& node = (*graph)[expression.node_in(*graph)]; node.op == Op::variable) {
    variables[node.index].integer = true;
  } else {
    add_constraint(expression == add_variable(Variable{.name = "integer", .integer = true, .hidden = true}));
  }
}

void Model::add_derived(std::string name, const Expression& value) {
  derived.push_back({std::move(name), value.node_in(*graph)});
}

void Model::minimize(const Expression& expression) {
  objective = expression.node_in(*graph);
  goal = Goal::minimize;
  fit.reset();
}

void Model::maximize(const Expression& expression) {
  minimize(expression);
  goal = Goal::maximize;
}

std::vector<NodeId> Model::solved_roots() const {
  std::vector<NodeId> roots;
  roots.reserve(constraints.size() + 1);
  for (const Constraint& constraint : constraints) roots.push_back(constraint.body);
  if (has_objective()) roots.push_back(objective);
  return roots;
}

Expression Model::at_row(const Expression& expression, const std::vector<Number>& row) const {
  const KeepSubnormals subnormals;
  const NodeId root = expression.node_in(*graph);
  const auto image = substitute(*graph, graph->cone({&root, 1}), *graph, [&](const Node& leaf) {
    if (leaf.op == Op::variable) return graph->variable(leaf.index);
    if (leaf.index >= row.size()) throw std::invalid_argument("a row of the table lacks a column that the fit uses");
    return graph->constant(row[leaf.index]);
  });
  return {graph, image.at(root)};
}

void Model::fit_to(std::vector<std::vector<Number>> rows, const Expression& observed, const Expression& predicted) {
  const Expression squared_residual = square(observed - predicted);
  std::vector<Expression> squares;
  squares.reserve(rows.size());
  for (const std::vector<Number>& row : rows) squares.push_back(at_row(squared_residual, row));
  minimize(sum(squares));
  fit = Fit{std::move(rows), observed.node_in(*graph), predicted.node_in(*graph)};
}

}  // namespace enclose
