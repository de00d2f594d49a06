#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/expression.hpp"

namespace enclose {

enum class Goal : std::uint8_t { roots, minimize, maximize, evaluate };

/// The floating-point method that proposes points.
enum class LocalMethod : std::uint8_t {
  automatic,
  fast_newton,
  safe_newton,
  safe_broyden,
  constrained_newton,
  grg,
  augmented_lagrangian,
  levenberg_marquardt,
};

struct Variable {
  std::string name;
  Limits limits;  ///< not strict: state a strict bound as a constraint
  bool integer = false;
  std::optional<double> guess;
  bool hidden = false;  ///< left out of results, like the unknown value of an interval constant
  /// Only a substitution: shown after the others, and split only where they do not determine it.
  bool auxiliary = false;
};

struct Constraint {
  NodeId body;
  Limits limits;
  std::string name;
};

/// A helper whose value is reported with each solution.
struct Derived {
  std::string name;
  NodeId value;
};

/// A least-squares fit: the objective is the sum over the rows of (observed - predicted)^2.
struct Fit {
  std::vector<std::vector<Number>> rows;
  NodeId observed;                        ///< in terms of columns and variables
  NodeId predicted;                       ///< likewise
  std::vector<std::string> column_names;  ///< for pictures; may be empty
};

/// A problem as its author stated it. Copies share the graph, which only ever grows.
struct Model {
  Expression add_variable(Variable variable);
  Expression add_variable(std::string name, Limits limits = {}) {
    return add_variable(Variable{std::move(name), std::move(limits)});
  }
  void add_constraint(const Relation& relation, std::string name = {});
  /// Marks a variable as integer, or ties any other expression to a hidden integer variable.
  void require_integer(const Expression& expression);
  void add_derived(std::string name, const Expression& value);
  void minimize(const Expression& expression);
  void maximize(const Expression& expression);

  /// Stands for the entries of one column in the arguments of `fit_to`.
  [[nodiscard]] Expression column(std::size_t index) const { return {graph, graph->column(index)}; }
  /// Minimizes the sum of squares. Throws std::invalid_argument if a row lacks a column that is used.
  void fit_to(std::vector<std::vector<Number>> rows, const Expression& observed, const Expression& predicted);
  /// `expression` with each column replaced by its entry in `row`.
  [[nodiscard]] Expression at_row(const Expression& expression, const std::vector<Number>& row) const;

  [[nodiscard]] Expression expression(NodeId node) const { return {graph, node}; }
  [[nodiscard]] bool has_objective() const { return goal == Goal::minimize || goal == Goal::maximize; }
  /// The constraints' bodies, and then the objective if there is one.
  [[nodiscard]] std::vector<NodeId> solved_roots() const;

  std::shared_ptr<Graph> graph = std::make_shared<Graph>();
  std::vector<Variable> variables;
  std::vector<Constraint> constraints;
  std::vector<Derived> derived;
  Goal goal = Goal::roots;
  NodeId objective = 0;  ///< for the goals minimize and maximize
  std::optional<Fit> fit;

  std::string title;
  /// The root that the guess leads to is what was asked for; the others are looked for in a limited time.
  bool root_from_guess = false;
  LocalMethod local_method = LocalMethod::automatic;
  bool trace = false;                 ///< report the local method's iterations
  std::vector<std::string> warnings;  ///< from reading; repeated in the result
  /// A local optimum near the guess is what was asked for, or without an objective any one solution.
  bool local = false;
  /// Sentences that limit what a proof about this model says of the author's problem; repeated in the result.
  std::vector<std::string> caveats;
};

}  // namespace enclose
