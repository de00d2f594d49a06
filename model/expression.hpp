#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "model/graph.hpp"
#include "model/limits.hpp"

namespace enclose {

/// A constant, or a formula in the variables of one model. Cheap to copy.
/// Combining the variables of two models throws std::invalid_argument.
class Expression {
 public:
  Expression(Number value = 0) : value_(std::move(value)) {}
  Expression(int value) : value_(value) {}
  /// That very double; see `decimal` for 0.1.
  Expression(double value) : value_(value) {}
  Expression(std::shared_ptr<Graph> graph, NodeId node);

  /// The value, if the expression is a constant that is proved to be defined.
  [[nodiscard]] std::optional<Number> constant() const;
  /// Null for such a constant.
  [[nodiscard]] const std::shared_ptr<Graph>& graph() const { return graph_; }
  /// This expression as a node of `graph`.
  [[nodiscard]] NodeId node_in(Graph& graph) const;

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  Expression& operator*=(const Expression& other);
  Expression& operator/=(const Expression& other);

 private:
  std::shared_ptr<Graph> graph_;
  NodeId node_ = 0;
  Number value_;
};

/// The exact value of a decimal such as "0.1". Throws std::invalid_argument if `text` is not one.
[[nodiscard]] Number decimal(std::string_view text);

[[nodiscard]] Expression operator-(const Expression& x);
[[nodiscard]] Expression operator+(const Expression& x, const Expression& y);
[[nodiscard]] Expression operator-(const Expression& x, const Expression& y);
[[nodiscard]] Expression operator*(const Expression& x, const Expression& y);
[[nodiscard]] Expression operator/(const Expression& x, const Expression& y);
[[nodiscard]] Expression sum(const std::vector<Expression>& terms);
[[nodiscard]] Expression product(const std::vector<Expression>& factors);
/// A negative base is defined for integer exponents only; 0^0 is 1.
[[nodiscard]] Expression pow(const Expression& base, const Expression& exponent);
[[nodiscard]] Expression atan2(const Expression& y, const Expression& x);
[[nodiscard]] Expression min(const Expression& x, const Expression& y);
[[nodiscard]] Expression max(const Expression& x, const Expression& y);

[[nodiscard]] Expression sqrt(const Expression& x);
[[nodiscard]] Expression cbrt(const Expression& x);
[[nodiscard]] Expression square(const Expression& x);
[[nodiscard]] Expression exp(const Expression& x);
[[nodiscard]] Expression exp2(const Expression& x);
[[nodiscard]] Expression exp10(const Expression& x);
/// The natural logarithm.
[[nodiscard]] Expression log(const Expression& x);
[[nodiscard]] Expression log2(const Expression& x);
[[nodiscard]] Expression log10(const Expression& x);
[[nodiscard]] Expression erf(const Expression& x);
[[nodiscard]] Expression sin(const Expression& x);
[[nodiscard]] Expression cos(const Expression& x);
[[nodiscard]] Expression tan(const Expression& x);
[[nodiscard]] Expression cot(const Expression& x);
[[nodiscard]] Expression sec(const Expression& x);
[[nodiscard]] Expression csc(const Expression& x);
[[nodiscard]] Expression asin(const Expression& x);
[[nodiscard]] Expression acos(const Expression& x);
[[nodiscard]] Expression atan(const Expression& x);
/// In (0, pi).
[[nodiscard]] Expression acot(const Expression& x);
[[nodiscard]] Expression asec(const Expression& x);
[[nodiscard]] Expression acsc(const Expression& x);
[[nodiscard]] Expression sinh(const Expression& x);
[[nodiscard]] Expression cosh(const Expression& x);
[[nodiscard]] Expression tanh(const Expression& x);
[[nodiscard]] Expression coth(const Expression& x);
[[nodiscard]] Expression sech(const Expression& x);
[[nodiscard]] Expression csch(const Expression& x);
[[nodiscard]] Expression asinh(const Expression& x);
[[nodiscard]] Expression acosh(const Expression& x);
[[nodiscard]] Expression atanh(const Expression& x);
[[nodiscard]] Expression acoth(const Expression& x);
[[nodiscard]] Expression asech(const Expression& x);
[[nodiscard]] Expression acsch(const Expression& x);
[[nodiscard]] Expression sinc(const Expression& x);
[[nodiscard]] Expression atanhc(const Expression& x);
[[nodiscard]] Expression atanhccc(const Expression& x);
[[nodiscard]] Expression abs(const Expression& x);
[[nodiscard]] Expression sign(const Expression& x);
[[nodiscard]] Expression floor(const Expression& x);
[[nodiscard]] Expression ceil(const Expression& x);
[[nodiscard]] Expression trunc(const Expression& x);
/// Ties go away from zero.
[[nodiscard]] Expression round(const Expression& x);
/// x - trunc(x).
[[nodiscard]] Expression frac(const Expression& x);

// Conditions are 1 where they hold and 0 elsewhere. As an argument, any value but 0 counts as true.
[[nodiscard]] Expression is_less(const Expression& x, const Expression& y);
[[nodiscard]] Expression is_at_most(const Expression& x, const Expression& y);
[[nodiscard]] Expression is_equal(const Expression& x, const Expression& y);
[[nodiscard]] Expression logical_not(const Expression& x);
[[nodiscard]] Expression logical_and(const Expression& x, const Expression& y);
[[nodiscard]] Expression logical_or(const Expression& x, const Expression& y);
/// The branch that is not taken may be undefined.
[[nodiscard]] Expression if_then_else(const Expression& condition, const Expression& when_true,
                                      const Expression& when_false);

/// The statement that `body` lies within `limits`.
struct Relation {
  Expression body;
  Limits limits;
};

[[nodiscard]] Relation operator==(const Expression& x, const Expression& y);
[[nodiscard]] Relation operator<=(const Expression& x, const Expression& y);
[[nodiscard]] Relation operator>=(const Expression& x, const Expression& y);
[[nodiscard]] Relation operator<(const Expression& x, const Expression& y);
[[nodiscard]] Relation operator>(const Expression& x, const Expression& y);

}  // namespace enclose
