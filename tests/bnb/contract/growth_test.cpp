#include <catch2/catch.hpp>
#include <random>

#include "bnb/contract/growth_bound.hpp"
#include "bnb/solve.hpp"
#include "interval/functions.hpp"
#include "model/values.hpp"
#include "parser/read_model.hpp"

namespace enclose {
namespace {

double uniform(std::mt19937& random) { return static_cast<double>(random() % 10'000) / 10'000; }

Interval value_at(ScalePower power, double scale) { return power.factor * pow(Interval(scale), Interval(power.order)); }

TEST_CASE("operations on powers of the scale bound their results, from the least scale on") {
  const RoundUpward upward;
  std::mt19937 random(1);
  const auto draw = [&] {
    const double factor = std::exp2(60 * uniform(random) - 30);
    return ScalePower{factor, random() % 4 == 0 ? 1 : 3 * uniform(random)};
  };
  for (int trial = 0; trial < 2000; ++trial) {
    const ScalePower a = draw();
    const ScalePower b = draw();
    const double scale = std::exp2(least_scale_exponent + (trial % 2 == 0 ? 0 : 60 * uniform(random)));
    const Interval x = value_at(a, scale);
    const Interval y = value_at(b, scale);
    REQUIRE(value_at(a + b, scale).upper() >= (x + y).lower());
    REQUIRE(value_at(a * b, scale).upper() >= (x * y).lower());
    REQUIRE(value_at(larger(a, b), scale).upper() >= max(x, y).lower());
    REQUIRE(value_at(raised(a, 1 / Interval(3)), scale).upper() >= cbrt(x).lower());
    if (scale <= x.lower()) REQUIRE(scale <= largest_scale(a));
  }
}

Expression random_term(const std::vector<Expression>& x, std::mt19937& random) {
  const Expression& a = x[random() % x.size()];
  const Expression& b = x[random() % x.size()];
  const std::array terms{a,
                         a * b,
                         pow(a - b, 3),
                         a * (a + 3),
                         square(a) * b,
                         sqrt(abs(a)),
                         cbrt(a * b),
                         a * sin(b),
                         a / (2 + cos(b)),
                         log(1 + square(a)),
                         abs(a - 2 * b),
                         asinh(a),
                         exp(a / 1e9),
                         if_then_else(is_less(a, 0), sqrt(-a), b)};
  return terms.at(random() % terms.size());
}

TEST_CASE("the growth of free variables keeps a far solution at which all terms balance") {
  const RoundUpward upward;
  std::mt19937 random(2);
  int bounded = 0;
  int tight = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    Model model;
    std::vector<Expression> x;
    Box planted;
    for (const char* name : {"x", "y", "z"}) {
      x.push_back(model.add_variable(name));
      const double size = std::pow(10.0, 6.5 + 2 * uniform(random));
      planted.emplace_back(random() % 2 == 0 ? size : -size);
    }
    const auto value_of = [&](const Expression& formula) {
      return NodeValues(model, std::vector{formula.node_in(*model.graph)}).over(planted)[0];
    };
    for (const Expression& own : x) {
      std::vector<Expression> terms{pow(own, static_cast<int>(1 + random() % 4))};
      for (int k = 0; k < 2; ++k) terms.push_back(random_term(x, random));
      for (Expression& term : terms)
        term = term * ((random() % 2 == 0 ? 1 : -1) / std::max(1.0, value_of(term).magnitude()));
      const Interval value = value_of(sum(terms));
      model.add_constraint(sum(terms) <= value.upper());
      if (random() % 8 != 0) model.add_constraint(sum(terms) >= value.lower());
    }
    const Problem problem(model);
    Propagator propagator(problem);
    REQUIRE(propagator.load(problem.domain));
    const Box before(propagator.box().begin(), propagator.box().end());
    REQUIRE(GrowthBound(problem).contract(propagator));
    for (std::size_t k = 0; k < x.size(); ++k) {
      CAPTURE(trial, k);
      const Interval side = propagator.box()[k];
      REQUIRE(side.contains(planted[k]));
      bounded += side != before[k] ? 1 : 0;
      tight += side != before[k] && side.magnitude() < 10 * planted[k].magnitude() ? 1 : 0;
    }
  }
  CHECK(bounded > 200);
  // Bounds that were always far too wide would hide an error in their factors.
  CHECK(tight > 10);
}

Result solved(const std::string& text) {
  return solve(read_model_text("variables x; y; " + text, {.format = Format::minibex}),
               {.box_limit = 20'000, .threads = 1});
}

TEST_CASE("free variables that only together are bounded are searched to the end") {
  const Result product = solved("z; minimize x^4 + y^4 + z^4 - 4*x*y*z;");
  CHECK(product.status == Status::optimal);
  CHECK(product.objective.contains(-1.0));

  const Result kink = solved("minimize x^2 + y^2 - 4*abs(x + y);");
  CHECK(kink.status == Status::optimal);
  CHECK(kink.objective.contains(-8.0));

  // The resultant in x has no real root but 1, and y^3 - 2 y = 2 has one.
  const Result roots = solved("constraints x^3 - y + x*y = 1; y^3 + x - 2*x*y = 3; end");
  CHECK(roots.status == Status::complete);
  CHECK(roots.solutions.size() == 1);
}

TEST_CASE("a curve of solutions to infinity is not bounded by growth") {
  for (const char* equation : {"x^3 = y^2", "x^2 - y^2 = 1", "x = y + sin(x)", "x^3 - x*y = 0"}) {
    const Problem problem(
        read_model_text(std::string("variables x; y; constraints ") + equation + "; end", {.format = Format::minibex}));
    const RoundUpward upward;
    Propagator propagator(problem);
    REQUIRE(propagator.load(problem.domain));
    REQUIRE(GrowthBound(problem).contract(propagator));
    CAPTURE(equation);
    CHECK(propagator.box()[0].upper() == infinity);
    CHECK(propagator.box()[1].upper() == infinity);
  }
}

}  // namespace
}  // namespace enclose
