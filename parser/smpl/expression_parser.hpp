#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "parser/smpl/context.hpp"
#include "parser/smpl/lexer.hpp"

namespace enclose::parser::smpl {

class Product;

struct Symbol {
  std::size_t offset = 0;
  std::optional<Value> value;  ///< missing after a mistake in the declaration
};

using Symbols = std::map<std::string_view, Symbol>;

/// Reads expressions and evaluates them at once, since SMPL has no loops. Throws Mistake.
class ExpressionParser {
 public:
  ExpressionParser(Context& context, Tokens& tokens, const Symbols& symbols)
      : context_(context), tokens_(tokens), symbols_(symbols) {}

  [[nodiscard]] Value expression();
  /// Expressions between commas, and the closing token.
  [[nodiscard]] std::vector<Value> list(TokenKind closing, std::vector<std::size_t>& commas);
  [[nodiscard]] bool at_table() const;
  /// A table that has no argument gets one for each entry of `shape`.
  [[nodiscard]] Value table(const Shape& shape);
  /// An unsigned integer; one that is too large for any use comes back as the largest.
  [[nodiscard]] std::size_t whole_number(std::string_view what);
  [[nodiscard]] const Value& value_named(const Token& name) const;

 private:
  Product product(Value first);
  bool accept_unary_plus();
  Value factor();
  Value power(Value base);
  Value exponent();
  Value primary();
  Value number();
  Value call();
  Value reference();
  Tensor indexed(const Value& whole);
  std::size_t index(std::size_t length);
  Value entry();
  Value bracket();
  Value interval(const Value& lower, std::size_t offset);
  Value matrix(Value next, std::size_t offset);

  Context& context_;
  Tokens& tokens_;
  const Symbols& symbols_;
  std::size_t depth_ = 0;
};

}  // namespace enclose::parser::smpl
