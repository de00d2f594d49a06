#include <catch2/catch.hpp>

#include "bnb/relax/relaxation.hpp"

namespace enclose {
namespace {

/// The relaxation of a model over its whole domain.
struct Root {
  explicit Root(const Model& model, double cutoff = infinity, const std::vector<double>& anchor = {})
      : problem(model), propagator(problem), relaxation(problem) {
    if (!anchor.empty()) relaxation.set_anchor(anchor);
    REQUIRE(propagator.load(problem.domain, cutoff));
    outcome = relaxation.solve(propagator, nullptr);
  }

  [[nodiscard]] bool reaches(double value, double tolerance = 1e-11) const {
    UNSCOPED_INFO("bound less value: " << outcome.lower_bound - value);
    return outcome.lower_bound <= value && outcome.lower_bound >= value - tolerance;
  }

  RoundUpward upward;
  Problem problem;
  Propagator propagator;
  Relaxation relaxation;
  Relaxation::Outcome outcome;
};

Model two_variables(const Limits& limits, Expression& x, Expression& y, bool integer = false) {
  Model model;
  x = model.add_variable({"x", limits, integer});
  y = model.add_variable({"y", limits, integer});
  return model;
}

TEST_CASE("a linear model closes, with its point and multipliers") {
  Expression x, y;
  Model model = two_variables(GENERATE(Limits(), Limits::at_least(0), Limits(-1e9, 1e9)), x, y);
  model.add_constraint(x / 10 + y / 5 >= decimal("0.4"));
  model.add_constraint(y - x <= -1);
  model.add_constraint(x + y <= 100);
  model.minimize(4 * x + 5 * y);
  const Root root(model);
  CHECK(root.reaches(13));
  CHECK(root.relaxation.point()[0] == Approx(2));
  CHECK(root.relaxation.multipliers()[0] == Approx(-30));
  CHECK(root.relaxation.multipliers()[1] == Approx(1));
  CHECK(root.relaxation.multipliers()[2] == 0);
  CHECK(root.relaxation.scores()[0] == 0);
}

TEST_CASE("a product has McCormick's bound, and takes the blame") {
  Expression x, y;
  Model model = two_variables({0, 2}, x, y);
  const Expression z = model.add_variable("z", {0, 2});
  model.add_constraint(x + y + z <= 2);
  model.minimize(z - x * y);
  const Root root(model);
  CHECK(root.reaches(-2));
  CHECK(root.relaxation.scores()[0] > 0);
  CHECK(root.relaxation.scores()[2] == 0);
}

TEST_CASE("convex models close with tangents at the minimizer") {
  Expression x, y;
  SECTION("separable") {
    Model model = two_variables({0, 10}, x, y);
    model.minimize(exp(x - 1) - x + y - log(y));
    CHECK(Root(model, infinity, {1, 1}).reaches(1, 1e-7));
    CHECK(Root(model).reaches(1, 1e-2));
  }
  SECTION("a quadratic form") {
    Model model = two_variables(GENERATE(Limits(), Limits(-10, 10)), x, y);
    model.minimize(2 * x * x + 3 * x * y + 2 * y * y - 10 * x - 11 * y);
    CHECK(Root(model, infinity, {1, 2}).reaches(-16, 1e-7));
  }
}

TEST_CASE("a product of two factors in one variable is seen to be convex") {
  Model model;
  const Expression x = model.add_variable("x", {-100, 100});
  model.minimize((2 * x - 2) * (x - 3));
  CHECK(Root(model, infinity, {2}).reaches(-2, 1e-9));
}

TEST_CASE("an inequality is multiplied by a bound") {
  Expression x, y;
  Model model = two_variables({0, 1}, x, y);
  const Expression flow = model.add_variable("flow", {0, 10});
  model.add_constraint(x + y <= 1);
  model.minimize(flow - x * flow - y * flow);
  CHECK(Root(model).reaches(0));
}

TEST_CASE("products with sums are tied to the equality of their terms") {
  Expression x, y;
  Model model = two_variables({0, 1}, x, y);
  const Expression flow = model.add_variable("flow", {0, 10});
  model.add_constraint(x + y == 1);
  model.add_constraint(x * flow <= 9);
  model.minimize((2 * x + 3 * y) * flow + x * flow - 3 * flow);
  CHECK(Root(model).reaches(0));
}

TEST_CASE("odd powers and sines have their envelopes") {
  Model cubic;
  const Expression x = cubic.add_variable("x", {-1, 2});
  cubic.minimize(pow(x, 3) - 3 * x);
  CHECK(Root(cubic).reaches(-2, 1e-2));
  Model wave;
  const Expression t = wave.add_variable("t", {-4, 4});
  wave.minimize(sin(t) - t / 2);
  CHECK(Root(wave).reaches(-2.7568024953, 1e-3));
}

TEST_CASE("squares of integers lie above their secants") {
  Expression x, y;
  Model model = two_variables({-5, 5}, x, y, true);
  model.minimize(x * x - x + y * y - 3 * y);
  CHECK(Root(model).reaches(-2));
}

TEST_CASE("an equality is multiplied by a variable") {
  Expression x, y;
  Model model = two_variables({0, 1}, x, y);
  const Expression flow = model.add_variable("flow", {0, 10});
  model.add_constraint(x + y == 1);
  model.minimize(x * flow + y * flow - flow);
  CHECK(Root(model).reaches(0));
}

TEST_CASE("the error falls with the square of the width, down to narrow boxes") {
  for (const double radius : {1e-1, 1e-3, 1e-5, 1e-7, 1e-9}) {
    CAPTURE(radius);
    Expression x, y;
    Model model = two_variables({1 - radius, 1 + radius}, x, y);
    model.add_constraint(x * y >= 1);
    model.minimize(x + y + x / y + y / x);
    CHECK(Root(model).reaches(4, 8 * radius * radius + 1e-13));
  }
}

TEST_CASE("reduced costs, tightening and probes narrow what propagation cannot") {
  Expression x, y;
  Model model = two_variables({-10, 10}, x, y);
  model.add_constraint(abs(x + y) <= 1);
  model.add_constraint(abs(x - y) <= 1);
  SECTION("tightening") {
    Root root(model);
    REQUIRE(root.relaxation.tighten(root.propagator, 100'000));
    CHECK(Interval(-1.000001, 1.000001).contains(root.propagator.box()[0]));
  }
  SECTION("probes") {
    model.minimize(x);
    Root root(model);
    CHECK(root.relaxation.probe(1, {0.5, 1}, 10) == Approx(-0.5));
    CHECK(root.relaxation.probe(1, {1.5, 2}, 10) == infinity);
  }
  SECTION("reduced costs") {
    const Expression z = model.add_variable("z", {0, 1});
    model.minimize(x + z);
    CHECK(Root(model, -0.75).propagator.box()[2].upper() == Approx(0.25));
  }
}

TEST_CASE("a relaxation that is told to stop ends without a point, and its bound holds") {
  Expression x;
  Expression y;
  Model model = two_variables({0, 4}, x, y);
  model.add_constraint(x + 2 * y <= 6);
  model.add_constraint(2 * x + y <= 6);
  model.minimize(-x - y);
  Root root(model);
  REQUIRE(root.outcome.has_point);
  const Relaxation::Outcome stopped = Relaxation(root.problem, [] { return true; }).solve(root.propagator, nullptr);
  CHECK(!stopped.has_point);
  CHECK(stopped.lower_bound <= -4);
}

}  // namespace
}  // namespace enclose
