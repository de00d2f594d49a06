#include "parser/minibex/lexer.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "parser/encoding.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::minibex {
namespace {

using enum TokenKind;

struct Lexeme {
  TokenKind kind;
  std::size_t length;
};

/// Lower case, Capitalised or UPPER CASE.
bool spells(std::string_view word, std::string_view keyword) {
  if (!equal_ignoring_case(word, keyword)) return false;
  return word.substr(1) == keyword.substr(1) || std::ranges::all_of(word, [](char c) { return c <= 'Z'; });
}

TokenKind kind_of_word(std::string_view word) {
  static constexpr std::array<std::pair<std::string_view, TokenKind>, 10> keywords = {{
      {"constants", constants},
      {"variables", variables},
      {"function", function},
      {"return", return_word},
      {"minimize", minimize},
      {"constraints", constraints},
      {"for", for_word},
      {"end", end},
      {"begin", reserved},
      {"parameters", reserved},
  }};
  if (word.size() < 3) return word == "in" ? in : name;
  const auto* found = std::ranges::find_if(keywords, [&](const auto& keyword) { return spells(word, keyword.first); });
  return found == keywords.end() ? name : found->second;
}

/// The offset of the next token, or of a comment that is never closed.
std::size_t skip_space(std::string_view text, std::size_t at) {
  while (at < text.size()) {
    if (is_blank(text[at]) || text[at] == '\n') {
      ++at;
    } else if (text.substr(at).starts_with("//")) {
      at = std::min(text.find('\n', at), text.size());
    } else if (text.substr(at).starts_with("/*")) {
      const std::size_t closing = text.find("*/", at + 2);
      if (closing == std::string_view::npos) break;
      at = closing + 2;
    } else {
      break;
    }
  }
  return at;
}

Lexeme scan_hex(Findings& findings, std::size_t at) {
  const std::string_view rest = findings.source().text().substr(at + 1);
  const std::string_view digits = rest.substr(0, name_length(rest));
  if (!digits.empty() && digits.size() <= 16 &&
      digits.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos) {
    return {hex, digits.size() + 1};
  }
  findings.error({at, "'#' must be followed by at most 16 hexadecimal digits", "a comment starts with '//'"});
  return {invalid, std::min(rest.find('\n'), rest.size()) + 1};
}

Lexeme scan(Findings& findings, std::size_t at) {
  const std::string_view text = findings.source().text();
  const std::string_view rest = text.substr(at);
  if (const std::size_t length = decimal_length(rest); length > 0) {
    if (const std::size_t capital = rest.substr(0, length).find('E'); capital != std::string_view::npos) {
      findings.tolerate({at + capital, "Minibex writes an exponent with a small 'e'", "write 'e' for 'E'"});
    }
    return {decimal, length};
  }
  if (const std::size_t length = name_length(rest); length > 0) return {kind_of_word(rest.substr(0, length)), length};
  if (rest[0] == '#') return scan_hex(findings, at);
  if (rest.starts_with("<=")) return {at_most, 2};
  if (rest.starts_with(">=")) return {at_least, 2};
  if (rest.starts_with("/*")) findings.give_up({at, "this comment is never closed", "close it with '*/'"});
  if (rest.starts_with("**")) {
    findings.error({at, "Minibex has no operator '**'", "write '^' for a power"});
    return {caret, 2};
  }
  if (rest.starts_with("==")) {
    findings.error({at, "Minibex has no operator '=='", "write '='"});
    return {equal, 2};
  }
  constexpr std::string_view signs = "+-*/^'()[],;:=<>";
  constexpr std::array kinds = {plus,        minus,        times, slash,     caret, prime, open, close,
                                open_square, close_square, comma, semicolon, colon, equal, less, greater};
  if (const std::size_t sign = signs.find(rest[0]); sign != std::string_view::npos) return {kinds[sign], 1};
  findings.error(stray_character(text, at));
  return {invalid, first_character(rest).length};
}

}  // namespace

std::vector<Token> tokenize(Findings& findings) {
  const std::string_view text = findings.source().text();
  std::vector<Token> tokens;
  std::size_t done = 0;
  for (std::size_t at = skip_space(text, 0); at < text.size(); at = skip_space(text, done)) {
    findings.check_limit(tokens.size() + 1, most::tokens, at, "tokens");
    const auto [kind, length] = scan(findings, at);
    const bool starts_line = text.substr(done, at - done).find('\n') != std::string_view::npos;
    tokens.push_back({kind, starts_line, static_cast<std::uint32_t>(at), static_cast<std::uint32_t>(length)});
    done = at + length;
  }
  tokens.push_back({end_of_file, true, static_cast<std::uint32_t>(done), 0});
  return tokens;
}

bool starts_like_minibex(std::string_view text) {
  const std::string_view rest = text.substr(skip_space(text, 0));
  const std::size_t length = name_length(rest);
  const TokenKind first = kind_of_word(rest.substr(0, length));
  // Polymath may assign to such a word, or have it in a title, but ends no line with a semicolon.
  return (first == constants || first == variables || first == function) && rest.find(';') != std::string_view::npos &&
         !trimmed(rest.substr(length)).starts_with('=');
}

}  // namespace enclose::parser::minibex
