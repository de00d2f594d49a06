#include "model/expression.hpp"

#include <catch2/catch.hpp>
#include <numbers>

#include "interval/functions.hpp"
#include "model/evaluator.hpp"
#include "model/problem.hpp"
#include "tests/model/sampling.hpp"

namespace enclose {
namespace {

struct Plane {
  /// Empty where the expression is undefined.
  [[nodiscard]] Interval at(const Expression& expression, Interval a, Interval b = 0.0) const {
    const NodeId root = expression.node_in(*model.graph);
    const Tape tape(*model.graph, {&root, 1}, 2);
    const RoundUpward upward;
    Evaluator<Interval> evaluator(tape);
    evaluator.evaluate(Box{a, b});
    return evaluator.value(0);
  }
  [[nodiscard]] bool same(const Expression& a, const Expression& b) const {
    return a.node_in(*model.graph) == b.node_in(*model.graph);
  }

  Model model;
  Expression x = model.add_variable("x");
  Expression y = model.add_variable("y");
};

/// An expression together with its value at one point, computed step by step with no rewriting.
struct Tracked {
  Expression expression;
  Interval value;
};

Tracked random_step(test::Sampler& sampler, const Tracked& a, const Tracked& b, const Tracked& c) {
  const int n = static_cast<int>(sampler.index(7)) - 3;
  const auto is_zero_in = [](Interval x) { return element::is_zero.interval.value(x, {}); };
  switch (sampler.index(12)) {
    case 0:
      return {a.expression + b.expression, a.value + b.value};
    case 1:
      return {a.expression - b.expression, a.value - b.value};
    case 2:
      return {a.expression * b.expression, a.value * b.value};
    case 3:
      return {a.expression / b.expression, a.value / b.value};
    case 4:
      return {n * a.expression, n * a.value};
    case 5:
      return {pow(a.expression, n), integer_power(a.value, n)};
    case 6:
      return {pow(a.expression, b.expression), general_power(a.value, b.value)};
    case 7:
      return {log(a.expression), log(a.value)};
    case 8:
      return {sqrt(a.expression), sqrt(a.value)};
    case 9:
      return {max(a.expression, abs(b.expression)), max(a.value, abs(b.value))};
    case 10:
      return {product({a.expression, b.expression, c.expression}), a.value * b.value * c.value};
    default: {
      const Interval is_false = is_zero_in(a.value);
      return {if_then_else(a.expression, b.expression, c.expression),
              hull(is_false.contains(0.0) ? b.value : Interval::empty(),
                   is_false.contains(1.0) ? c.value : Interval::empty())};
    }
  }
}

TEST_CASE("rewriting keeps the value and the domain of random expressions") {
  test::Sampler sampler;
  const RoundUpward upward;
  int undefined = 0;
  for (int round = 0; round < 1500; ++round) {
    const Plane plane;
    const double a = static_cast<double>(sampler.index(5)) - 2;
    const double b = 0.5 * static_cast<double>(sampler.index(4));
    std::vector<Tracked> pool{{plane.x, a}, {plane.y, b}, {0, 0.0}, {2, 2.0}};
    for (int depth = 0; depth < 8; ++depth) {
      const auto pick = [&] { return pool[sampler.index(pool.size())]; };
      const std::array operands{pick(), pick(), pick()};
      const Tracked next = random_step(sampler, operands[0], operands[1], operands[2]);
      const Interval found = plane.at(next.expression, a, b);
      CAPTURE(round, depth);
      REQUIRE((next.value.is_empty() ? found.is_empty() : overlap(found, next.value) || !next.value.is_point()));
      if (!found.is_empty()) REQUIRE(overlap(found, next.value));
      undefined += next.value.is_empty() ? 1 : 0;
      // Only an exact operand decides whether the next step is defined.
      if (next.value.is_empty() || (next.value.is_point() && found.is_point())) pool.push_back(next);
    }
  }
  CHECK(undefined > 1000);
}

TEST_CASE_METHOD(Plane, "a cancellation does not widen the domain") {
  const std::vector<Expression> undefined_at_zero{0 * log(x),
                                                  1 / (1 / x),
                                                  x / x,
                                                  x * pow(x, -1),
                                                  pow(log(x), 0),
                                                  log(x) - log(x),
                                                  0 / x,
                                                  pow(1, log(x)),
                                                  y / (0 * x),
                                                  pow(pow(x, -2), -3),
                                                  min(log(x), log(x)),
                                                  exp(log(x)) * 0.0,
                                                  x / 0,
                                                  is_less(1 / x, 1),
                                                  if_then_else(log(x), y, y)};
  for (std::size_t k = 0; k < undefined_at_zero.size(); ++k) {
    CAPTURE(k);
    CHECK(at(undefined_at_zero[k], 0.0, 1.0).is_empty());
  }
  CHECK(at(square(sqrt(x)), -1.0).is_empty());
  CHECK(at(sqrt(square(x)), -3.0) == Interval(3));
  CHECK(at(pow(x, 0), 0.0) == Interval(1));
  CHECK(at(1 / (1 / x), 4.0) == Interval(4));
  CHECK(at(pow(x, y), -2.0, 3.0).contains(-8.0));
  CHECK(at(pow(x, decimal("0.2")), -32.0).is_empty());
}

TEST_CASE_METHOD(Plane, "what is the same everywhere becomes one node") {
  CHECK(same(x + y, y + x));
  CHECK(same(x * y, y * x));
  CHECK(same(x * x, square(x)));
  CHECK(same((2 * x) * (y / 2), x * y));
  CHECK(same(sin(x) - sin(x), 0));
  CHECK(same(decimal("0.1") * x + decimal("0.2") * x, decimal("0.3") * x));
  CHECK_FALSE(same(0.1 * x, decimal("0.1") * x));
}

TEST_CASE_METHOD(Plane, "constants are folded only where they are defined") {
  CHECK(log10(Expression(1000)).constant().value().is(3));
  CHECK(log2(Expression(0.125)).constant().value().is(-3));
  CHECK(floor(Expression(decimal("0.3")) / decimal("0.1")).constant().value().is(3));
  CHECK(pow(Expression(0), 0).constant().value().is(1));
  for (const Expression& undefined : {log(Expression(0)), Expression(1) / 0, pow(Expression(-8), decimal("0.5"))}) {
    CHECK_FALSE(undefined.constant());
    CHECK(at(undefined + x, 1.0).is_empty());
    CHECK(at(if_then_else(is_less(x, 0), undefined, x), 1.0) == Interval(1));
  }
}

TEST_CASE_METHOD(Plane, "functions that are built from elements have their textbook values") {
  const std::vector<std::pair<Expression, double>> at_a_half_and_three{
      {cot(x), 1 / std::tan(0.5)},
      {sec(x), 1 / std::cos(0.5)},
      {csc(x), 1 / std::sin(0.5)},
      {acot(-y), std::numbers::pi - std::atan(1 / 3.0)},
      {asec(y), std::acos(1 / 3.0)},
      {acsc(y), std::asin(1 / 3.0)},
      {coth(x), 1 / std::tanh(0.5)},
      {sech(x), 1 / std::cosh(0.5)},
      {csch(x), 1 / std::sinh(0.5)},
      {acoth(y), std::log(2.0) / 2},
      {asech(x), std::acosh(2.0)},
      {acsch(x), std::asinh(2.0)},
      {exp2(y), 8},
      {exp10(y), 1000},
      {log2(x), -1},
      {log10(y), std::log10(3.0)},
      {frac(-x - y), -0.5},
      {atan2(x, -y), std::atan2(0.5, -3)},
      {is_less(x, x) + 2 * is_at_most(x, x) + 4 * is_equal(x, y) + 8 * is_less(x, y), 10},
      {logical_and(x, y) + 2 * logical_and(x, y - 3) + 4 * logical_or(x, y - 3) + 8 * logical_not(x), 5}};
  for (const auto& [expression, expected] : at_a_half_and_three) {
    CAPTURE(expected);
    CHECK(test::is_near(at(expression, 0.5, 3.0).lower(), expected, 1e-12));
    CHECK(test::is_near(at(expression, 0.5, 3.0).upper(), expected, 1e-12));
  }
}

TEST_CASE_METHOD(Plane, "a constant side of a relation becomes its limit") {
  CHECK((x <= 2).limits.outer() == Interval(-infinity, 2));
  CHECK((Expression(2) <= x).limits.outer() == Interval(2, infinity));
  CHECK(same((Expression(2) > x).body, x));
  CHECK((Expression(2) > x).limits.inner() == Interval(-infinity, std::nextafter(2.0, 0.0)));
  CHECK((x == Expression(decimal("0.1"))).limits.is_equality());
  CHECK(same((x >= y).body, x - y));
  CHECK((x >= y).limits.outer() == Interval::nonnegative());
}

TEST_CASE_METHOD(Plane, "misuse of the model is refused") {
  const Plane other;
  CHECK_THROWS_AS(x + other.x, std::invalid_argument);
  CHECK_THROWS_AS(model.minimize(other.x), std::invalid_argument);
  CHECK_THROWS_AS(model.add_variable("z", Limits(0, 1, true)), std::invalid_argument);
  CHECK_THROWS_AS(model.fit_to({{1, 2}, {3}}, model.column(1), x * model.column(0)), std::invalid_argument);
  model.minimize(model.column(0) + x);
  CHECK_THROWS_AS(Problem(model), std::invalid_argument);
}

TEST_CASE_METHOD(Plane, "a fit minimizes the sum of squared residuals") {
  model.fit_to({{0, 1}, {1, 3}, {2, 7}}, model.column(1), x * model.column(0) + y);
  CHECK(model.goal == Goal::minimize);
  CHECK(model.fit.value().rows.size() == 3);
  CHECK(at(model.expression(model.objective), 2.0, 0.0) == Interval(1 + 1 + 9));
}

TEST_CASE_METHOD(Plane, "a problem minimizes, and rounds integer bounds inward") {
  const Expression n = model.add_variable(Variable{.name = "n", .limits = {0.5, 3.5}, .guess = 9});
  model.require_integer(n);
  model.require_integer(x + y);
  model.maximize(x + n);
  const std::size_t nodes = model.graph->size();
  const Problem problem(model);
  CHECK(model.graph->size() == nodes);
  CHECK(problem.domain[2] == Interval(1, 3));
  CHECK(problem.guess == std::vector<double>{0, 0, 3, 0});
  CHECK(problem.integer == std::vector<bool>{false, false, true, true});
  CHECK(model.variables.back().hidden);
  Evaluator<double> evaluator(problem.tape);
  evaluator.evaluate(std::vector<double>{1, 2, 3, 3});
  CHECK(evaluator.value(0) == 0);
  CHECK(evaluator.value(problem.objective()) == -4);
}

TEST_CASE_METHOD(Plane, "a long sum built term by term takes linear space and no recursion") {
  constexpr std::size_t count = 50'000;
  Expression total;
  for (std::size_t k = 1; k <= count; ++k) total += abs(x - static_cast<int>(k));
  std::size_t edges = 0;
  for (NodeId id = 0; id < model.graph->size(); ++id) edges += (*model.graph)[id].children.size();
  CHECK(edges <= 5 * count);
  CHECK(at(total, 0.0) == Interval(0.5 * count * (count + 1)));
}

}  // namespace
}  // namespace enclose
