#include "parser/nl/operators.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

namespace enclose::parser::nl {
namespace {

template <Expression (*function)(const Expression&)>
Expression unary(Operands x) {
  return function(x[0]);
}

/// From the left, which serves two operands as well as a list.
template <Expression (*function)(const Expression&, const Expression&)>
Expression folded(Operands x) {
  if (x.empty()) throw std::invalid_argument("has no operands");
  Expression result = x[0];
  for (const Expression& next : x.subspan(1)) result = function(result, next);
  return result;
}

Expression truth(const Expression& x) { return logical_not(logical_not(x)); }
Expression total(Operands x) { return sum({x.begin(), x.end()}); }
Expression choice(Operands x) { return if_then_else(x[0], x[1], x[2]); }
Expression is_unequal(const Expression& x, const Expression& y) { return logical_not(is_equal(x, y)); }
Expression is_greater(const Expression& x, const Expression& y) { return is_less(y, x); }
Expression is_at_least(const Expression& x, const Expression& y) { return is_at_most(y, x); }

bool is_total(const Expression& x) { return !x.graph() || (*x.graph())[x.node_in(*x.graph())].total; }

// AMPL stops at the first operand that decides, so the second may be undefined, as in "x > 0 and log(x) < 1".
Expression both(const Expression& x, const Expression& y) {
  return is_total(y) ? logical_and(x, y) : if_then_else(x, truth(y), 0);
}
Expression either(const Expression& x, const Expression& y) {
  return is_total(y) ? logical_or(x, y) : if_then_else(x, 1, truth(y));
}

Expression count_true(Operands x) {
  std::vector<Expression> truths;
  for (const Expression& condition : x) truths.push_back(truth(condition));
  return sum(truths);
}

/// How many of the others equal the first.
Expression number_of(Operands x) {
  if (x.empty()) throw std::invalid_argument("has no operands");
  std::vector<Expression> matches;
  for (const Expression& other : x.subspan(1)) matches.push_back(is_equal(other, x[0]));
  return sum(matches);
}

Expression all_different(Operands x) {
  constexpr std::size_t most_operands = 500;
  if (x.size() > most_operands)
    throw std::invalid_argument("has more than " + std::to_string(most_operands) + " operands, which is the limit");
  std::vector<Expression> matches;
  for (std::size_t k = 0; k < x.size(); ++k) matches.push_back(number_of(x.subspan(k)));
  return is_equal(sum(matches), 0);
}

/// Rounds x[0] to x[1] decimal places.
template <Expression (*to_integer)(const Expression&)>
Expression to_places(Operands x) {
  const Expression scale = pow(10, trunc(x[1]));
  return to_integer(x[0] * scale) / scale;
}

constexpr int listed = Operator::listed;

constexpr auto table = std::to_array<Operator>({
    {0, "+", 2, total},
    {1, "-", 2, [](Operands x) { return x[0] - x[1]; }},
    {2, "*", 2, [](Operands x) { return x[0] * x[1]; }},
    {3, "/", 2, [](Operands x) { return x[0] / x[1]; }},
    {4, "mod", 2, [](Operands x) { return x[0] - x[1] * trunc(x[0] / x[1]); }},
    {5, "^", 2, folded<pow>},
    {6, "less", 2, [](Operands x) { return max(x[0] - x[1], 0); }},
    {11, "min", listed, folded<min>},
    {12, "max", listed, folded<max>},
    {13, "floor", 1, unary<floor>},
    {14, "ceil", 1, unary<ceil>},
    {15, "abs", 1, unary<abs>},
    {16, "-", 1, [](Operands x) { return -x[0]; }},
    {20, "or", 2, folded<either>},
    {21, "and", 2, folded<both>},
    {22, "<", 2, folded<is_less>},
    {23, "<=", 2, folded<is_at_most>},
    {24, "==", 2, folded<is_equal>},
    {28, ">=", 2, folded<is_at_least>},
    {29, ">", 2, folded<is_greater>},
    {30, "!=", 2, folded<is_unequal>},
    {34, "not", 1, unary<logical_not>},
    {35, "if", 3, choice},
    {37, "tanh", 1, unary<tanh>},
    {38, "tan", 1, unary<tan>},
    {39, "sqrt", 1, unary<sqrt>},
    {40, "sinh", 1, unary<sinh>},
    {41, "sin", 1, unary<sin>},
    {42, "log10", 1, unary<log10>},
    {43, "log", 1, unary<log>},
    {44, "exp", 1, unary<exp>},
    {45, "cosh", 1, unary<cosh>},
    {46, "cos", 1, unary<cos>},
    {47, "atanh", 1, unary<atanh>},
    {48, "atan2", 2, folded<atan2>},
    {49, "atan", 1, unary<atan>},
    {50, "asinh", 1, unary<asinh>},
    {51, "asin", 1, unary<asin>},
    {52, "acosh", 1, unary<acosh>},
    {53, "acos", 1, unary<acos>},
    {54, "sum", listed, total},
    {55, "div", 2, [](Operands x) { return trunc(x[0] / x[1]); }},
    {56, "precision", 2, nullptr},
    {57, "round", 2, to_places<round>},
    {58, "trunc", 2, to_places<trunc>},
    {59, "count", listed, count_true},
    {60, "numberof", listed, number_of},
    {61, "numberof on strings", listed, nullptr},
    // These compare a number with a count.
    {62, "atleast", 2, folded<is_at_most>},
    {63, "atmost", 2, folded<is_at_least>},
    {66, "exactly", 2, folded<is_equal>},
    {67, "not atleast", 2, folded<is_greater>},
    {68, "not atmost", 2, folded<is_less>},
    {69, "not exactly", 2, folded<is_unequal>},
    {65, "if on strings", 3, nullptr},
    {70, "forall", listed, [](Operands x) { return x.empty() ? Expression(1) : truth(folded<both>(x)); }},
    {71, "exists", listed, [](Operands x) { return x.empty() ? Expression(0) : truth(folded<either>(x)); }},
    {72, "==>", 3, choice},
    {73, "<==>", 2, [](Operands x) { return is_equal(truth(x[0]), truth(x[1])); }},
    {74, "alldiff", listed, all_different},
    {75, "not alldiff", listed, [](Operands x) { return logical_not(all_different(x)); }},
    {76, "^", 2, folded<pow>},
    {77, "^2", 1, unary<square>},
    {78, "^", 2, folded<pow>},
});

}  // namespace

const Operator* operator_with_code(int code) {
  const auto* found = std::ranges::find(table, code, &Operator::code);
  return found == table.end() ? nullptr : found;
}

Expression piecewise_linear(std::span<const double> slopes, std::span<const double> breakpoints, const Expression& x) {
  // Each breakpoint adds its change of slope to its right; the constant makes that 0 at 0.
  std::vector<Expression> terms{slopes[0] * x};
  for (std::size_t k = 0; k < breakpoints.size(); ++k) {
    const Expression change = Number(slopes[k + 1]) - Number(slopes[k]);
    terms.push_back(change * max(x - breakpoints[k], 0));
    terms.push_back(change * std::min(breakpoints[k], 0.0));
  }
  return sum(terms);
}

}  // namespace enclose::parser::nl
