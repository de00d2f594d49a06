#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "parser/chains.hpp"
#include "parser/smpl/context.hpp"

// SMPL's operations with their rules on dimensions and types. They throw a Mistake, most at the operator's `offset`.

namespace enclose::parser::smpl {

/// The shape of an operation on each pair of entries. `verb` completes "cannot ... a row of 2 and a scalar".
[[nodiscard]] Shape common_shape(Context& context, const Value& left, const Value& right, std::string_view verb,
                                 std::size_t offset);

class Product;

/// A chain of additions and subtractions, as one node for each entry.
class Sum {
 public:
  Sum(Context& context, const Value& first);

  void add(const Value& term, bool subtracted, std::size_t offset);
  void add(Product term, bool subtracted, std::size_t offset);
  [[nodiscard]] Value result();

 private:
  Context* context_;
  Value total_;
  std::vector<SumChain> chains_;
};

/// A chain of multiplications and divisions, from the left.
class Product {
 public:
  Product(Context& context, Value first);

  void multiply(const Value& factor, std::size_t offset);
  void divide(const Value& divisor, std::size_t offset);
  [[nodiscard]] Value result();

 private:
  friend class Sum;

  ProductChain& scalars();

  Context* context_;
  Value product_;
  std::optional<ProductChain> scalars_;  // if set, it holds the product's one entry
};

[[nodiscard]] Value negated(Context& context, Value value);
[[nodiscard]] Value raised(const Value& base, const Value& exponent, std::size_t offset);

/// The names of the mathematical functions.
[[nodiscard]] std::vector<std::string_view> function_names();
/// The number of arguments of the function; 0 if there is no such function.
[[nodiscard]] std::size_t arity_of(std::string_view name);
/// Requires: there are arity_of(name) arguments.
[[nodiscard]] Value applied(Context& context, std::string_view name, const std::vector<Value>& arguments,
                            std::size_t offset);

/// The interval number [lower, upper].
[[nodiscard]] Value interval_between(Context& context, const Value& lower, const Value& upper, std::size_t offset);
/// The matrix with these entries, row by row, where a triangular one may lack its zeros.
[[nodiscard]] Tensor matrix_of(std::vector<Expression> entries, const std::vector<std::size_t>& row_lengths,
                               std::size_t offset);

}  // namespace enclose::parser::smpl
