#pragma once

#include <cstdint>
#include <string_view>

#include "model/limits.hpp"
#include "parser/findings.hpp"
#include "parser/token_stream.hpp"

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

/// The tokens of a source, with the mistakes of what stands at the position.
class Tokens : public TokenStream<Token> {
 public:
  explicit Tokens(Findings& findings);

  /// Whether nothing more of the statement follows the name and the parentheses that come next.
  [[nodiscard]] bool call_ends_statement() const;

  /// Throws unexpected(what) unless the next token is of this kind.
  Token expect(TokenKind kind, std::string_view what, std::string repair = {});
  /// The mistake of finding the next token in place of `what`.
  [[nodiscard]] Mistake unexpected(std::string_view what, std::string repair = {}) const;

  /// Moves past the statement that starts at the position `start`, after a mistake in it.
  void skip_statement(std::size_t start);
};

/// The range of a token of the kind `uncertain`.
[[nodiscard]] Limits uncertain_range(std::string_view text);

/// Whether a text with no telling extension is SMPL.
[[nodiscard]] bool looks_like_smpl(std::string_view text);

}  // namespace enclose::parser::smpl
