#pragma once

#include <cstdint>
#include <vector>

#include "parser/findings.hpp"

namespace enclose::parser::minibex {

enum class TokenKind : std::uint8_t {
  name,
  decimal,
  hex,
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
  comma,
  semicolon,
  colon,
  equal,
  less,
  at_most,
  greater,
  at_least,
  in,
  reserved,  ///< `begin` and `parameters`
  invalid,   ///< already reported
  // From here on, no token can be part of an expression or a relation.
  constants,
  variables,
  function,
  return_word,
  minimize,
  constraints,
  for_word,
  end,
  end_of_file,
};

struct Token {
  TokenKind kind = TokenKind::end_of_file;
  bool starts_line = false;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
};

/// The tokens of the source; the last one is the end of the file, placed just after the one before it.
[[nodiscard]] std::vector<Token> tokenize(Findings& findings);

/// Whether the first word outside comments is one that opens a Minibex file.
[[nodiscard]] bool starts_like_minibex(std::string_view text);

}  // namespace enclose::parser::minibex
