#include "parser/polymath/title.hpp"

#include <algorithm>
#include <unordered_set>

#include "parser/polymath/functions.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::polymath {
namespace {

using Kind = Statement::Kind;

struct Wording {
  std::size_t known = 0;    ///< names that the program defines, and functions
  std::size_t unknown = 0;  ///< other words
  bool has_phrase = false;  ///< an unknown word, then with no operator another word, a number or a colon
  bool starts_with_phrase = false;
  bool has_relation = false;
};

Wording wording_of(const Statement& line, const Program& program) {
  std::unordered_set<std::string_view> defined{"pi"};
  for (const Statement& statement : program.statements) {
    if (statement.kind != Kind::other) defined.insert(statement.subject().text);
  }
  if (program.table) {
    for (const Piece& column : program.table->columns) defined.insert(column.text);
  }
  Wording wording;
  for (std::size_t k = 0; k + 1 < line.tokens.size(); ++k) {
    const Token& token = line.tokens[k];
    wording.has_relation = wording.has_relation || token.kind == TokenKind::assign || is_comparison(token.kind);
    if (token.kind != TokenKind::name) continue;
    if (defined.contains(token.text) || function_named(token.text) != nullptr) {
      ++wording.known;
      continue;
    }
    const TokenKind next = line.tokens[k + 1].kind;
    const bool phrase = next == TokenKind::name || next == TokenKind::number || next == TokenKind::colon ||
                        next == TokenKind::comma || (is_keyword(next) && line.tokens[0].kind != TokenKind::if_word);
    wording.has_phrase = wording.has_phrase || phrase;
    wording.starts_with_phrase = wording.starts_with_phrase || (phrase && k <= 1);
    ++wording.unknown;
  }
  return wording;
}

}  // namespace

std::optional<Piece> marked_title(Piece line) {
  const std::size_t marker = line.text.find("|POLVER");
  if (marker == std::string_view::npos) return std::nullopt;
  return line.piece(trimmed(line.text.substr(0, marker)));
}

void set_title(Program& program, Piece title, Findings& findings) {
  if (findings.is_strict()) {
    findings.error({title.offset, "a bare title is not a statement", "start the line with '#'"});
  }
  program.title = findings.source().as_written(title.offset, title.text.size());
}

void take_title(Program& program, Findings& findings) {
  if (!program.title.empty() || program.statements.size() < 2) return;
  const Statement& line = program.statements.front();
  if (line.kind != Kind::other || (program.table && program.table->offset < line.offset())) return;
  const Wording wording = wording_of(line, program);
  const bool is_title = wording.has_relation ? wording.starts_with_phrase
                                             : wording.has_phrase || (wording.unknown > 0 && wording.known == 0);
  if (!is_title) return;
  if (wording.has_relation || !wording.has_phrase || wording.known > wording.unknown) {
    findings.warn({line.offset(), "this line is read as the title, not as a statement", "start a title with '#'"});
  }
  set_title(program, {text_between(line.tokens.front(), line.tokens.back()), line.offset()}, findings);
  program.statements.erase(program.statements.begin());
}

}  // namespace enclose::parser::polymath
