#include "parser/smpl/constraint_parser.hpp"

#include <algorithm>

#include "parser/commas.hpp"
#include "parser/smpl/operations.hpp"

namespace enclose::parser::smpl {
namespace {

using enum TokenKind;

bool is_relation(const Token& token) { return token.kind == equal || token.kind == at_most || token.kind == at_least; }

const Value* address_of(const std::optional<Value>& value) { return value ? &*value : nullptr; }

bool has_unknown(const Value& constant) {
  return std::ranges::any_of(constant.tensor.entries, [](const Expression& entry) { return entry.graph() != nullptr; });
}

}  // namespace

void ConstraintParser::constraint(std::string_view label) {
  label_ = label;
  const Value left = parser_.expression();
  if (tokens_.accept(in)) return membership(left);
  if (!tokens_.accept(within)) return comparison(left);
  const Ends ends = interval_ends();
  check_variable_type(left);
  types_.check_bounded(left);
  bound(left, address_of(ends.lower), address_of(ends.upper));
}

void ConstraintParser::comparison(const Value& left) {
  if (!is_relation(tokens_.peek())) throw tokens_.unexpected("an operator, '<=', '>=', '=', '<i>' or 'in'");
  const Token relation = tokens_.take();
  if (relation.kind == equal && left.reference && parser_.at_table() && tokens_.call_ends_statement()) {
    return relate(left, relation, parser_.table(left.shape()));
  }
  const Value right = parser_.expression();
  if (is_relation(tokens_.peek())) return chain(left, relation, right);
  check_variable_type(left.variable ? left : right);
  if (relation.kind == equal) {
    types_.check_equation(left, right, relation.offset);
  } else {
    types_.check_inequality(left, right, relation.offset);
  }
  relate(left, relation, right);
}

void ConstraintParser::chain(const Value& left, const Token& first, const Value& middle) {
  const Token second = tokens_.take();
  if (first.kind == equal || second.kind != first.kind) {
    throw Mistake{second.offset, "a chain has the form 'a <= b <= c'", "write two constraints"};
  }
  const Value right = parser_.expression();
  if (first.kind == at_least) context_.findings.tolerate({first.offset, "a chain uses '<='", "turn it around"});
  if (left.variable || right.variable) {
    context_.forbid_if_strict(
        {(left.variable ? left : right).offset, "the ends of a chain must be constants", "write two constraints"});
    relate(left, first, middle);
    return relate(middle, second, right);
  }
  check_variable_type(middle);
  types_.check_bounded(middle);
  first.kind == at_most ? bound(middle, &left, &right) : bound(middle, &right, &left);
}

void ConstraintParser::membership(const Value& left) {
  if (!left.reference) {
    context_.forbid_if_strict({left.offset, "'in' needs a variable on its left", "declare a variable for this"});
  }
  tokens_.expect(open_brace, "'{'", "list a set as in {1, 2, 5}; an interval follows '<i>'");
  std::vector<std::size_t> commas;
  std::vector<Expression> values;
  for (const Value& value : parser_.list(close_brace, commas)) {
    if (value.variable) throw Mistake{value.offset, "the members of a set must be constants"};
    values.push_back(value.scalar());
    if (!left.shape().is_scalar() && has_unknown(value)) {
      context_.findings.warn({value.offset, "this is one unknown value, so all entries that take it are equal",
                              "write a constraint for each entry"});
    }
  }
  refuse(ambiguous_comma(context_.findings.source().text(), commas));
  relate(left, {equal, tokens_.previous().offset},
         {any_of(context_, std::move(values), left.shape(), left.offset), left.offset, true});
}

ConstraintParser::Ends ConstraintParser::interval_ends() {
  const Value interval = constant_bound();
  const auto end = [&](const Expression& value) { return Value{Tensor(value), interval.offset}; };
  if (!interval.ends.empty()) return {end(interval.ends[0]), end(interval.ends[1])};
  const std::string repair = "write [lower, upper]";
  if (!interval.shape().is_scalar()) {
    throw Mistake{interval.offset, "'<i>' needs an interval, not " + interval.shape().description(), repair};
  }
  const Limits range = context_.range_of(interval.scalar(), interval.offset);
  const std::optional<Number>& lower = range.lower();
  const std::optional<Number>& upper = range.upper();
  if (!lower || !upper || !context_.unknowns.exact_range_of(interval.scalar())) {
    throw Mistake{interval.offset, "the ends of this interval cannot be found exactly", repair};
  }
  context_.forbid_if_strict({interval.offset, "'<i>' needs an interval number", repair});
  return {end(*lower), end(*upper)};
}

Value ConstraintParser::constant_bound() {
  Value value = parser_.expression();
  if (value.variable) throw Mistake{value.offset, "this bound must be a constant", "write a constraint with '<='"};
  return value;
}

void ConstraintParser::initial_bounds(const std::vector<const Value*>& variables) {
  Ends ends;
  bool fixed = false;
  if (tokens_.accept(within)) {
    ends = interval_ends();
  } else if (is_relation(tokens_.peek())) {
    const Token first = tokens_.take();
    fixed = first.kind == equal;
    (first.kind == at_most ? ends.upper : ends.lower) = constant_bound();
    const TokenKind other = first.kind == at_most ? at_least : at_most;
    const bool has_comma = tokens_.at(comma);
    if (!fixed && tokens_.peek(has_comma ? 1 : 0).kind == other) {
      if (!has_comma || other == at_least) {
        context_.findings.tolerate({first.offset, "two bounds are written '>= a, <= b'", "write them so"});
      }
      tokens_.accept(comma);
      tokens_.take();
      (other == at_most ? ends.upper : ends.lower) = constant_bound();
    }
  } else {
    return;
  }
  if (fixed && variables.size() > 1 && ends.lower && has_unknown(*ends.lower)) {
    context_.findings.warn({ends.lower->offset, "this is one unknown value, so all these variables are equal",
                            "write '<i>' to let each lie in the interval"});
  }
  label_ = {};
  for (const Value* variable : variables) {
    bound(*variable, address_of(ends.lower), address_of(fixed ? ends.lower : ends.upper), true);
  }
}

void ConstraintParser::check_variable_type(const Value& body) {
  if (!body.variable) context_.findings.tolerate({body.offset, "this constraint has no variable", "remove it"});
}

void ConstraintParser::relate(const Value& left, const Token& relation, const Value& right) {
  const auto bound_by = [&](const Value& body, const Value& end, bool end_is_left) {
    const bool is_upper = (relation.kind == at_most) != end_is_left;
    bound(body, relation.kind == equal || !is_upper ? &end : nullptr,
          relation.kind == equal || is_upper ? &end : nullptr);
  };
  if (!right.variable && (left.variable || !left.shape().is_scalar())) return bound_by(left, right, false);
  if (!left.variable) return bound_by(right, left, true);
  Value difference{Tensor(common_shape(context_, left, right, "compare", relation.offset)), left.offset, true};
  for (std::size_t k = 0; k < difference.shape().size(); ++k) {
    difference.tensor.entries[k] = left.tensor.spread(k) - right.tensor.spread(k);
  }
  bound_by(difference, {Tensor(Expression(0)), right.offset}, false);
}

void ConstraintParser::bound(const Value& body, const Value* lower, const Value* upper, bool declared) {
  const Shape& shape = body.shape();
  for (const Value* end : {lower, upper}) {
    if (end == nullptr || end->shape().is_scalar() || end->shape() == shape) continue;
    throw Mistake{end->offset, "cannot compare " + shape.description() + " and " + end->shape().description(),
                  end->shape().fits(shape) ? "transpose one with '" : "give a scalar, or one value for each entry"};
  }
  if (lower != nullptr && upper != nullptr && lower->shape() != upper->shape()) {
    context_.findings.tolerate(
        {upper->offset, "one bound is a scalar and the other is not", "give both the same size"});
  }
  if (lower != nullptr && lower == upper && lower->shape() != shape && has_unknown(*lower)) {
    context_.findings.warn({lower->offset, "this is one unknown value, so all entries are equal",
                            "write '<i>' to let each entry lie in the interval"});
  }
  context_.spend(shape.size(), body.offset);
  constraints_ += declared ? 0 : shape.size();
  context_.findings.check_limit(constraints_, most::entries, body.offset, "constraints");
  Graph& graph = *context_.model.graph;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    Condition condition{
        .body = body.tensor.entries[k].node_in(graph), .declared = declared, .name = std::string(label_)};
    if (lower != nullptr) condition.lower = lower->tensor.spread(k).node_in(graph);
    if (upper != nullptr) condition.upper = upper->tensor.spread(k).node_in(graph);
    if (!label_.empty() && !shape.is_scalar()) condition.name += '[' + std::to_string(k + 1) + ']';
    conditions_.push_back(std::move(condition));
  }
}

}  // namespace enclose::parser::smpl
