#include "parser/polymath/lexer.hpp"

#include <array>
#include <utility>

#include "parser/encoding.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::polymath {
namespace {

using enum TokenKind;
using Spelling = std::pair<std::string_view, TokenKind>;

constexpr auto keywords = std::to_array<Spelling>(
    {{"if", if_word}, {"then", then_word}, {"else", else_word}, {"and", and_word}, {"or", or_word}});

// The longer signs come first.
constexpr auto signs = std::to_array<Spelling>({{"<=", at_most},
                                                {">=", at_least},
                                                {"==", equal},
                                                {"**", caret},
                                                {"+", plus},
                                                {"-", minus},
                                                {"*", times},
                                                {"/", slash},
                                                {"^", caret},
                                                {"(", open},
                                                {")", close},
                                                {",", comma},
                                                {":", colon},
                                                {";", semicolon},
                                                {"|", bar},
                                                {"=", assign},
                                                {"<", less},
                                                {">", greater}});

Token first_token(std::string_view text, std::size_t offset) {
  if (const std::size_t length = decimal_length(text); length > 0) return {number, offset, text.substr(0, length)};
  if (is_letter(text[0])) {
    const std::string_view word = text.substr(0, name_length(text));
    for (const auto& [spelling, kind] : keywords) {
      if (equal_ignoring_case(word, spelling)) return {kind, offset, word};
    }
    return {name, offset, word};
  }
  for (const auto& [spelling, kind] : signs) {
    if (text.starts_with(spelling)) return {kind, offset, text.substr(0, spelling.size())};
  }
  return {stray, offset, text.substr(0, first_character(text).length)};
}

}  // namespace

std::vector<Token> tokenize(Piece line, std::size_t most) {
  std::vector<Token> tokens;
  std::size_t at = 0;
  while (at < line.text.size() && tokens.size() < most) {
    if (is_blank(line.text[at])) {
      ++at;
      continue;
    }
    tokens.push_back(first_token(line.text.substr(at), line.offset + at));
    at += tokens.back().text.size();
  }
  tokens.push_back({end, line.offset + at, line.text.substr(at, 0)});
  return tokens;
}

std::string_view text_between(const Token& first, const Token& last) {
  return {first.text.data(), last.offset + last.text.size() - first.offset};
}

}  // namespace enclose::parser::polymath
