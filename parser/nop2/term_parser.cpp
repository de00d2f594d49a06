#include "parser/nop2/term_parser.hpp"

#include <algorithm>
#include <array>

#include "parser/commas.hpp"
#include "parser/nop2/builtins.hpp"
#include "parser/nop2/library.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::nop2 {
namespace {

constexpr int range_level = 10;

struct Infix {
  std::string_view text;
  Operator operation;
  int level;
};

constexpr std::array<Infix, 23> infix_operators{{
    {"+", Operator::add, 11},
    {"-", Operator::subtract, 11},
    {"*", Operator::multiply, 12},
    {"/", Operator::divide, 12},
    {"%", Operator::modulo, 12},
    {".", Operator::dot, 12},
    {"(*)", Operator::tensor, 12},
    {":", Operator::none, range_level},
    {"**", Operator::repeat, 9},
    {"&", Operator::intersect, 8},
    {"|", Operator::unite, set_level},
    {"\\", Operator::without, set_level},
    {"<=>", Operator::compare, 6},
    {"<", Operator::less, 5},
    {"<=", Operator::at_most, 5},
    {">", Operator::greater, 5},
    {">=", Operator::at_least, 5},
    {"in", Operator::in, 5},
    {"==", Operator::equal, 4},
    {"!=", Operator::unequal, 4},
    {"&&", Operator::logical_and, 3},
    {"^^", Operator::exclusive_or, 2},
    {"||", Operator::logical_or, loosest_level},
}};

const Infix* infix_named(std::string_view text) {
  const auto* const found = std::ranges::find(infix_operators, text, &Infix::text);
  return found == infix_operators.end() ? nullptr : found;
}

bool is_sign(const Token& token) { return token.is("+") || token.is("-"); }

/// The number of arguments beyond which a comma in the call of a built-in function may be a decimal comma.
std::size_t usual_arity(std::string_view function) {
  constexpr std::array<std::string_view, 13> of_two{"min",      "max",         "sum",       "product", "size",
                                                    "pow",      "atan2",       "quadratic", "is_less", "is_at_most",
                                                    "is_equal", "logical_and", "logical_or"};
  if (function == "if_then_else") return 3;
  return std::ranges::find(of_two, function) == of_two.end() ? 1 : 2;
}

}  // namespace

bool Vocabulary::is_element(std::string_view name) const { return functions.contains(name) || is_in_library(name); }

Term TermParser::around(Term::Kind kind, std::size_t offset, Term inner) {
  Term term{.kind = kind, .offset = offset};
  term.parts.push_back(std::move(inner));
  return term;
}

Term TermParser::unwrapped(Term list) { return list.parts.size() == 1 ? std::move(list.parts[0]) : std::move(list); }

NestingGuard TermParser::nest() {
  files_.move_to(peek().offset);
  return files_.nest(depth_, most::nesting);
}

bool TermParser::at_term() const {
  const Token& token = peek();
  switch (token.kind) {
    case Token::Kind::name:
    case Token::Kind::number:
    case Token::Kind::string:
      return true;
    case Token::Kind::keyword:
      return token.is("infty") || token.is("apply") ||
             ((token.is("min") || token.is("max")) && peek(1).is("(") && !peek(1).after_blank);
    default:
      return is_sign(token) || token.is("(") || token.is("[") || token.is("{") || token.is("!") || token.is("#");
  }
}

bool TermParser::at_element_name() const {
  return peek().kind == Token::Kind::name && vocabulary_.is_element(peek().text) &&
         !vocabulary_.data.contains(peek().text) && !(peek(1).is("(") && !peek(1).after_blank);
}

std::optional<Operator> TermParser::assignment_operator(const Token& token) {
  if (token.is("=")) return Operator::none;
  if (token.is("^=")) return Operator::power;
  if (token.kind != Token::Kind::symbol || token.text.size() != 2 || token.text[1] != '=') return std::nullopt;
  const Infix* infix = infix_named(token.text.substr(0, 1));
  return infix != nullptr && infix->level >= set_level ? std::optional(infix->operation) : std::nullopt;
}

bool TermParser::at_assignment() const {
  if (peek().kind != Token::Kind::name) return false;
  std::size_t ahead = 1;
  for (int open = 0; peek(ahead).is("[") || open > 0; ++ahead) {
    if (peek(ahead).is(";") || peek(ahead).kind == Token::Kind::end) return false;
    open += peek(ahead).is("[") ? 1 : (peek(ahead).is("]") ? -1 : 0);
  }
  files_.spend(ahead);
  return assignment_operator(peek(ahead)).has_value();
}

Term TermParser::expression() { return binary(loosest_level, false); }

Term TermParser::operand() { return binary(set_level, false); }

void TermParser::add_item(Term& list, int weakest) {
  // Without this rule a missing operator, as in 2x, would silently make two items.
  if (!list.parts.empty() && !peek().after_blank &&
      !(tokens_[position_ - 1].is("]") && peek().kind == Token::Kind::name)) {
    fail("an operator or a blank", "write * for a product");
  }
  const bool split_at_sign = !list.parts.empty() && is_sign(peek());
  list.parts.push_back(binary(weakest, true));
  list.parts.back().split_at_sign = split_at_sign;
}

Term TermParser::bare_list() {
  Term list{.offset = peek().offset};
  while (at_term() && !at_element_name()) add_item(list, set_level);
  return list;
}

Term TermParser::inner_list() {
  Term list{.offset = peek().offset};
  do {
    add_item(list, loosest_level);
  } while (at_term());
  return unwrapped(std::move(list));
}

Term TermParser::comma_list() {
  Term list{.offset = peek().offset};
  if (peek().is(")") || peek().is(";")) return list;
  do {
    list.parts.push_back(expression());
  } while (accept(","));
  check_commas_between(list.parts, ambiguous_comma);
  return list;
}

int TermParser::precedence_here(bool in_list) const {
  const Token& token = peek();
  if (token.kind != Token::Kind::symbol && token.kind != Token::Kind::keyword) return 0;
  if (in_list && is_sign(token) && token.after_blank && !peek(1).after_blank) return 0;
  const Infix* infix = infix_named(token.text);
  return infix == nullptr ? 0 : infix->level;
}

Term TermParser::binary(int weakest, bool in_list) {
  Term left = unary(in_list);
  for (int level = precedence_here(in_list); level >= weakest; level = precedence_here(in_list)) {
    const NestingGuard guard = nest();
    if (level == range_level) {
      left = range_from(std::move(left), in_list);
      continue;
    }
    const std::size_t offset = left.offset;
    left = around(Term::Kind::chain, offset, std::move(left));
    while (precedence_here(in_list) == level) {
      left.links.push_back({infix_named(peek().text)->operation, peek().offset});
      take();
      left.parts.push_back(binary(level + 1, in_list));
    }
  }
  return left;
}

Term TermParser::range_from(Term first, bool in_list) {
  const std::size_t offset = first.offset;
  Term range = around(Term::Kind::range, offset, std::move(first));
  while (peek().is(":")) {
    if (range.parts.size() == 3) fail("the end of the range");
    take();
    range.parts.push_back(binary(range_level + 1, in_list));
  }
  return range;
}

Term TermParser::unary(bool in_list) {
  const Token& first = peek();
  if (is_sign(first) || first.is("!")) {
    const NestingGuard guard = nest();
    take();
    Term inner = unary(in_list);
    if (first.is("+")) return inner;
    return around(first.is("-") ? Term::Kind::negation : Term::Kind::logical_not, first.offset, std::move(inner));
  }
  Term base = postfix(in_list);
  if (!peek().is("^")) return base;
  const NestingGuard guard = nest();
  Term power = around(Term::Kind::chain, first.offset, std::move(base));
  power.links.push_back({Operator::power, take().offset});
  power.parts.push_back(unary(in_list));
  return power;
}

Term TermParser::postfix(bool in_list) {
  Term term = primary(in_list);
  const bool takes_subscripts = term.kind == Term::Kind::name;
  for (std::size_t count = 0;; ++count) {
    files_.check_limit(count, most_dimensions, "subscript lists or transposes in a row");
    if (peek().is("[") && (!peek().after_blank || (takes_subscripts && count == 0))) {
      term = subscripted(std::move(term));
    } else if (accept("'")) {
      const std::size_t offset = term.offset;
      term = around(Term::Kind::transpose, offset, std::move(term));
    } else if (peek().is("!") && !peek().after_blank) {
      take();
      if (term.kind == Term::Kind::number && !term.number.range().is_point()) {
        files_.warn(
            {term.offset, in_quotes(term.text) + " is no double; the smallest interval around it is computed with"});
      }
    } else {
      return term;
    }
  }
}

Term TermParser::reference() {
  if (peek().kind != Token::Kind::name) fail("a name");
  const Token& token = take();
  Term name{.kind = Term::Kind::name, .offset = token.offset, .text = token.text};
  return peek().is("[") ? subscripted(std::move(name)) : name;
}

Term TermParser::subscripted(Term base) {
  const NestingGuard guard = nest();
  const std::size_t offset = base.offset;
  Term term = around(Term::Kind::subscripted, offset, std::move(base));
  expect("[");
  do {
    if (term.parts.size() > most_dimensions) throw Mistake{peek().offset, "an array has at most 16 subscripts"};
    term.parts.push_back(peek().is(":") ? Term{.kind = Term::Kind::whole, .offset = take().offset} : inner_list());
  } while (accept(","));
  expect("]");
  return term;
}

Term TermParser::primary(bool in_list) {
  const Token& token = peek();
  if (token.kind == Token::Kind::number) return number();
  if (token.kind == Token::Kind::string)
    return {.kind = Term::Kind::string, .offset = take().offset, .text = token.text};
  if (token.kind == Token::Kind::name) {
    const bool is_function = is_builtin(token.text) && !vocabulary_.data.contains(token.text);
    if (peek(1).is("(") && (!peek(1).after_blank || !in_list || is_function)) return call();
    return {.kind = Term::Kind::name, .offset = take().offset, .text = token.text};
  }
  if (token.is("infty")) return {.kind = Term::Kind::infinity, .offset = take().offset};
  if ((token.is("min") || token.is("max")) && peek(1).is("(")) return call();
  if (token.is("#")) return size();
  if (token.is("apply")) return apply_block();
  if (token.is("(")) return parenthesized();
  if (token.is("[") || token.is("{")) return braced();
  fail("an expression");
}

Term TermParser::number() {
  const Token& token = take();
  Term term{
      .kind = Term::Kind::number, .offset = token.offset, .text = token.text, .number = decimal_value(token.text)};
  if (accept("?")) {
    term.kind = Term::Kind::uncertain;
    term.parts.push_back({.kind = Term::Kind::number, .number = half_of_last_place(token.text)});
  }
  return term;
}

Term TermParser::size() {
  Term term{.kind = Term::Kind::size, .offset = take().offset, .number = 1};
  if (accept("[")) {
    const std::optional<int> which = peek().kind == Token::Kind::number ? number().number.to_int() : std::nullopt;
    if (!which || *which < 1 || *which > static_cast<int>(most_dimensions)) {
      throw Mistake{term.offset, "the sizes of a function are #[1] to #[16]"};
    }
    term.number = *which;
    expect("]");
  }
  sizes_seen_ |= 1U << static_cast<unsigned>(term.number.nearest() - 1);
  return term;
}

Term TermParser::call() {
  const NestingGuard guard = nest();
  const Token& name = take();
  Term term{.kind = Term::Kind::call, .offset = name.offset, .text = name.text};
  expect("(");
  term.parts.push_back(comma_list());
  if (const std::vector<Term>& given = term.parts[0].parts;
      is_builtin(name.text) && given.size() > usual_arity(name.text)) {
    check_commas_between(given, possible_decimal_comma);
  }
  if (accept(";")) term.parts.push_back(comma_list());
  if (!accept(")")) fail("',' or ')'");
  return term;
}

}  // namespace enclose::parser::nop2
