#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "parser/chains.hpp"
#include "parser/minibex/syntax.hpp"
#include "parser/tensor.hpp"
#include "parser/unknowns.hpp"

namespace enclose::parser::minibex {

/// Turns terms into expressions of a model, with vectors, sums and function calls written out. Throws Mistake.
class Expander {
 public:
  static constexpr std::size_t steps_per_entry = 3;

  Expander(const Program& program, Model& model, Unknowns& unknowns, Findings& findings)
      : program_(program), model_(model), unknowns_(unknowns), findings_(findings), values_(program.symbols.size()) {}

  void bind(SymbolId symbol, Tensor value) { values_[symbol] = std::move(value); }

  [[nodiscard]] Tensor value(TermId id);
  [[nodiscard]] Expression scalar(TermId id) { return value(id).scalar(offset_of(id)); }
  [[nodiscard]] int integer(TermId id);
  [[nodiscard]] Shape declared_shape(const Declaration& declaration);
  /// The range of each entry of a constant that must fit `shape`, or is a scalar that stands for every entry.
  [[nodiscard]] std::vector<Limits> ranges(TermId id, const Shape& shape);

  /// Charges expansion steps, and gives up beyond the size limits.
  void spend(std::size_t steps, std::size_t offset);
  [[nodiscard]] std::size_t offset_of(TermId id) const { return program_.terms[id].offset; }

  /// Runs the step of one statement like parser::attempt. A row such as (0,5) is a mistake in a statement that has no
  /// other vector.
  bool attempt(const std::function<void()>& step);

 private:
  class Total;

  [[nodiscard]] TermId operand(const Term& term, std::size_t k) const { return program_.operands_of(term)[k]; }
  [[nodiscard]] const Tensor& bound_value(SymbolId symbol) const;
  [[nodiscard]] std::vector<Tensor> operand_values(const Term& term);
  [[nodiscard]] Limits interval(const Term& term);
  [[nodiscard]] std::optional<Number> interval_end(TermId id, bool upper);
  [[nodiscard]] Slice slice(TermId id, int base, std::size_t length);
  [[nodiscard]] Tensor with_arguments_replaced(Tensor result, const std::vector<Tensor>& stand_ins,
                                               const std::vector<Tensor>& arguments, std::size_t offset);
  void add_to(Total& total, TermId id, bool subtracted, std::size_t offset);
  /// The product if it has a factor that is no scalar. Else it is left in `scalars`.
  [[nodiscard]] std::optional<Tensor> factors(const Term& term, ProductChain& scalars);

  // One for each form.
  Tensor number(const Term& term);
  Tensor misplaced(const Term& term);
  Tensor symbol(const Term& term);
  Tensor sum(const Term& term);
  Tensor product(const Term& term);
  Tensor power(const Term& term);
  Tensor transpose(const Term& term);
  Tensor index(const Term& term);
  Tensor builtin(const Term& term);
  Tensor call(const Term& term);
  Tensor indexed_sum(const Term& term);
  Tensor unknown(const Term& term);
  Tensor literal(const Term& term);
  using Rule = Tensor (Expander::*)(const Term&);
  [[nodiscard]] static Rule rule_for(Form form);

  const Program& program_;
  Model& model_;
  Unknowns& unknowns_;
  Findings& findings_;
  std::vector<std::optional<Tensor>> values_;  // missing after a mistake in the declaration
  std::size_t depth_ = 0;
  std::size_t steps_ = 0;
  // Of the current statement.
  std::optional<std::size_t> doubtful_comma_;
  bool has_vectors_ = false;
};

}  // namespace enclose::parser::minibex
