#pragma once

#include <optional>
#include <vector>

#include "model/model.hpp"
#include "parser/chains.hpp"
#include "parser/nl/input.hpp"
#include "parser/nl/operators.hpp"

namespace enclose::parser::nl {

/// Reads the expressions of an .nl file, which are in prefix order, with a stack of its own.
class TreeReader {
 public:
  /// `variables` has the model's and then the defined ones, each of those once it is read.
  TreeReader(Input& input, const Model& model, const std::vector<std::optional<Expression>>& variables)
      : input_(input), model_(model), variables_(variables) {}

  /// Adds the next expression to `total`, term by term.
  void add_to(SumChain& total);
  [[nodiscard]] Expression expression();
  /// Reads the index of a variable.
  [[nodiscard]] const Expression& variable();
  /// One more than the highest index of a variable in the expressions read so far.
  [[nodiscard]] std::size_t variables_in_trees() const { return variables_in_trees_; }

 private:
  /// An operator that waits for operands. Nested sums and differences share one of them, and so do nested products.
  struct Pending {
    enum class Kind : std::uint8_t { sum, product, piecewise_linear, other };

    Kind kind = Kind::other;
    const Operator* rule = nullptr;
    std::size_t missing = 0;
    std::size_t first_operand = 0;
    std::size_t first_number = 0;
  };

  struct Operand {
    Expression value;
    bool subtracted = false;
  };

  void read_node();
  void open_operator(int code);
  void open_sum(int code, std::size_t count);
  void open_piecewise_linear();
  void open(Pending::Kind kind, const Operator* rule, std::size_t count);
  [[nodiscard]] double constant(char letter);
  void supply(Expression operand);
  void add_terms(SumChain& total, std::size_t first_operand);
  [[nodiscard]] Expression close();
  [[nodiscard]] Expression apply(const Operator& rule, std::span<const Operand> operands) const;

  Input& input_;
  const Model& model_;
  const std::vector<std::optional<Expression>>& variables_;
  std::size_t last_variable_ = 0;
  std::size_t variables_in_trees_ = 0;
  std::vector<Pending> pending_;
  std::vector<Operand> operands_;
  std::vector<bool> signs_;      // for each missing term of the pending sums, the next one last: is it subtracted?
  std::vector<double> numbers_;  // the slopes and then the breakpoints of each pending piecewise-linear term
};

}  // namespace enclose::parser::nl
