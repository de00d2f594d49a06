#include "parser/minibex/term_parser.hpp"

#include <array>
#include <bit>
#include <charconv>

#include "model/build_monitor.hpp"
#include "parser/commas.hpp"
#include "parser/minibex/builtins.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::minibex {
namespace {

bool is_predefined(std::string_view name) {
  return name == "pi" || name == "oo" || name == "sum" || name == "integer" || builtin_named(name);
}

}  // namespace

const Token& TermParser::expect(TokenKind kind, const char* wanted) {
  if (!at(kind)) throw unexpected(wanted);
  return take();
}

Mistake TermParser::unexpected(const char* wanted) const {
  const Token& found = peek();
  if (at(TokenKind::invalid)) return {};
  if (const std::optional<Mistake> comma = decimal_comma(text_, found.offset)) return *comma;
  Mistake mistake{found.offset, std::string("expected ") + wanted + ", found " +
                                    (at(TokenKind::end_of_file) ? "the end of the file" : in_quotes(text_of(found)))};
  const TokenKind before = position_ > 0 ? previous().kind : TokenKind::end;
  if (text_of(found) == "maximize" || text_of(found) == "Maximize" || text_of(found) == "MAXIMIZE") {
    mistake.repair = "Minibex has no 'maximize': write 'minimize -(...)'";
  } else if (at(TokenKind::reserved)) {
    mistake.repair = "this word is reserved and has no use: remove or rename it";
  } else if (at(TokenKind::name) && (before == TokenKind::decimal || before == TokenKind::close)) {
    mistake.repair = "write '*' for a product";
  } else if (at(TokenKind::decimal) && before == TokenKind::decimal) {
    mistake.repair = "separate the entries of a row by ',' and the rows by ';', as in ((1, 2); (3, 4))";
  }
  return mistake;
}

SymbolId TermParser::declare(const Token& name, Role role) {
  const std::string_view text = text_of(name);
  const auto id = static_cast<SymbolId>(program_.symbols.size());
  program_.symbols.push_back({text, name.offset, role});
  if (is_predefined(text)) findings_.error({name.offset, in_quotes(text) + " is predefined", "choose another name"});
  const auto [entry, is_new] = visible_.try_emplace(text, id);
  declared_.push_back({text, is_new ? std::nullopt : std::optional(entry->second)});
  if (is_new) return id;
  const Symbol& earlier = program_.symbols[std::exchange(entry->second, id)];
  if (function_ == nullptr || (earlier.role != Role::constant && earlier.role != Role::variable)) {
    const std::string line = std::to_string(findings_.source().line_of(earlier.offset));
    findings_.error({name.offset, in_quotes(text) + " is already declared on line " + line, "choose another name"});
  }
  return id;
}

bool TermParser::is_known(std::string_view name) const { return visible_.contains(name) || is_predefined(name); }

TermParser::Scope::~Scope() {
  for (; parser_->declared_.size() > size_; parser_->declared_.pop_back()) {
    const auto& [name, shadowed] = parser_->declared_.back();
    if (shadowed) {
      parser_->visible_[name] = *shadowed;
    } else {
      parser_->visible_.erase(name);
    }
  }
}

TermId TermParser::add(Form form, std::uint32_t offset, std::span<const TermId> operands, std::uint32_t value) {
  BuildMonitor::step();
  program_.terms.push_back({form, false, offset, value, static_cast<std::uint32_t>(program_.operands.size()),
                            static_cast<std::uint32_t>(operands.size())});
  program_.operands.insert(program_.operands.end(), operands.begin(), operands.end());
  return static_cast<TermId>(program_.terms.size() - 1);
}

TermId TermParser::add_number(const Number& value, std::uint32_t offset) {
  program_.numbers.push_back(value);
  return add(Form::number, offset, {}, static_cast<std::uint32_t>(program_.numbers.size() - 1));
}

TermId TermParser::chain(Form form, TokenKind direct, TokenKind inverse, TermId (TermParser::*operand)()) {
  const std::uint32_t offset = peek().offset;
  const TermId first = (this->*operand)();
  if (!at(direct) && !at(inverse)) return first;
  std::vector<TermId> operands{first};
  while (at(direct) || at(inverse)) {
    const bool inverted = take().kind == inverse;
    operands.push_back((this->*operand)());
    program_.terms[operands.back()].inverted = inverted;
  }
  return add(form, offset, operands);
}

TermId TermParser::expression() {
  const NestingGuard guard(depth_, most::nesting, findings_, peek().offset);
  return chain(Form::sum, TokenKind::plus, TokenKind::minus, &TermParser::product);
}

TermId TermParser::product() { return chain(Form::product, TokenKind::times, TokenKind::slash, &TermParser::factor); }

TermId TermParser::factor() { return at(TokenKind::plus) || at(TokenKind::minus) ? signed_product() : power(); }

TermId TermParser::signed_product() {
  const NestingGuard guard(depth_, most::nesting, findings_, peek().offset);
  const TokenKind before = previous().kind;
  const Token& sign = take();
  const std::uint32_t start = peek().offset;
  const TermId operand = product();
  // A product in parentheses starts after its parenthesis.
  const bool takes_product = program_.terms[operand].form == Form::product && program_.terms[operand].offset == start;
  if (takes_product && (before == TokenKind::slash || before == TokenKind::caret)) {
    findings_.warn({sign.offset,
                    "in Minibex a sign takes the whole product after it: 8/-x*2 is 8/(-x*2), and x^-1*2 is x^(-2)",
                    "add parentheses"});
  }
  return sign.kind == TokenKind::minus ? add(Form::negation, sign.offset, {operand}) : operand;
}

TermId TermParser::power() {
  TermId result = indexed();
  for (bool raised = false; at(TokenKind::caret) || at(TokenKind::prime);) {
    const Token& sign = take();
    if (sign.kind == TokenKind::prime) {
      result = add(Form::transpose, sign.offset, {result});
      continue;
    }
    if (std::exchange(raised, true)) findings_.warn({sign.offset, "a^b^c is read as (a^b)^c", "add parentheses"});
    const TermId exponent = at(TokenKind::plus) || at(TokenKind::minus) ? signed_product() : indexed();
    result = add(Form::power, sign.offset, {result, exponent});
  }
  return result;
}

TermId TermParser::indexed() {
  TermId result = atom();
  while (at(TokenKind::open) || at(TokenKind::open_square)) {
    const Token& opening = take();
    const bool from_one = opening.kind == TokenKind::open;
    if (const Term& base = program_.terms[result]; base.form == Form::symbol) {
      Symbol& symbol = program_.symbols[base.value];
      (from_one ? symbol.indexed_from_one : symbol.indexed_from_zero) = true;
    }
    const TermId first = index();
    if (from_one && accept(TokenKind::comma)) {
      result = add(Form::index, opening.offset, {result, first, index()}, 1);
    } else {
      result = add(Form::index, opening.offset, {result, first}, from_one ? 1 : 0);
    }
    from_one ? close_parenthesis(opening) : void(expect(TokenKind::close_square, "']'"));
  }
  return result;
}

TermId TermParser::index() {
  const std::uint32_t offset = peek().offset;
  if (accept(TokenKind::colon)) return add(Form::range, offset);
  const TermId first = expression();
  return accept(TokenKind::colon) ? add(Form::range, offset, {first, expression()}) : first;
}

TermId TermParser::atom() {
  switch (peek().kind) {
    case TokenKind::decimal:
      return decimal_number();
    case TokenKind::hex:
      return hex_number();
    case TokenKind::name:
      return named();
    case TokenKind::open:
      return group();
    case TokenKind::open_square:
      return pair(Form::interval, TokenKind::close_square, "']' after the two ends of the interval");
    case TokenKind::less:
      return pair(Form::ball, TokenKind::greater, "'>' after the centre and the radius");
    default:
      throw unexpected("a number, a name or '('");
  }
}

TermId TermParser::decimal_number() {
  const Token& token = take();
  const auto [known, is_new] = decimals_.try_emplace(text_of(token), program_.numbers.size());
  return is_new ? add_number(decimal_value(text_of(token)), token.offset)
                : add(Form::number, token.offset, {}, known->second);
}

TermId TermParser::hex_number() {
  const Token& token = take();
  const std::string_view digits = text_of(token).substr(1);
  std::uint64_t bits = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), bits, 16);
  const auto value = std::bit_cast<double>(bits);
  if (std::isnan(value)) throw Mistake{token.offset, "these bits are not a number (NaN)"};
  if (std::isfinite(value)) return add_number(value, token.offset);
  const TermId size = add(Form::infinity, token.offset);
  return value > 0 ? size : add(Form::negation, token.offset, {size});
}

TermId TermParser::pair(Form form, TokenKind closing, const char* wanted) {
  const std::uint32_t offset = take().offset;
  const TermId first = expression();
  const std::array<std::size_t, 1> commas{expect(TokenKind::comma, "','").offset};
  const TermId second = expression();
  refuse(at(TokenKind::comma) ? decimal_comma(text_, commas[0]) : ambiguous_comma(text_, commas));
  expect(closing, wanted);
  return add(form, offset, {first, second});
}

void TermParser::close_parenthesis(const Token& opening) {
  if (accept(TokenKind::close)) return;
  Mistake mistake = unexpected("')'");
  if (mistake.repair.empty()) {
    const Diagnostic place = findings_.source().locate(opening.offset);
    mistake.repair = "close the '(' of line " + std::to_string(place.line) + ", column " + std::to_string(place.column);
  }
  throw Mistake(mistake);
}

TermId TermParser::group() {
  const Token& opening = take();
  const TermId first = expression();
  if (accept(TokenKind::close)) return first;
  const TokenKind separator = at(TokenKind::semicolon) ? TokenKind::semicolon : TokenKind::comma;
  std::vector<TermId> entries{first};
  std::vector<std::size_t> separators;
  while (at(separator) && peek(1).kind < TokenKind::constants) {
    separators.push_back(take().offset);
    entries.push_back(expression());
  }
  const std::optional<Mistake> comma = decimal_comma_among(text_, separators);
  if (at(TokenKind::semicolon) || at(TokenKind::decimal)) refuse(comma);
  close_parenthesis(opening);
  if (separator == TokenKind::semicolon) return add(Form::column, opening.offset, entries);
  refuse(ambiguous_comma(text_, separators));
  const std::optional<Mistake> doubt = possible_decimal_comma(text_, separators);
  return add(Form::row, opening.offset, entries, doubt ? static_cast<std::uint32_t>(doubt->offset) : 0);
}

TermId TermParser::named() {
  const Token& name = take();
  const std::string_view text = text_of(name);
  if (const auto found = visible_.find(text); found != visible_.end()) return symbol_use(name, found->second);
  if (text == "pi") return add_number(Number::pi(), name.offset);
  if (text == "oo") return add(Form::infinity, name.offset);
  if (text == "sum") return indexed_sum(name);
  if (text == "integer") throw Mistake{name.offset, "integer(...) is a constraint and has no value"};
  const std::optional<std::uint32_t> which = builtin_named(text);
  if (!which) return undeclared(name);
  const Builtin& builtin = builtins()[*which];
  if (text == "diff" && function_ != nullptr) function_->differentiates = true;
  return call(Form::builtin, name, *which, builtin.least_arguments, builtin.most_arguments);
}

TermId TermParser::symbol_use(const Token& name, SymbolId id) {
  Symbol& symbol = program_.symbols[id];
  symbol.used = true;
  if (symbol.role == Role::variable && function_ != nullptr) {
    throw Mistake{name.offset, "a function cannot see the variable " + in_quotes(symbol.name),
                  "pass it as an argument"};
  }
  if (symbol.role != Role::function) return add(Form::symbol, name.offset, {}, id);
  const Function& function = program_.functions[symbol.function];
  if (!function.result) throw Mistake{};
  return call(Form::call, name, symbol.function, function.arguments.size(), function.arguments.size());
}

TermId TermParser::undeclared(const Token& name) {
  const std::string_view text = text_of(name);
  if (reported_names_.insert(text).second) {
    std::vector<std::string_view> known{"pi", "oo", "sum", "integer"};
    for (const Declared& declared : declared_) known.push_back(declared.name);
    for (const Builtin& builtin : builtins()) known.push_back(builtin.name);
    std::string repair = text == "log" ? "write 'ln' for the natural logarithm" : suggestion(text, known);
    if (repair.empty()) repair = "declare it before its first use";
    findings_.error({name.offset, in_quotes(text) + " is not declared", repair});
  }
  return add(Form::invalid, name.offset);
}

TermId TermParser::indexed_sum(const Token& name) {
  const Token& opening = expect(TokenKind::open, "'(' as in sum(i=1:n, ...)");
  const Token& counter = expect(TokenKind::name, "the name of the sum's index");
  expect(TokenKind::equal, "'=' as in sum(i=1:n, ...)");
  const TermId first = expression();
  expect(TokenKind::colon, "':' as in sum(i=1:n, ...)");
  const TermId last = expression();
  expect(TokenKind::comma, "',' as in sum(i=1:n, ...)");
  const Scope scope(*this);
  const SymbolId symbol = declare(counter, Role::counter);
  const TermId summand = expression();
  close_parenthesis(opening);
  return add(Form::indexed_sum, name.offset, {first, last, summand}, symbol);
}

TermId TermParser::call(Form form, const Token& name, std::uint32_t which, std::size_t least, std::size_t most) {
  std::vector<std::size_t> commas;
  const std::vector<TermId> given = arguments(commas);
  if (given.size() > most) refuse(decimal_comma_among(text_, commas));
  refuse(given.size() > least ? possible_decimal_comma(text_, commas) : ambiguous_comma(text_, commas));
  if (given.size() < least || given.size() > most) {
    throw Mistake{name.offset, in_quotes(text_of(name)) + " takes " + (most > least ? "at least " : "") +
                                   counted(least, "argument") + ", not " + std::to_string(given.size())};
  }
  return add(form, name.offset, given, which);
}

std::vector<TermId> TermParser::arguments(std::vector<std::size_t>& commas) {
  const Token& opening = expect(TokenKind::open, "'(' and the function's arguments");
  std::vector<TermId> given{expression()};
  while (at(TokenKind::comma)) {
    commas.push_back(take().offset);
    given.push_back(expression());
  }
  close_parenthesis(opening);
  return given;
}

}  // namespace enclose::parser::minibex
