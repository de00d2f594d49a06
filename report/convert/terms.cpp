#include "report/convert/terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "model/function.hpp"
#include "report/convert/convert.hpp"

namespace enclose::conversion {
namespace {

constexpr auto common_functions = std::to_array<std::string_view>(
    {"exp", "log",  "abs",  "min",  "max",  "floor", "ceil", "atan2", "sin",   "cos",
     "tan", "asin", "acos", "atan", "sinh", "cosh",  "tanh", "asinh", "acosh", "atanh"});

}  // namespace

TermId Terms::add(Term term) {
  bool is_number = !term.operands.empty();
  std::size_t size = 1;
  for (const TermId operand : term.operands) {
    term.total = term.total && terms_[operand].total;
    is_number = is_number && terms_[operand].number_size > 0;
    size += terms_[operand].number_size;
  }
  if (is_number) term.number_size = size;
  terms_.push_back(std::move(term));
  return static_cast<TermId>(terms_.size() - 1);
}

std::optional<TermId> Terms::known(NodeId node) const {
  const auto found = images_.find(node);
  return found == images_.end() ? std::nullopt : std::optional(found->second);
}

TermId Terms::of(NodeId root) {
  std::vector<NodeId> waiting{root};
  while (!waiting.empty()) {
    const NodeId id = waiting.back();
    const Node& node = (*graph_)[id];
    const std::size_t before = waiting.size();
    if (!images_.contains(id)) {
      for (auto child = node.children.rbegin(); child != node.children.rend(); ++child) {
        if (!images_.contains(*child)) waiting.push_back(*child);
      }
      if (waiting.size() > before) continue;
      const TermId term = images_[id] = lowered(node);
      if (node.op != Op::constant) {
        terms_[term].total = node.total;
        terms_[term].number_size = 0;
      }
    }
    waiting.pop_back();
  }
  return images_.at(root);
}

TermId Terms::of(const std::vector<WeightedNode>& pieces, const Number& offset) {
  std::vector<TermId> operands;
  operands.reserve(pieces.size() + 1);
  for (const WeightedNode& piece : pieces) operands.push_back(weighted(piece.weight, piece.node));
  if (!offset.is(0) || operands.empty()) operands.push_back(number(offset));
  // 1 - x reads better than -x + 1.
  if (operands.size() == 2 && terms_[operands[0]].form == Form::negation &&
      terms_[operands[1]].form != Form::negation) {
    std::swap(operands[0], operands[1]);
  }
  return operands.size() == 1 ? operands[0] : operation(Form::sum, std::move(operands));
}

TermId Terms::weighted(const Number& weight, NodeId node) {
  const TermId x = of(node);
  if (weight.is(1)) return x;
  if (weight.is(-1)) return negation(x);
  if (const Term& term = terms_[x]; term.form == Form::quotient && terms_[term.operands[0]].text == "1") {
    const TermId divisor = term.operands[1];
    const TermId dividend = number(weight);
    const bool is_negative = terms_[dividend].form == Form::negation;
    const TermId result = add(
        {.form = Form::quotient, .operands = {is_negative ? negation(dividend) : dividend, divisor}, .total = false});
    return is_negative ? negation(result) : result;
  }
  return product({number(weight), x});
}

TermId Terms::negation(TermId x) {
  return terms_[x].form == Form::negation ? terms_[x].operands[0] : operation(Form::negation, {x});
}

TermId Terms::function(std::string_view name, std::vector<TermId> operands) {
  return add({Form::function, std::move(operands), std::string(name)});
}

TermId Terms::product(std::vector<TermId> factors) {
  bool is_negative = false;
  for (TermId& factor : factors) {
    if (terms_[factor].form != Form::negation) continue;
    factor = negation(factor);
    is_negative = !is_negative;
  }
  const TermId result = operation(Form::product, std::move(factors));
  return is_negative ? negation(result) : result;
}

TermId Terms::choice(Form test, TermId tested, TermId passed, TermId failed) {
  if (test == Form::if_positive || !vocabulary_.has_one_test) return operation(test, {tested, passed, failed});
  const TermId opposite = test == Form::if_zero ? function("abs", {tested}) : negation(tested);
  return operation(Form::if_positive, {opposite, failed, passed});
}

TermId Terms::conditional(const Node& node) {
  const TermId condition = of(node.children[0]);
  const TermId passed = of(node.children[1]);
  const TermId failed = of(node.children[2]);
  // A condition that is itself a choice between 1 and 0 lends its test.
  if (const Term test = terms_[condition]; is_choice(test.form)) {
    const std::string values = terms_[test.operands[1]].text + ',' + terms_[test.operands[2]].text;
    if (values == "1,0") return operation(test.form, {test.operands[0], passed, failed});
    if (values == "0,1") return operation(test.form, {test.operands[0], failed, passed});
  }
  return operation(Form::if_positive, {condition, passed, failed});
}

/// Requires: the children are lowered.
TermId Terms::lowered(const Node& node) {
  std::vector<TermId> operands;
  std::vector<WeightedNode> pieces;
  for (std::size_t k = 0; k < node.children.size(); ++k) {
    operands.push_back(images_.at(node.children[k]));
    if (node.op == Op::sum) pieces.push_back({node.weights[k], node.children[k]});
  }
  switch (node.op) {
    case Op::constant:
      return number(node.number);
    case Op::variable:
      return add({.form = Form::variable, .index = node.index});
    case Op::sum:
      return of(pieces, node.number);
    case Op::product:
      return product(std::move(operands));
    case Op::quotient:
      return operation(Form::quotient, std::move(operands));
    case Op::unary:
      return element(node.unary->name, operands[0], number(node.number));
    case Op::binary:
      return element(node.binary->name, operands[0], operands[1]);
    case Op::conditional:
      return conditional(node);
    case Op::call:
      throw ConversionError(fmt::format("{} is a blackbox or a subproblem, which has no formula to write in {}",
                                        node.function->name(), warnings_->language()));
    case Op::column:
      break;
  }
  throw ConversionError("a column of a table is used outside its fit");
}

/// `second` is the parameter of an element of one argument.
TermId Terms::element(std::string_view name, TermId x, TermId second) {
  if (name == "integer_power" && terms_[second].form == Form::negation) {
    const TermId exponent = negation(second);
    const TermId divisor = terms_[exponent].text == "1" ? x : operation(Form::power, {x, exponent});
    return operation(Form::quotient, {number(1), divisor});
  }
  if (name == "real_power" && terms_[second].text == "0.5") return function("sqrt", {x});
  if (name == "power" || name == "integer_power" || name == "real_power") return operation(Form::power, {x, second});
  const UnaryRules* unary = element::named(element::all_unary, name);
  const BinaryRules* binary = element::named(element::all_binary, name);
  if (std::ranges::count(common_functions, name) + std::ranges::count(vocabulary_.extra_functions, name) > 0) {
    return binary != nullptr ? function(name, {x, second}) : function(name, {x});
  }
  std::string_view formula;
  if (unary != nullptr) formula = unary->spelling.equivalent;
  if (binary != nullptr) formula = binary->spelling.equivalent;
  if (const std::optional<TermId> term = read_equivalent(formula, x, second)) return *term;
  throw ConversionError(fmt::format("the function {} cannot be written in {}", name, warnings_->language()));
}

}  // namespace enclose::conversion
