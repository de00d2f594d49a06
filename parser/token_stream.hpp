#pragma once

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

namespace enclose::parser {

/// The tokens of a text, and a position among them. A Token has a `kind`, an `offset` and a `length`.
template <class Token>
class TokenStream {
 public:
  using Kind = decltype(Token::kind);

  /// Requires: the last token stands for the end of the text. The position never passes it.
  TokenStream(std::string_view text, std::vector<Token> tokens) : text_(text), tokens_(std::move(tokens)) {}

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
  }
  /// Requires: a token has been taken.
  [[nodiscard]] const Token& previous() const { return tokens_[position_ - 1]; }
  [[nodiscard]] bool at(Kind kind) const { return tokens_[position_].kind == kind; }
  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::string_view text_of(const Token& token) const { return text_.substr(token.offset, token.length); }

  const Token& take() {
    const Token& token = tokens_[position_];
    if (position_ + 1 < tokens_.size()) ++position_;
    return token;
  }
  /// Takes the next token if it is of this kind.
  bool accept(Kind kind) {
    if (!at(kind)) return false;
    take();
    return true;
  }

 protected:
  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
};

}  // namespace enclose::parser
