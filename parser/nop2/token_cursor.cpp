#include "parser/nop2/token_cursor.hpp"

#include <utility>

#include "model/build_monitor.hpp"
#include "parser/commas.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nop2 {

const Token& TokenCursor::take() {
  const Token& token = peek();
  BuildMonitor::step();
  if (token.kind != Token::Kind::end) ++position_;
  return token;
}

bool TokenCursor::accept(std::string_view word) {
  if (!peek().is(word)) return false;
  take();
  return true;
}

void TokenCursor::expect(std::string_view word) {
  if (!accept(word)) fail(in_quotes(word));
}

void TokenCursor::fail(const std::string& what, std::string repair) const {
  const Token& token = peek();
  if (token.kind == Token::Kind::stray) {
    Mistake mistake = stray_character(token.text, 0);
    mistake.offset = token.offset;
    throw Mistake(mistake);
  }
  if (token.kind == Token::Kind::unclosed) {
    throw Mistake{token.offset,
                  token.text[0] == '"' ? "this string is not closed on its line" : "this comment is not closed"};
  }
  if (token.is(",")) check_commas({token.offset}, decimal_comma_among);
  if (token.is("#") && repair.empty()) repair = "a comment starts with //";
  const std::string found = token.kind == Token::Kind::end       ? "the end of the file"
                            : token.kind == Token::Kind::keyword ? "the keyword " + in_quotes(token.text)
                                                                 : in_quotes(token.text);
  throw Mistake{token.offset, "expected " + what + ", but found " + found, std::move(repair)};
}

void TokenCursor::check_commas(std::vector<std::size_t> commas, CommaRule rule) const {
  if (commas.empty()) return;
  const Token& first = tokens_.front();
  const Token& last = tokens_[tokens_.size() - 2];
  for (std::size_t& comma : commas) comma -= first.offset;
  std::optional<Mistake> mistake = rule({first.text.data(), last.offset + last.text.size() - first.offset}, commas);
  if (mistake) mistake->offset += first.offset;
  refuse(mistake);
}

void TokenCursor::check_commas_between(const std::vector<Term>& items, CommaRule rule) const {
  std::vector<std::size_t> commas;
  for (std::size_t k = 1; k < items.size(); ++k) {
    auto token = std::ranges::lower_bound(tokens_, items[k].offset, {}, &Token::offset);
    while (token != tokens_.begin() && !(--token)->is(",")) {
    }
    commas.push_back(token->offset);
  }
  check_commas(std::move(commas), rule);
}

}  // namespace enclose::parser::nop2
