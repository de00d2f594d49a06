#include <catch2/catch.hpp>

#include "bnb/contract/first_order.hpp"
#include "bnb/contract/growth_bound.hpp"
#include "bnb/contract/second_order.hpp"
#include "bnb/search/incumbent.hpp"
#include "bnb/search/split.hpp"
#include "interval/boxes.hpp"

namespace enclose {
namespace {

TEST_CASE("the leading power bounds a free variable, and keeps the roots of a cubic") {
  const RoundUpward upward;
  for (const double root : {-3e7, -2.0, 0.5, 40.0, 1e9}) {
    Model model;
    const Expression x = model.add_variable("x");
    const Expression a = model.add_variable("a", {root - 1, root + 2});
    model.add_constraint(pow(x, 3) - a * square(x) + x * sin(a) - a * sin(a) == 0);
    const Problem problem(model);
    Propagator propagator(problem);
    REQUIRE(propagator.load(problem.domain));
    REQUIRE(!propagator.box()[0].is_bounded());
    REQUIRE(GrowthBound(problem).contract(propagator));
    CHECK(propagator.box()[0].is_bounded());
    CHECK(propagator.box()[0].contains(Interval(root - 1, root + 2)));
  }
}

TEST_CASE("propagation passes bounds through a shared subexpression and a decided conditional") {
  Model model;
  const Expression x = model.add_variable("x");
  const Expression y = model.add_variable("y");
  const Expression z = model.add_variable("z");
  model.add_constraint(x * y == 4);
  model.add_constraint(if_then_else(is_less(x * y, 0), log(-z), z - x * y) == 1);
  const Problem problem(model);
  const RoundUpward upward;
  Box box = problem.domain;
  REQUIRE(Propagator(problem).contract(box));
  CHECK(box[2] == Interval(5));
}

TEST_CASE("the error of the second-order bound is of third order") {
  Model model;
  const Expression x = model.add_variable("x");
  const Expression y = model.add_variable("y");
  model.add_constraint(exp(x) + exp(y) == 2);
  model.minimize(-x - y + x * y / 4);
  const Problem problem(model);
  const HessianPattern pattern = HessianPattern::of(problem.tape).value();
  const RoundUpward upward;
  for (const double size : {1e-1, 1e-2, 1e-3}) {
    Propagator propagator(problem);
    REQUIRE(propagator.load(Box{size * Interval(-1, 2), size * Interval(-2, 1.5)}));
    std::vector<double> multipliers{1};
    const double lower =
        SecondOrderBound(problem, pattern).bound(propagator, midpoint_of(propagator.box()), multipliers);
    CHECK(lower <= 0);
    CHECK(lower >= -10 * size * size * size);
  }
}

TEST_CASE("monotonicity moves a variable to its bound, but not past an active constraint or the edge of a domain") {
  Model model;
  const Expression x = model.add_variable("x", {0, 4});
  const Expression y = model.add_variable("y", {0, 4});
  const RoundUpward upward;
  const auto contracted = [&](Box box) {
    const Problem problem(model);
    return FirstOrderTests(problem).contract(box, infinity) < infinity ? box : Box();
  };
  model.minimize(exp(x) - y);
  CHECK(contracted({{0, 1}, {3, 4}}) == Box{0.0, 4.0});
  CHECK(contracted({{1, 2}, {3, 4}}).empty());
  model.minimize(sqrt(x - 1) + x - y);
  CHECK(contracted({{1, 2}, {3, 4}}).at(0).contains(1.0));
  model.minimize(exp(x) - y);
  model.add_constraint(x * y >= 4);
  CHECK(contracted({{1, 2}, {3, 4}}) == Box{{1, 2}, 4.0});
}

TEST_CASE("a split covers its range with two smaller parts") {
  const RoundUpward upward;
  for (const Interval range :
       {Interval(0, 1), Interval::entire(), Interval(3, infinity), Interval(-1e300, -1e-300), Interval(-infinity, 2)}) {
    const auto [lower, upper] = split_at(range, split_point(range), false).value();
    CHECK(hull(lower, upper) == range);
    CHECK(lower.upper() == upper.lower());
    CHECK(!(lower == range || upper == range));
  }
  CHECK(split_at({2, 3}, 3, true) == std::pair(Interval(2), Interval(3)));
  CHECK(!split_at({1, 1 + 0x1p-52}, 1, false));
}

}  // namespace
}  // namespace enclose
