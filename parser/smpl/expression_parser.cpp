#include "parser/smpl/expression_parser.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <utility>

#include "parser/commas.hpp"
#include "parser/scanning.hpp"
#include "parser/smpl/operations.hpp"
#include "parser/smpl/tables.hpp"

namespace enclose::parser::smpl {

using enum TokenKind;

Value ExpressionParser::expression() {
  Value first = factor();
  if (tokens_.at(times) || tokens_.at(slash)) first = product(std::move(first)).result();
  if (!tokens_.at(plus) && !tokens_.at(minus)) return first;
  Sum total(context_, first);
  while (tokens_.at(plus) || tokens_.at(minus)) {
    const Token sign = tokens_.take();
    total.add(product(factor()), sign.kind == minus, sign.offset);
  }
  return total.result();
}

Product ExpressionParser::product(Value first) {
  Product total(context_, std::move(first));
  while (tokens_.at(times) || tokens_.at(slash)) {
    const Token sign = tokens_.take();
    sign.kind == times ? total.multiply(factor(), sign.offset) : total.divide(factor(), sign.offset);
  }
  return total;
}

bool ExpressionParser::accept_unary_plus() {
  if (!tokens_.at(plus)) return false;
  context_.findings.tolerate({tokens_.take().offset, "SMPL has no unary '+'", "remove it"});
  return true;
}

Value ExpressionParser::factor() {
  const std::size_t offset = tokens_.peek().offset;
  context_.spend(1, offset);
  if (!tokens_.at(plus) && !tokens_.at(minus)) return power(primary());
  const NestingGuard guard(depth_, most::nesting, context_.findings, offset);
  if (accept_unary_plus()) return factor();
  tokens_.take();
  Value value = negated(context_, factor());
  value.offset = offset;
  return value;
}

Value ExpressionParser::power(Value base) {
  for (bool is_power = false; tokens_.at(prime) || tokens_.at(caret);) {
    const Token sign = tokens_.take();
    context_.spend(base.shape().size(), sign.offset);
    if (sign.kind == prime) {
      base.tensor = transposed(base.tensor);
      continue;
    }
    if (std::exchange(is_power, true)) {
      context_.findings.warn({sign.offset, "a^b^c is read as (a^b)^c", "add parentheses"});
    }
    base = raised(base, exponent(), sign.offset);
  }
  return base;
}

Value ExpressionParser::exponent() {
  const std::size_t offset = tokens_.peek().offset;
  const bool negative = !accept_unary_plus() && tokens_.accept(minus);
  const bool is_whole = tokens_.at(TokenKind::number) && std::ranges::all_of(tokens_.text_of(tokens_.peek()), is_digit);
  Value value = primary();
  if (!is_whole) {
    context_.findings.tolerate(
        {offset, "an exponent must be a single integer constant", "write sqrt(x), or exp(p*log(x))"});
  }
  return negative ? negated(context_, std::move(value)) : value;
}

Value ExpressionParser::primary() {
  if (tokens_.at(TokenKind::number) || tokens_.at(uncertain)) return number();
  if (tokens_.at(name) && tokens_.peek(1).kind != open) return reference();
  const NestingGuard guard(depth_, most::nesting, context_.findings, tokens_.peek().offset);
  if (tokens_.at(open_square)) return bracket();
  if (at_table()) {
    context_.forbid_if_strict({tokens_.peek().offset, "a table can only be the right side of 'variable = table'",
                               "declare a variable for it"});
    return table({});
  }
  if (tokens_.at(name)) return call();
  const std::size_t offset = tokens_.expect(open, "a number, a name, '(' or '['").offset;
  Value value = expression();
  if (tokens_.at(semicolon) || tokens_.peek().kind >= var) {
    throw Mistake{offset, "this '(' is never closed", "add the missing ')'"};
  }
  tokens_.expect(close, "an operator or ')'");
  value.offset = offset;
  return value;
}

Value ExpressionParser::number() {
  const Token token = tokens_.take();
  const std::string_view text = tokens_.text_of(token);
  if ((tokens_.at(name) || tokens_.at(open)) && tokens_.peek().offset == token.end()) {
    throw tokens_.unexpected("an operator", "write '*' for a product");
  }
  if (token.kind != uncertain) return {Tensor(decimal_value(text)), token.offset};
  return {Tensor(context_.unknowns.add(uncertain_range(text))), token.offset};
}

std::vector<Value> ExpressionParser::list(TokenKind closing, std::vector<std::size_t>& commas) {
  std::vector<Value> values;
  values.push_back(expression());
  while (tokens_.at(comma)) {
    commas.push_back(tokens_.take().offset);
    context_.findings.check_limit(values.size() + 1, most::entries, commas.back(), "items in a list");
    values.push_back(expression());
  }
  tokens_.expect(closing, closing == close ? "',' or ')'" : "',' or '}'");
  return values;
}

Value ExpressionParser::call() {
  const Token function = tokens_.take();
  const std::string_view word = tokens_.text_of(function);
  const std::size_t arity = arity_of(word);
  if (arity == 0) {
    std::string repair = word == "ln" ? "the natural logarithm is 'log'" : suggestion(word, function_names());
    if (symbols_.contains(word)) repair = "write '*' for a product, or an index as in x[1]";
    throw Mistake{function.offset, in_quotes(word) + " is not a function of SMPL", repair};
  }
  tokens_.take();
  std::vector<std::size_t> commas;
  const std::vector<Value> arguments = list(close, commas);
  const std::string_view text = context_.findings.source().text();
  if (arguments.size() == arity) {
    refuse(ambiguous_comma(text, commas));
    return applied(context_, word, arguments, function.offset);
  }
  throw decimal_comma_among(text, commas)
      .value_or(Mistake{function.offset, in_quotes(word) + " takes " + counted(arity, "argument") + ", not " +
                                             std::to_string(arguments.size())});
}

bool ExpressionParser::at_table() const {
  return tokens_.at(name) && tokens_.peek(1).kind == open && table_kind(tokens_.text_of(tokens_.peek()));
}

Value ExpressionParser::table(const Shape& shape) {
  const Token kind = tokens_.take();
  tokens_.take();
  std::vector<std::size_t> commas;
  const std::vector<Value> arguments = list(close, commas);
  if (arguments.size() > 2) {
    throw decimal_comma_among(context_.findings.source().text(), commas)
        .value_or(Mistake{commas[1], "a table takes a matrix and at most one argument"});
  }
  const Table function(context_, table_kind(tokens_.text_of(kind)).value_or(Interpolation::steps), arguments[0]);
  if (arguments.size() == 2) {
    context_.forbid_if_strict({commas[0], "a table of SMPL has no argument", "remove it"});
    return {function.at(arguments[1].tensor), kind.offset, arguments[1].variable};
  }
  context_.findings.warn({kind.offset, "this table has no argument, so it stands for any of its values",
                          "name the argument, as in " + std::string(tokens_.text_of(kind)) + "(M, t)"});
  return {function.anywhere(shape), kind.offset, true};
}

const Value& ExpressionParser::value_named(const Token& token) const {
  const std::string_view word = tokens_.text_of(token);
  if (const auto found = symbols_.find(word); found != symbols_.end()) {
    const std::optional<Value>& value = found->second.value;
    if (value) return *value;
    // Unless this is its own declaration, the mistake there is already reported.
    if (found->second.offset < context_.statement) throw Mistake{};
    throw Mistake{token.offset, in_quotes(word) + " is used before it has a value"};
  }
  if (arity_of(word) > 0 || table_kind(word)) {
    throw Mistake{token.offset, in_quotes(word) + " is a function", "put its arguments in parentheses"};
  }
  std::vector<std::string_view> known;
  known.reserve(symbols_.size());
  for (const auto& symbol : symbols_) known.push_back(symbol.first);
  std::string repair = word == "pi" ? "write 'param pi = 4*atan(1);'" : suggestion(word, known);
  throw Mistake{token.offset, in_quotes(word) + " is not declared",
                repair.empty() ? "declare it first, with 'var' or 'param'" : repair};
}

Value ExpressionParser::reference() {
  const Token token = tokens_.take();
  const Value& whole = value_named(token);
  const bool has_index = tokens_.at(open_square);
  if (has_index && tokens_.peek().offset != token.end()) {
    context_.findings.tolerate({token.end(), "an index must follow its name directly", "remove the space before '['"});
  }
  Value value{has_index ? indexed(whole) : whole.tensor, token.offset, whole.variable, whole.variable};
  context_.spend(value.shape().size(), token.offset);
  return value;
}

std::size_t ExpressionParser::whole_number(std::string_view what) {
  const std::string_view text = tokens_.text_of(tokens_.peek());
  if (!tokens_.at(TokenKind::number) || !std::ranges::all_of(text, is_digit)) {
    throw tokens_.unexpected(what, "write a whole number in digits");
  }
  tokens_.take();
  std::size_t value = std::numeric_limits<std::size_t>::max();
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

std::size_t ExpressionParser::index(std::size_t length) {
  const Token token = tokens_.peek();
  const std::size_t value = whole_number("an index");
  if (value >= 1 && value <= length) return value - 1;
  throw Mistake{token.offset,
                "the index " + in_quotes(tokens_.text_of(token)) + " is not between 1 and " + std::to_string(length),
                value == 0 ? "indices count from 1" : ""};
}

Tensor ExpressionParser::indexed(const Value& whole) {
  const std::size_t offset = tokens_.take().offset;
  const Shape& shape = whole.shape();
  if (tokens_.peek(1).kind == comma && !whole.variable) {
    const std::size_t row = index(shape.rows);
    tokens_.take();
    const std::size_t column = index(shape.columns);
    tokens_.expect(close_square, "']'");
    return Tensor(whole.tensor.at(row, column));
  }
  if (!shape.is_vector()) {
    throw Mistake{offset, "a list of indices needs a vector, not " + shape.description(), "write [row,column]"};
  }
  Tensor column(Shape{0, 1});
  do {
    column.entries.push_back(whole.tensor.entries[index(shape.size())]);
    ++column.shape.rows;
    check_size(column.shape, offset);
    if (tokens_.at(comma)) {
      throw Mistake{tokens_.peek().offset, "a list of indices has no commas", "separate the indices by blanks"};
    }
  } while (tokens_.at(TokenKind::number));
  tokens_.expect(close_square, "an index or ']'", "list the indices as in x[1 2 3]");
  return column;
}

Value ExpressionParser::entry() {
  const std::size_t first = tokens_.at(minus) ? 1 : 0;
  const Token& sign = tokens_.peek(first + 1);
  const Token& after = tokens_.peek(first + 2);
  if (tokens_.peek(first).kind == TokenKind::number && sign.kind == minus && sign.offset > tokens_.peek(first).end() &&
      after.kind == TokenKind::number && after.offset == sign.end()) {
    context_.findings.warn(
        {sign.offset, "this is read as a difference, not as two entries", "put '&' between entries"});
  }
  return expression();
}

Value ExpressionParser::bracket() {
  const std::size_t offset = tokens_.take().offset;
  Value first = entry();
  return tokens_.at(comma) ? interval(first, offset) : matrix(std::move(first), offset);
}

Value ExpressionParser::interval(const Value& lower, std::size_t offset) {
  const std::string_view text = context_.findings.source().text();
  const std::array<std::size_t, 1> commas{tokens_.take().offset};
  const Value upper = expression();
  if (!tokens_.accept(close_square)) {
    const Mistake other =
        tokens_.unexpected("']' after the two ends of an interval", "separate a row's entries by '&'");
    const bool goes_on =
        tokens_.at(comma) || tokens_.at(ampersand) || (tokens_.at(semicolon) && tokens_.peek(1).kind < var);
    throw goes_on ? decimal_comma(text, commas[0]).value_or(other) : other;
  }
  refuse(ambiguous_comma(text, commas));
  return interval_between(context_, lower, upper, offset);
}

Value ExpressionParser::matrix(Value next, std::size_t offset) {
  std::vector<Expression> entries;
  std::vector<std::size_t> row_lengths{0};
  bool variable = false;
  for (;; next = entry()) {
    if (next.variable && !std::exchange(variable, true)) {
      context_.findings.tolerate({next.offset, "the entries of a matrix must be constants", "use an index list"});
    }
    entries.push_back(next.scalar());
    context_.findings.check_limit(entries.size(), most::entries, offset, "entries in a matrix");
    ++row_lengths.back();
    if (tokens_.accept(ampersand)) continue;
    if (!tokens_.accept(semicolon)) break;
    if (tokens_.peek().kind >= var) throw Mistake{offset, "this '[' is never closed", "add the missing ']'"};
    if (tokens_.at(close_square)) {
      context_.findings.tolerate({tokens_.previous().offset, "no row follows this ';'", "remove it"});
      break;
    }
    row_lengths.push_back(0);
  }
  tokens_.expect(close_square, "'&', ';' or ']'", "separate the entries of a row by '&', and the rows by ';'");
  Value value{matrix_of(std::move(entries), row_lengths, offset), offset, variable};
  if (variable && !value.shape().is_vector()) throw Mistake{offset, "SMPL has no matrices of variable type"};
  context_.spend(value.shape().size(), offset);
  return value;
}

}  // namespace enclose::parser::smpl
