#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "parser/findings.hpp"
#include "parser/nop2/lexer.hpp"
#include "parser/nop2/syntax.hpp"

namespace enclose::parser::nop2 {

/// A position among the tokens of one file, and the mistakes of what stands there. Throws Mistake.
class TokenCursor {
 protected:
  /// One of the functions of parser/commas.hpp.
  using CommaRule = std::optional<Mistake> (*)(std::string_view, std::span<const std::size_t>);

  explicit TokenCursor(const std::vector<Token>& tokens) : tokens_(tokens) {}

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
  }
  const Token& take();
  bool accept(std::string_view word);
  void expect(std::string_view word);
  /// Throws "expected `what`, but found ...".
  [[noreturn]] void fail(const std::string& what, std::string repair = {}) const;
  /// Throws the mistake that `rule` finds in the last comma before each item but the first.
  void check_commas_between(const std::vector<Term>& items, CommaRule rule) const;

  const std::vector<Token>& tokens_;
  std::size_t position_ = 0;

 private:
  void check_commas(std::vector<std::size_t> commas, CommaRule rule) const;
};

}  // namespace enclose::parser::nop2
