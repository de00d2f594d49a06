#include "parser/smpl/lexer.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "model/build_monitor.hpp"
#include "parser/commas.hpp"
#include "parser/encoding.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::smpl {
namespace {

using enum TokenKind;

struct Lexeme {
  TokenKind kind;
  std::size_t length;
};

std::size_t after_blanks(std::string_view text, std::size_t at) {
  while (at < text.size() && is_blank(text[at])) ++at;
  return at;
}

std::size_t after_space(std::string_view text, std::size_t at) {
  while (at < text.size() && (is_blank(text[at]) || text[at] == '\n' || text[at] == '#')) {
    at = text[at] == '#' ? std::min(text.find('\n', at), text.size()) : at + 1;
  }
  return at;
}

/// The length of the point number at the start of `text`; 0 if there is none.
std::size_t point_length(std::string_view text) {
  const std::size_t digits = skip_digits(text, 0);
  return text.substr(digits).starts_with("..") ? digits : decimal_length(text, fortran_exponent_marks);
}

Lexeme scan_number(Findings& findings, std::size_t at, std::size_t length) {
  const std::string_view rest = findings.source().text().substr(at + length);
  if (!rest.starts_with('?')) return {number, length};
  const char form = rest.size() > 1 ? rest[1] : ' ';
  std::size_t end = skip_digits(rest, form == 'u' || form == 'd' ? 2 : 1);
  if (form == 'a' || form == 'r') end = 2 + point_length(rest.substr(2));
  const std::size_t excess = name_length(rest.substr(end)) + point_length(rest.substr(end));
  if (excess == 0 && (end > 2 || !is_letter(form))) return {uncertain, length + end};
  findings.error({at + length, "this is no form of an uncertain number",
                  "write 1.5?, 1.5?2, 1.5?u2 or 1.5?d2 with whole units of the last place, or 1.5?a0.2 or 1.5?r0.2"});
  return {invalid, length + end};
}

/// A name or a keyword. Requires: `text` starts with a letter or an underscore.
Lexeme scan_word(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, TokenKind>, 7> keywords = {{
      {"var", var},
      {"param", param},
      {"input", input},
      {"integer", integer},
      {"in", in},
      {"minimize", minimize},
      {"maximize", maximize},
  }};
  if (text.starts_with("min.")) return {minimize, 4};
  if (text.starts_with("max.")) return {maximize, 4};
  if (text.starts_with("s.")) {
    if (const std::size_t second = after_blanks(text, 2); text.substr(second).starts_with("t.")) {
      return {subject_to, second + 2};
    }
  }
  const std::string_view word = text.substr(0, name_length(text));
  if (word == "subject") {
    const std::size_t second = after_blanks(text, word.size());
    if (text.substr(second, name_length(text.substr(second))) == "to") return {subject_to, second + 2};
  }
  const auto* found = std::ranges::find(keywords, word, &std::pair<std::string_view, TokenKind>::first);
  return {found == keywords.end() ? name : found->second, word.size()};
}

/// A sign of other languages, reported and read as what its author meant.
std::optional<Lexeme> scan_foreign_sign(Findings& findings, std::size_t at) {
  struct Foreign {
    std::string_view written;
    std::string_view meant;
    TokenKind kind;
  };
  static constexpr std::array<Foreign, 7> signs = {{{"**", "^", caret},
                                                    {"==", "=", equal},
                                                    {":=", "=", equal},
                                                    {"=<", "<=", at_most},
                                                    {"=>", ">=", at_least},
                                                    {"<", "<=", at_most},
                                                    {">", ">=", at_least}}};
  for (const Foreign& sign : signs) {
    if (!findings.source().text().substr(at).starts_with(sign.written)) continue;
    findings.error({at, "SMPL has no operator " + in_quotes(sign.written), "write " + in_quotes(sign.meant)});
    return Lexeme{sign.kind, sign.written.size()};
  }
  return std::nullopt;
}

Lexeme scan(Findings& findings, std::size_t at) {
  const std::string_view text = findings.source().text();
  const std::string_view rest = text.substr(at);
  if (rest.starts_with("..")) return {dots, 2};
  if (const std::size_t length = point_length(rest); length > 0) return scan_number(findings, at, length);
  if (is_name_character(rest[0])) return scan_word(rest);
  if (rest.starts_with("<i>")) return {within, 3};
  if (rest.starts_with("<=")) return {at_most, 2};
  if (rest.starts_with(">=")) return {at_least, 2};
  if (const std::optional<Lexeme> foreign = scan_foreign_sign(findings, at)) return *foreign;
  constexpr std::string_view signs = "+-*/^'()[]{},;:&=";
  constexpr std::array kinds = {plus,  minus,     times,       slash,        caret,      prime,
                                open,  close,     open_square, close_square, open_brace, close_brace,
                                comma, semicolon, colon,       ampersand,    equal};
  if (const std::size_t sign = signs.find(rest[0]); sign != std::string_view::npos) return {kinds[sign], 1};
  if (rest[0] == '.') {
    findings.error({at, "a number needs a digit before or after its point", "add a digit; the transpose is written '"});
  } else if (rest[0] == '?') {
    findings.error({at, "'?' must follow a number directly", "write for instance 12.3?5"});
  } else {
    findings.error(stray_character(text, at));
  }
  return {invalid, first_character(rest).length};
}

std::vector<Token> tokenize(Findings& findings) {
  const std::string_view text = findings.source().text();
  std::vector<Token> tokens;
  std::size_t done = 0;
  for (std::size_t start = after_space(text, 0); start < text.size(); start = after_space(text, done)) {
    findings.check_limit(tokens.size() + 1, most::tokens, start, "tokens");
    BuildMonitor::step();
    const auto [kind, length] = scan(findings, start);
    tokens.push_back({kind, static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(length)});
    done = start + length;
  }
  tokens.push_back({end_of_file, static_cast<std::uint32_t>(done), 0});
  return tokens;
}

}  // namespace

Tokens::Tokens(Findings& findings) : TokenStream(findings.source().text(), tokenize(findings)) {}

bool Tokens::call_ends_statement() const {
  std::size_t ahead = 2;
  for (std::size_t depth = 1; depth > 0 && peek(ahead).kind < var; ++ahead) {
    if (peek(ahead).kind == open) ++depth;
    if (peek(ahead).kind == close) --depth;
  }
  return peek(ahead).kind == semicolon || peek(ahead).kind >= var;
}

Token Tokens::expect(TokenKind kind, std::string_view what, std::string repair) {
  if (!at(kind)) throw unexpected(what, std::move(repair));
  return take();
}

Mistake Tokens::unexpected(std::string_view what, std::string repair) const {
  const Token& found = peek();
  if (found.kind == invalid) return {};
  if (const std::optional<Mistake> mistake = decimal_comma(text_, found.offset)) return *mistake;
  // What is missing before the next statement is missing at the end of this one.
  const std::size_t place = found.kind >= var && position_ > 0 ? previous().end() : found.offset;
  const std::string description = found.kind == end_of_file ? "the end of the file" : in_quotes(text_of(found));
  return {place, "expected " + std::string(what) + ", found " + description, std::move(repair)};
}

void Tokens::skip_statement(std::size_t start) {
  position_ = start;
  std::size_t brackets = 0;
  do {
    const TokenKind kind = take().kind;
    if (kind == open_square) ++brackets;
    if (kind == close_square && brackets > 0) --brackets;
    if (kind == semicolon && brackets == 0) return;
    // A keyword in place of a name starts no statement.
    if ((kind == var || kind == param || kind == comma) && peek().kind >= var && peek(1).kind != name) take();
  } while (peek().kind < var);
}

Limits uncertain_range(std::string_view text) {
  const std::string_view displayed = text.substr(0, text.find('?'));
  const std::string_view rest = text.substr(displayed.size() + 1);
  const Number centre = decimal_value(displayed);
  const char form = !rest.empty() && is_letter(rest[0]) ? rest[0] : ' ';
  Number radius = rest.empty() ? Number(0.5) : decimal_value(rest.substr(form == ' ' ? 0 : 1));
  if (radius.is(0)) return Limits::exactly(centre);
  if (form == 'r') {
    radius = radius * centre;
  } else if (form != 'a') {
    radius = 2 * radius * half_of_last_place(displayed);
  }
  return {form == 'u' ? centre : centre - radius, form == 'd' ? centre : centre + radius};
}

bool looks_like_smpl(std::string_view text) {
  const std::string_view rest = text.substr(after_space(text, 0));
  if (rest.empty() || !is_letter(rest[0])) return false;
  const Lexeme first = scan_word(rest);
  if (first.kind != var && first.kind != param) return false;
  // Polymath may assign to these words or have them in a title, and NOP-2 has `param` but no `var`.
  bool declares = false;
  TokenKind before = semicolon;
  for (std::size_t at = after_space(text, 0); at < text.size(); at = after_space(text, at)) {
    Lexeme next{text[at] == ';' ? semicolon : invalid, 1};
    if (is_name_character(text[at])) next = scan_word(text.substr(at));
    const bool starts_statement = before == semicolon;
    at += next.length;
    if (starts_statement && next.kind == var) {
      const std::string_view declared = text.substr(after_space(text, at));
      const std::size_t length = name_length(declared);
      const std::string_view after = declared.substr(after_space(declared, length));
      declares = length > 0 && !after.empty() &&
                 (std::string_view(";,{<>=").find(after[0]) != std::string_view::npos || after.starts_with("integer"));
    }
    if (declares && next.kind == semicolon) return true;
    before = next.kind;
  }
  return false;
}

}  // namespace enclose::parser::smpl
