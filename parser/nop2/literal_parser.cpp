// The terms that list their entries: vectors, intervals, sets and the matrix formats.

#include <utility>

#include "parser/commas.hpp"
#include "parser/nop2/matrices.hpp"
#include "parser/nop2/term_parser.hpp"

namespace enclose::parser::nop2 {

Term TermParser::parenthesized() {
  const NestingGuard guard = nest();
  Term list{.offset = take().offset};
  if (accept(")")) return list;
  add_item(list, loosest_level);
  if (accept("$")) return filled(std::move(list.parts[0]), list.offset);
  if (peek().is(",")) {
    const std::size_t first_comma = peek().offset;
    while (accept(",")) list.parts.push_back(binary(loosest_level, true));
    if (!in_matrix_) {
      check_commas_between(list.parts, possible_decimal_comma);
      files_.tolerate({first_comma, "this comma is read as separating the entries of a vector", "write a blank"});
    }
  } else {
    while (at_term()) add_item(list, loosest_level);
  }
  expect(")");
  return unwrapped(std::move(list));
}

Term TermParser::filled(Term length, std::size_t offset) {
  Term term = around(Term::Kind::filled, offset, std::move(length));
  term.parts.push_back(binary(set_level, true));
  accept(";");
  while (!accept(")")) {
    term.parts.push_back(binary(set_level, true));
    expect("@");
    term.parts.push_back(inner_list());
    if (!peek().is(")") && !accept(";")) fail("';' or ')'");
  }
  return term;
}

Term TermParser::braced() {
  const NestingGuard guard = nest();
  const bool is_interval = peek().is("[");
  Term term{.kind = is_interval ? Term::Kind::interval : Term::Kind::finite_set, .offset = take().offset};
  if (is_interval) {
    term.parts.push_back(expression());
    expect(",");
    term.parts.push_back(expression());
    if (peek().is(",")) check_commas_between(term.parts, decimal_comma_among);
    expect("]");
  } else if (!accept("}")) {
    do {
      term.parts.push_back(expression());
    } while (accept(","));
    if (!accept("}")) fail("',' or '}'");
  }
  check_commas_between(term.parts, ambiguous_comma);
  return term;
}

Term TermParser::assigned_value() {
  const std::string_view word = peek().text;
  const bool is_format =
      is_matrix_format(word) && !vocabulary_.data.contains(word) && !vocabulary_.functions.contains(word);
  return is_format ? matrix() : expression();
}

Term TermParser::matrix() {
  const Token& format = take();
  Term term{.kind = Term::Kind::matrix, .offset = format.offset, .text = format.text, .parts = std::vector<Term>(3)};
  if (accept("[")) {
    do {
      if (peek().kind != Token::Kind::name) fail("an option such as 'row' or 'sym'");
      term.parts[0].parts.push_back({.kind = Term::Kind::name, .offset = peek().offset, .text = peek().text});
      take();
    } while (accept(","));
    expect("]");
  }
  in_matrix_ = true;
  try {
    if (peek().is("(")) term.parts[1] = parenthesized();
    // Of the data, only the places of a sparse array have commas.
    in_matrix_ = format.text.ends_with("sparse");
    while (at_term() && !at_element_name() && !at_assignment()) add_item(term.parts[2], set_level);
  } catch (const Mistake&) {
    in_matrix_ = false;
    throw;
  }
  in_matrix_ = false;
  return term;
}

}  // namespace enclose::parser::nop2
