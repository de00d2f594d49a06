#pragma once

#include <vector>

#include "model/number.hpp"
#include "parser/findings.hpp"
#include "parser/polymath/lexer.hpp"

namespace enclose::parser::polymath {

struct Table {
  std::size_t offset = 0;  ///< of its opening bracket
  std::vector<Piece> columns;
  std::vector<std::vector<Number>> rows;
};

/// Reads the lines between the brackets, which have no comments. The header decides how cells are separated.
/// Reports its mistakes and leaves out the rows that have one.
[[nodiscard]] Table read_table(std::size_t offset, const std::vector<Piece>& lines, Findings& findings);

/// The value of a decimal with an optional sign; nothing if `text` is not one.
[[nodiscard]] std::optional<Number> numeric_literal(std::string_view text);

/// The mistake of text that should be a numeric literal.
[[nodiscard]] Mistake not_a_number(Piece found);

}  // namespace enclose::parser::polymath
