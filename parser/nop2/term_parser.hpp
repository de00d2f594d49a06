#pragma once

#include <string>
#include <unordered_set>
#include <vector>

#include "parser/nop2/files.hpp"
#include "parser/nop2/syntax.hpp"
#include "parser/nop2/token_cursor.hpp"

namespace enclose::parser::nop2 {

/// The precedences of the weakest operator, and of the weakest that is neither a comparison nor logical.
inline constexpr int loosest_level = 1;
inline constexpr int set_level = 7;

/// The names met so far. They tell where a record without its `;` ends.
struct Vocabulary {
  std::unordered_set<std::string_view> functions;
  std::unordered_set<std::string_view> data;

  [[nodiscard]] bool is_element(std::string_view name) const;
};

/// The grammar of expressions. Throws Mistake.
class TermParser : protected TokenCursor {
 public:
  TermParser(const std::vector<Token>& tokens, Vocabulary& vocabulary, Files& files)
      : TokenCursor(tokens), vocabulary_(vocabulary), files_(files) {}
  TermParser(const TermParser&) = delete;
  TermParser& operator=(const TermParser&) = delete;
  virtual ~TermParser() = default;

 protected:
  [[nodiscard]] NestingGuard nest();

  [[nodiscard]] Term expression();
  /// An expression without comparisons, as after a relation.
  [[nodiscard]] Term operand();
  /// Items up to a relation, a `;` or the next record.
  [[nodiscard]] Term bare_list();
  /// Items up to a bracket or a comma.
  [[nodiscard]] Term inner_list();
  /// A name with or without subscripts.
  [[nodiscard]] Term reference();
  /// The right side of an assignment, which may be in a matrix format.
  [[nodiscard]] Term assigned_value();
  /// Expressions between commas.
  [[nodiscard]] Term comma_list();
  /// Whether the cursor is at a reference that is followed by an assignment operator.
  [[nodiscard]] bool at_assignment() const;
  /// The operation of `=`, `+=` and so on.
  [[nodiscard]] static std::optional<Operator> assignment_operator(const Token& token);
  [[nodiscard]] bool at_element_name() const;
  [[nodiscard]] bool at_term() const;

  /// Parses from `apply` to `endapply`.
  [[nodiscard]] virtual Term apply_block() = 0;

  Vocabulary& vocabulary_;
  Files& files_;
  unsigned sizes_seen_ = 0;  ///< as in Formal::sizes

 private:
  [[nodiscard]] Term binary(int weakest, bool in_list);
  [[nodiscard]] Term range_from(Term first, bool in_list);
  [[nodiscard]] int precedence_here(bool in_list) const;
  [[nodiscard]] Term unary(bool in_list);
  [[nodiscard]] Term postfix(bool in_list);
  [[nodiscard]] Term primary(bool in_list);
  [[nodiscard]] Term number();
  [[nodiscard]] Term size();
  [[nodiscard]] Term call();
  [[nodiscard]] Term subscripted(Term base);
  void add_item(Term& list, int weakest);
  /// A term whose first part is `inner`.
  [[nodiscard]] static Term around(Term::Kind kind, std::size_t offset, Term inner);
  /// The item of a list that has only one, and else the list.
  [[nodiscard]] static Term unwrapped(Term list);

  // In literal_parser.cpp, as is assigned_value.

  [[nodiscard]] Term parenthesized();
  [[nodiscard]] Term filled(Term length, std::size_t offset);
  [[nodiscard]] Term braced();
  [[nodiscard]] Term matrix();

  std::size_t depth_ = 0;
  bool in_matrix_ = false;
};

}  // namespace enclose::parser::nop2
