#include "parser/nop2/lexer.hpp"

#include <algorithm>
#include <array>

#include "parser/encoding.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nop2 {
namespace {

using namespace std::string_view_literals;

bool is_keyword(std::string_view word) {
  constexpr std::array inner{"apply"sv, "blackbox"sv, "else"sv, "elseif"sv, "endapply"sv, "endfunc"sv,
                             "endif"sv, "endloop"sv,  "in"sv,   "infty"sv,  "is"sv};
  return std::ranges::count(inner, word) + std::ranges::count(record_keywords(), word) > 0;
}

Token string_token(std::string_view text) {
  std::size_t end = 1;
  for (; end < text.size() && text[end] != '\n'; ++end) {
    if (text[end] == '"') return {.kind = Token::Kind::string, .text = text.substr(0, end + 1)};
    if (text.substr(end, 2) == "\\\"" || text.substr(end, 2) == "\\\\") ++end;
  }
  return {.kind = Token::Kind::unclosed, .text = text.substr(0, end)};
}

Token symbol_token(std::string_view text) {
  constexpr std::array long_symbols{"<=>"sv, "(*)"sv, "||"sv, "^^"sv, "&&"sv, "=="sv, "!="sv, "<="sv, ">="sv, "**"sv,
                                    "+="sv,  "-="sv,  "*="sv, "/="sv, "%="sv, "^="sv, ".="sv, "|="sv, "&="sv, "\\="sv};
  for (const std::string_view symbol : long_symbols) {
    if (text.starts_with(symbol)) return {.kind = Token::Kind::symbol, .text = text.substr(0, symbol.size())};
  }
  if ("()[]{},;:+-*/%^.|&\\<>=!?'#$@~"sv.find(text[0]) != std::string_view::npos) {
    return {.kind = Token::Kind::symbol, .text = text.substr(0, 1)};
  }
  return {.kind = Token::Kind::stray, .text = text.substr(0, first_character(text).length)};
}

Token first_token(std::string_view text) {
  if (const std::size_t length = decimal_length(text, fortran_exponent_marks))
    return {.kind = Token::Kind::number, .text = text.substr(0, length)};
  if (const std::string_view word = text.substr(0, name_length(text)); !word.empty()) {
    return {.kind = is_keyword(word) ? Token::Kind::keyword : Token::Kind::name, .text = word};
  }
  if (text.starts_with("/*")) return {.kind = Token::Kind::unclosed, .text = text};
  return text[0] == '"' ? string_token(text) : symbol_token(text);
}

/// The length of the blank or the complete comment at the start of `text`.
std::size_t gap_length(std::string_view text) {
  if (is_blank(text[0]) || text[0] == '\n') return 1;
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  const std::size_t end = text.starts_with("/*") ? text.find("*/", 2) : std::string_view::npos;
  return end == std::string_view::npos ? 0 : end + 2;
}

}  // namespace

const std::vector<std::string_view>& record_keywords() {
  static const std::vector<std::string_view> words{
      "all", "bin",  "bnd",  "call", "complex", "const", "distr", "error", "free", "func",  "hint",  "if",    "incl",
      "int", "lmax", "lmin", "loop", "max",     "min",   "param", "real",  "some", "stage", "stoch", "string"};
  return words;
}

std::vector<Token> tokenize(std::string_view text, std::size_t base, std::size_t most_tokens) {
  std::vector<Token> tokens;
  std::size_t last_end = 0;
  for (std::size_t at = 0; at < text.size() && tokens.size() < most_tokens;) {
    if (const std::size_t gap = gap_length(text.substr(at))) {
      at += gap;
      continue;
    }
    Token token = first_token(text.substr(at));
    token.offset = base + at;
    token.after_blank = at > last_end;
    token.starts_line = tokens.empty() || text.substr(last_end, at - last_end).find('\n') != std::string_view::npos;
    tokens.push_back(token);
    last_end = at += token.text.size();
  }
  tokens.push_back({.after_blank = true, .starts_line = true, .offset = base + last_end});
  return tokens;
}

}  // namespace enclose::parser::nop2
