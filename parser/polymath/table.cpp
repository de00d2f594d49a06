#include "parser/polymath/table.hpp"

#include <algorithm>

#include "model/build_monitor.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::polymath {
namespace {

constexpr char blanks = ' ';

std::string_view without_sign(std::string_view text) {
  return text.starts_with('-') || text.starts_with('+') ? text.substr(1) : text;
}

std::string with_decimal_point(std::string_view text) {
  std::string result(text);
  std::ranges::replace(result, ',', '.');
  return result;
}

bool has_decimal_comma(std::string_view text) {
  const std::size_t comma = text.find(',');
  return comma != std::string_view::npos && comma + 1 < text.size() && is_digit(text[comma + 1]) &&
         numeric_literal(with_decimal_point(text));
}

/// Like "1,234", where the comma may as well separate thousands.
bool may_be_thousands(std::string_view text) {
  const std::string_view digits = without_sign(text);
  const std::size_t comma = digits.find(',');
  return comma >= 1 && comma <= 3 && digits[0] != '0' && digits.size() == comma + 4 &&
         std::ranges::all_of(digits.substr(comma + 1), is_digit);
}

/// Without their quotes, and without the empty cells at the end.
std::vector<Piece> cells_of(Piece line, char separator) {
  std::vector<Piece> cells;
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= line.text.size(); ++at) {
    if (at < line.text.size()) {
      const char c = line.text[at];
      quoted = quoted != (c == '"');
      if (quoted || !(separator == blanks ? is_blank(c) : c == separator)) continue;
    }
    std::string_view cell = trimmed(line.text.substr(start, at - start));
    start = at + 1;
    BuildMonitor::step();
    if (cell.empty() && separator == blanks) continue;
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = trimmed(cell.substr(1, cell.size() - 2));
    cells.push_back(line.piece(cell));
  }
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  return cells;
}

class TableReader {
 public:
  TableReader(std::size_t offset, Findings& findings) : findings_(findings) { table_.offset = offset; }

  Table run(const std::vector<Piece>& lines) {
    std::vector<std::vector<Piece>> rows;
    for (const Piece& line : lines) {
      if (line.text.find_first_not_of(" \t,;\"") == std::string_view::npos) continue;
      if (table_.columns.empty()) {
        read_header(line);
        continue;
      }
      findings_.check_limit((rows.size() + 1) * table_.columns.size(), most::entries, line.offset,
                            "cells in its table");
      attempt(findings_, [&] { rows.push_back(row_cells(line)); });
    }
    if (table_.columns.empty()) {
      findings_.error({table_.offset, "the table is empty", "give it a line of names and then rows of numbers"});
    }
    decide_on_commas(rows);
    for (const std::vector<Piece>& row : rows) attempt(findings_, [&] { add_row(row); });
    return std::move(table_);
  }

 private:
  void read_header(Piece line) {
    const auto has = [&](char c) { return line.text.find(c) != std::string_view::npos; };
    separator_ = has(';') ? ';' : has(',') ? ',' : blanks;
    if (findings_.is_strict() && (separator_ != blanks || has('"'))) {
      findings_.error(
          {line.offset, "the cells of a table are separated by blanks", "remove the commas, semicolons and quotes"});
    }
    for (const Piece& cell : cells_of(line, separator_)) {
      if (cell.text.empty() && table_.columns.empty()) {
        ++margin_;
        continue;
      }
      if (cell.text.empty() || !is_letter(cell.text[0]) || name_length(cell.text) != cell.text.size()) {
        findings_.error({cell.offset, "expected the name of a column, found " + in_quotes(cell.text),
                         "start the table with a line of names: a letter, then letters, digits or '_'"});
      }
      table_.columns.push_back(cell);
    }
  }

  [[nodiscard]] std::vector<Piece> row_cells(Piece line) const {
    std::vector<Piece> cells = cells_of(line, separator_);
    const auto filled = std::ranges::find_if(cells, [](const Piece& cell) { return !cell.text.empty(); });
    cells.erase(cells.begin(), cells.begin() + std::min(filled - cells.begin(), margin_));
    if (cells.size() == table_.columns.size()) return cells;
    std::string repair = "give each row one number for each column";
    if (separator_ == ',' && cells.size() > table_.columns.size()) {
      repair += "; write a decimal comma as a point";
    } else if (separator_ != ',' && line.text.find_first_of(",;") != std::string_view::npos) {
      repair += ", separated as in the header";
    }
    throw Mistake{line.offset,
                  "this row has " + counted(cells.size(), "value") + ", but the header has " +
                      counted(table_.columns.size(), "column"),
                  repair};
  }

  /// Commas are decimal commas if one of them cannot separate thousands and no cell has a point.
  void decide_on_commas(const std::vector<std::vector<Piece>>& rows) {
    const Piece* witness = nullptr;
    for (const std::vector<Piece>& row : rows) {
      for (const Piece& cell : row) {
        if (cell.text.find('.') != std::string_view::npos) return;
        if (witness == nullptr && has_decimal_comma(cell.text) && !may_be_thousands(cell.text)) witness = &cell;
      }
    }
    if (witness == nullptr) return;
    decimal_commas_ = true;
    findings_.tolerate(
        {witness->offset, "this table has decimal commas, as in " + in_quotes(witness->text), "write decimal points"});
  }

  void add_row(const std::vector<Piece>& cells) {
    std::vector<Number> row;
    for (const Piece& cell : cells) {
      const bool convert = decimal_commas_ && has_decimal_comma(cell.text);
      const std::optional<Number> value =
          convert ? numeric_literal(with_decimal_point(cell.text)) : numeric_literal(cell.text);
      if (!value) throw not_a_number(cell);
      row.push_back(*value);
    }
    table_.rows.push_back(std::move(row));
  }

  Findings& findings_;
  Table table_;
  char separator_ = blanks;
  std::ptrdiff_t margin_ = 0;  // empty columns on the left
  bool decimal_commas_ = false;
};

}  // namespace

Table read_table(std::size_t offset, const std::vector<Piece>& lines, Findings& findings) {
  return TableReader(offset, findings).run(lines);
}

std::optional<Number> numeric_literal(std::string_view text) {
  const std::string_view digits = without_sign(text);
  if (digits.empty() || decimal_length(digits) != digits.size()) return std::nullopt;
  return text.starts_with('-') ? -decimal_value(digits) : decimal_value(digits);
}

Mistake not_a_number(Piece found) {
  if (found.text.empty()) return {found.offset, "a number is missing here", "fill it in"};
  if (!has_decimal_comma(found.text)) {
    return {found.offset, in_quotes(found.text) + " is not a numeric literal", "write a plain number such as -1.5e3"};
  }
  return {found.offset, in_quotes(found.text) + " has a decimal comma or a thousands separator",
          "write " + in_quotes(with_decimal_point(found.text)) + " for a decimal, and no separator for thousands"};
}

}  // namespace enclose::parser::polymath
