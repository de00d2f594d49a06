#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "model/limits.hpp"
#include "parser/findings.hpp"

namespace enclose::parser::smpl {

enum class TokenKind : std::uint8_t {
  name,
  number,
  uncertain,  ///< a number with a question mark
  plus,
  minus,
  times,
  slash,
  caret,
  prime,
  open,
  close,
  open_square,
  close_square,
  open_brace,
  close_brace,
  comma,
  semicolon,
  colon,
  ampersand,
  dots,
  equal,
  at_most,
  at_least,
  within,  ///< `<i>`
  in,
  integer,
  invalid,  ///< already reported
  // From here on, a token starts a statement or ends the file.
  var,
  param,
  input,
  minimize,
  maximize,
  subject_to,
  end_of_file,
};

struct Token {
  TokenKind kind = TokenKind::end_of_file;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;

  [[nodiscard]] std::size_t end() const { return std::size_t{offset} + length; }
};

/// The tokens of a source, and a position among them.
class Tokens {
 public:
  explicit Tokens(Findings& findings);

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  /// Requires: a token has been taken.
  [[nodiscard]] const Token& previous() const { return tokens_[position_ - 1]; }
  [[nodiscard]] bool at(TokenKind kind) const { return peek().kind == kind; }
  [[nodiscard]] std::string_view text_of(const Token& token) const { return text_.substr(token.offset, token.length); }
  /// Whether nothing more of the statement follows the name and the parentheses that come next.
  [[nodiscard]] bool call_ends_statement() const;

  Token take();
  /// Takes the next token if it is of this kind.
  bool accept(TokenKind kind);
  /// Throws unexpected(what) unless the next token is of this kind.
  Token expect(TokenKind kind, std::string_view what, std::string repair = {});
  /// The mistake of finding the next token in place of `what`.
  [[nodiscard]] Mistake unexpected(std::string_view what, std::string repair = {}) const;

  [[nodiscard]] std::size_t position() const { return position_; }
  /// Moves past the statement that starts at the position `start`, after a mistake in it.
  void skip_statement(std::size_t start);

 private:
  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
};

/// The range of a token of the kind `uncertain`.
[[nodiscard]] Limits uncertain_range(std::string_view text);

/// Whether a text with no telling extension is SMPL.
[[nodiscard]] bool looks_like_smpl(std::string_view text);

}  // namespace enclose::parser::smpl
