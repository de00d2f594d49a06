#include "parser/nl/tree_reader.hpp"

#include <algorithm>
#include <stdexcept>

#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::nl {
namespace {

constexpr int plus_code = 0;
constexpr int minus_code = 1;
constexpr int times_code = 2;
constexpr int negation_code = 16;
constexpr int sum_code = 54;

}  // namespace

void TreeReader::add_to(SumChain& total) {
  open(Pending::Kind::sum, nullptr, 1);
  signs_.push_back(false);
  while (pending_.size() > 1 || pending_.back().missing > 0) {
    pending_.back().missing > 0 ? read_node() : supply(close());
    if (model_.graph->size() > most::graph_nodes || pending_.size() + operands_.size() > most::graph_nodes) {
      input_.fail("the model has more than " + std::to_string(most::graph_nodes) +
                  " subexpressions, which is the limit");
    }
  }
  add_terms(total, 0);
  operands_.clear();
  pending_.clear();
}

Expression TreeReader::expression() {
  SumChain total(model_.graph);
  add_to(total);
  return total.result();
}

const Expression& TreeReader::variable() {
  last_variable_ = input_.index(variables_.size(), "variable");
  const std::optional<Expression>& value = variables_[last_variable_];
  if (!value) input_.fail("this defined variable is used before its definition");
  return *value;
}

void TreeReader::read_node() {
  const char letter = input_.letter();
  if (letter == 'o') return open_operator(input_.integer());
  if (letter == 'h') input_.fail("strings are not supported");
  if (letter == 'f') input_.fail("calls of imported functions are not supported");
  supply(letter == 'v' ? variable() : Expression(constant(letter)));
  if (letter == 'v') variables_in_trees_ = std::max(variables_in_trees_, last_variable_ + 1);
  input_.end_record();
}

double TreeReader::constant(char letter) {
  if (letter == 's') return input_.short_integer();
  if (letter == 'l') return input_.long_integer();
  if (letter != 'n') input_.fail("expected an expression, found " + describe_letter(letter), "write the file again");
  return input_.finite_real();
}

void TreeReader::open_operator(int code) {
  if (code == piecewise_linear_code) return open_piecewise_linear();
  const Operator* rule = operator_with_code(code);
  if (rule == nullptr) input_.fail("the operator o" + std::to_string(code) + " is unknown");
  if (rule->apply == nullptr) input_.fail("the operator " + in_quotes(rule->name) + " is not supported");
  input_.end_record();
  auto count = static_cast<std::size_t>(rule->arity);
  if (rule->arity == Operator::listed) {
    count = input_.count();
    input_.end_record();
  }
  if (code == plus_code || code == minus_code || code == negation_code || code == sum_code) {
    open_sum(code, count);
  } else if (code == times_code && pending_.back().kind == Pending::Kind::product) {
    ++pending_.back().missing;
  } else {
    open(code == times_code ? Pending::Kind::product : Pending::Kind::other, rule, count);
  }
}

void TreeReader::open_sum(int code, std::size_t count) {
  bool subtracted = false;
  if (pending_.back().kind == Pending::Kind::sum) {
    subtracted = signs_.back();
    signs_.pop_back();
    pending_.back().missing = pending_.back().missing - 1 + count;
  } else {
    open(Pending::Kind::sum, nullptr, count);
  }
  // Each pending sum may have one term that is already begun.
  if (signs_.size() + count > input_.remaining() + pending_.size())
    input_.fail_truncated("the file ends before the terms of a sum");
  signs_.insert(signs_.end(), count, subtracted);
  if (code == minus_code || code == negation_code) signs_[signs_.size() - count] = !subtracted;
}

void TreeReader::open_piecewise_linear() {
  input_.end_record();
  const std::size_t pieces = input_.count();
  if (pieces == 0) input_.fail("a piecewise-linear term needs a slope");
  input_.end_record();
  open(Pending::Kind::piecewise_linear, nullptr, 1);
  std::vector<double> breakpoints;
  for (std::size_t k = 0; k < 2 * pieces - 1; ++k) {
    (k % 2 == 0 ? numbers_ : breakpoints).push_back(constant(input_.letter()));
    input_.end_record();
  }
  if (!std::ranges::is_sorted(breakpoints)) input_.fail("the breakpoints of a piecewise-linear term must ascend");
  numbers_.insert(numbers_.end(), breakpoints.begin(), breakpoints.end());
}

void TreeReader::open(Pending::Kind kind, const Operator* rule, std::size_t count) {
  pending_.push_back({kind, rule, count, operands_.size(), numbers_.size()});
}

void TreeReader::supply(Expression operand) {
  const bool is_term = pending_.back().kind == Pending::Kind::sum;
  operands_.push_back({std::move(operand), is_term && signs_.back()});
  if (is_term) signs_.pop_back();
  --pending_.back().missing;
}

void TreeReader::add_terms(SumChain& total, std::size_t first_operand) {
  for (const Operand& term : std::span(operands_).subspan(first_operand))
    total.add(term.value, term.subtracted ? -1 : 1);
}

Expression TreeReader::close() {
  const Pending done = pending_.back();
  pending_.pop_back();
  const std::span<const Operand> operands = std::span(operands_).subspan(done.first_operand);
  Expression result;
  if (done.kind == Pending::Kind::sum) {
    SumChain total(model_.graph);
    add_terms(total, done.first_operand);
    result = total.result();
  } else if (done.kind == Pending::Kind::product) {
    ProductChain product(model_.graph);
    for (const Operand& factor : operands) product.multiply(factor.value);
    result = product.result();
  } else if (done.kind == Pending::Kind::piecewise_linear) {
    const std::span<const double> numbers = std::span(numbers_).subspan(done.first_number);
    const std::size_t pieces = (numbers.size() + 1) / 2;
    result = piecewise_linear(numbers.first(pieces), numbers.subspan(pieces), operands[0].value);
    numbers_.resize(done.first_number);
  } else {
    result = apply(*done.rule, operands);
  }
  operands_.resize(done.first_operand);
  return result;
}

Expression TreeReader::apply(const Operator& rule, std::span<const Operand> operands) const {
  std::vector<Expression> values;
  values.reserve(operands.size());
  for (const Operand& operand : operands) values.push_back(operand.value);
  try {
    return rule.apply(values);
  } catch (const std::invalid_argument& problem) {
    input_.fail("the operator " + in_quotes(rule.name) + ' ' + problem.what());
  }
}

}  // namespace enclose::parser::nl
