#pragma once

#include <optional>
#include <set>
#include <vector>

#include "parser/nop2/environment.hpp"
#include "parser/nop2/term_parser.hpp"

namespace enclose::parser::nop2 {

/// What a model's problem record asks for.
struct Task {
  std::size_t offset = 0;
  Goal goal = Goal::roots;
  bool is_local = false;
  Expression objective;
  std::optional<Term> reference;  ///< to an objective that is a variable, with numbers as its subscripts
};

/// The arguments of a `call`, which the free variables of the called model take in turn.
struct Binding {
  std::size_t offset = 0;
  std::vector<Value> arguments;
  std::size_t taken = 0;
  /// The parameters among the called model's unknowns, each with its value in the caller.
  std::vector<std::pair<std::size_t, Expression>> parameters;
};

/// Carries out the records of one model and the files that it includes. Errors go to the files' findings.
class Interpreter {
 public:
  /// `binding` is null for the main model.
  Interpreter(Draft& draft, const ReadOptions& options, Binding* binding = nullptr)
      : draft_(draft), files_(draft.files), options_(options), binding_(binding), environment_(draft, options) {}

  /// Nothing if there was an error.
  [[nodiscard]] std::optional<Task> read_model(Files::File& file);

 private:
  /// A bound that waits for the end of the model.
  struct Waiting {
    std::shared_ptr<const Record> record;
    Names::Symbols counters;
    std::optional<Value> right;
  };

  void read_records(Files::File& file);
  void run(const Record& record);
  void run_each(const std::vector<Record>& records);
  void carry_out(const Record& record);
  void select(const Record& selection);
  void include(const Record& record);
  void state_problem(const Record& record);
  /// Declares a bare name that is not declared.
  [[nodiscard]] Scalar objective_value(const Term& term);
  void declare(const Record& declaration, const Term& declarator);
  [[nodiscard]] Value defined_value(const Term& term);

  // In constraints.cpp.

  /// Whether each entry is a constant or a variable, and not a formula in variables.
  [[nodiscard]] bool is_plain(const Value& value);
  void bound_or_wait(const Record& record);
  void bound(const Record& record, const Value& right);
  void state_element(const Record& record);
  void check_element_lists(const Record& record, const ArgumentLists& arguments);

  // In annotations.cpp.

  [[nodiscard]] std::vector<std::size_t> unknowns_in(const std::vector<Term>& items);
  void hint(const Record& record);
  void set_stage(const Record& record);
  void set_distribution(const Record& record);

  // In subproblems.cpp.

  void bind_free(std::string_view name, Symbol& symbol);
  void call_subproblem(const Record& record);
  void add_subproblem(Draft& inner, const Binding& binding, const std::string& file_name);
  void nest_subproblem(Draft& inner, const Binding& binding, const Task& task);

  Draft& draft_;
  Files& files_;
  const ReadOptions& options_;
  Binding* binding_;
  Vocabulary vocabulary_;
  Environment environment_;
  std::shared_ptr<const Record> outermost_;  // owns the record that is running
  std::vector<Waiting> waiting_;
  std::optional<Task> task_;
  std::set<std::size_t> optimal_values_;  // the unknowns that a call has set
};

}  // namespace enclose::parser::nop2
