#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace enclose::parser::polymath {

enum class TokenKind : std::uint8_t {
  name,
  number,
  plus,
  minus,
  times,
  slash,
  caret,
  open,
  close,
  comma,
  colon,
  semicolon,
  bar,
  assign,
  less,
  at_most,
  greater,
  at_least,
  equal,
  if_word,
  then_word,
  else_word,
  and_word,
  or_word,
  stray,  ///< a character that the language does not have
  end,
};

struct Token {
  TokenKind kind = TokenKind::end;
  std::size_t offset = 0;
  std::string_view text;
};

/// A part of the source with its offset.
struct Piece {
  std::string_view text;
  std::size_t offset = 0;

  /// Requires: `part` lies within `text`.
  [[nodiscard]] Piece piece(std::string_view part) const {
    return {part, offset + static_cast<std::size_t>(part.data() - text.data())};
  }
};

[[nodiscard]] inline bool is_comparison(TokenKind kind) { return kind >= TokenKind::less && kind <= TokenKind::equal; }
[[nodiscard]] inline bool is_keyword(TokenKind kind) {
  return kind >= TokenKind::if_word && kind <= TokenKind::or_word;
}

/// The tokens of one line without its comment, and then one of the kind `end`. Stops after `most` tokens.
[[nodiscard]] std::vector<Token> tokenize(Piece line, std::size_t most);

/// The text from the start of `first` to the end of `last`, which are on one line.
[[nodiscard]] std::string_view text_between(const Token& first, const Token& last);

}  // namespace enclose::parser::polymath
