#pragma once

#include <optional>
#include <string>
#include <vector>

#include "parser/findings.hpp"
#include "parser/polymath/lexer.hpp"
#include "parser/polymath/table.hpp"

namespace enclose::parser::polymath {

/// A line, or one of the settings that share a line, classified by how it starts.
struct Statement {
  enum class Kind : std::uint8_t {
    helper,   ///< x = ...
    root,     ///< f(x) = ...
    setting,  ///< x(0) = ..., x(min) = ..., x(max) = ...
    range,    ///< x| guess lower upper
    main,     ///< min: ..., fit: ...
    other,    ///< a constraint or an anonymous expression
  };

  [[nodiscard]] std::size_t offset() const { return tokens.front().offset; }
  /// The name that it defines or sets; the word before the colon of a main statement.
  [[nodiscard]] const Token& subject() const { return tokens[kind == Kind::root ? 2 : 0]; }
  /// The tokens after those that classify it, with the end.
  [[nodiscard]] std::span<const Token> body() const;

  Kind kind = Kind::other;
  std::vector<Token> tokens;
};

/// A comment of the form `#@ key = value`.
struct Directive {
  std::size_t offset = 0;
  std::string key;    ///< in lower case
  std::string value;  ///< its first word, in lower case
  bool alone = true;  ///< nothing else is on its line
};

/// A Polymath file cut into its parts, whose expressions are not yet read.
struct Program {
  [[nodiscard]] const Statement* first(Statement::Kind kind) const;

  std::string title;
  std::vector<Statement> statements;
  std::vector<Directive> directives;
  std::optional<Table> table;
};

[[nodiscard]] Program split_program(Findings& findings);

}  // namespace enclose::parser::polymath
