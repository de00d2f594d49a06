#include <catch2/catch.hpp>

#include "bnb/fit/residual_bound.hpp"
#include "bnb/fit/row_propagator.hpp"
#include "model/values.hpp"
#include "tests/support/random_model.hpp"

namespace enclose::fit {
namespace {

double uniform(std::mt19937& random, double lower, double upper) {
  return lower + (upper - lower) * static_cast<double>(random() % 4096) / 4096;
}

/// A fit of a, b, s and t whose data lie near the model at `point`. Its shape is one of the kinds that are told apart.
Model random_fit(std::mt19937& random, const Box& point) {
  Model model;
  const Expression a = model.add_variable("a");
  const Expression b = model.add_variable("b");
  const Expression s = model.add_variable("s");
  const Expression t = model.add_variable("t");
  const Expression x = model.column(0);
  const auto formula = [&] {
    return test::random_formula(random, {s * x, t + x, s, t, x}, 1 + static_cast<int>(random() % 2));
  };
  const Expression f = formula();
  const Expression g = formula();
  const std::array shapes = {a * f + b * g,
                             a * f + g,
                             (a + f * x) / (1 + b * x),
                             (a + s * x) / (1 + b * x + t * x * x),
                             1 - x / (a * f + b * g),
                             if_then_else(is_less(x, 1), a * f, b / (x + g)),
                             a * exp(s * x) + b * exp(t * x),
                             a * f * f / g + b * pow(x + 3, t)};
  const Expression& predicted = shapes[random() % shapes.size()];
  const double noise = std::exp2(-uniform(random, 0, 20));
  std::vector<std::vector<Number>> rows;
  for (std::size_t tries = 5 + random() % 30; tries > 0; --tries) {
    const Number abscissa = uniform(random, -1, 3);
    NodeValues exact(model, std::array{model.at_row(predicted, {abscissa}).node_in(*model.graph)});
    const Interval value = exact.over(point)[0];
    if (exact.certainly_defined(0) && value.magnitude() < 1e6)
      rows.push_back({abscissa, value.midpoint() + noise * uniform(random, -1, 1)});
  }
  if (!rows.empty()) model.fit_to(rows, model.column(1), predicted);
  return model;
}

/// The point may lie at an end of a side, and a side may be unbounded.
Box box_around(std::mt19937& random, const Box& point) {
  const double size = std::exp2(-uniform(random, -2, 12));
  const auto reach = [&](std::size_t variable) {
    if (random() % 5 == 0) return 0.0;
    if (random() % (variable < 2 ? 4 : 40) == 0) return random() % 2 == 0 ? infinity : 1e4;
    return size * uniform(random, 0, 1);
  };
  Box box;
  for (std::size_t variable = 0; variable < point.size(); ++variable) {
    const double below = reach(variable);
    box.push_back(point[variable] + Interval(-below, reach(variable)));
  }
  return box;
}

TEST_CASE("no step loses a point whose sum of squares is at most the ceiling") {
  const RoundUpward upward;
  std::mt19937 random(GENERATE(1, 2, 3));
  int trials = 0;
  int sharp = 0;
  for (int round = 0; round < 100; ++round) {
    Box planted;
    for (int k = 0; k < 4; ++k) planted.emplace_back(uniform(random, -2, 2));
    const Model model = random_fit(random, planted);
    const std::optional<SeparatedFit> fit = model.fit ? separate(table_of(model).value(), 4) : std::nullopt;
    if (!fit) continue;
    NodeValues objective(model, std::array{model.objective});
    RowPropagator rows(*fit);
    ResidualBound residuals(*fit);
    for (int trial = 0; trial < 16; ++trial) {
      Box point = planted;
      const double distance = trial < 4 ? 0 : std::exp2(-uniform(random, 0, 12));
      for (Interval& side : point) side = side.lower() + distance * uniform(random, -1, 1);
      const double ceiling = objective.over(point)[0].upper();
      if (!objective.certainly_defined(0)) continue;
      CAPTURE(round, trial);
      Box box = box_around(random, point);
      double lower = 0;
      rows.reset();
      for (int pass = 0; pass < 3; ++pass) {
        REQUIRE(rows.bound(box, ceiling, pass != trial % 4) <= ceiling);
        lower = residuals.bound(box, ceiling, rows.denominators());
        REQUIRE(lower <= ceiling);
        REQUIRE(std::ranges::equal(box, point, [](Interval side, Interval value) { return side.contains(value); }));
        residuals.narrow_residuals(rows.denominators(), rows.residuals());
      }
      ++trials;
      sharp += lower > 0.9 * ceiling ? 1 : 0;
    }
  }
  // Doing nothing would be sound too.
  CHECK(trials > 800);
  CHECK(sharp > trials / 10);
}

TEST_CASE("parameters that enter linearly are told from the others") {
  const RoundUpward upward;
  Model model;
  const Expression a = model.add_variable("a");
  const Expression b = model.add_variable("b");
  const Expression c = model.add_variable("c");
  const Expression x = model.column(0);
  const auto separated = [&](const Expression& predicted) {
    model.fit_to({{1, 2}, {3, 4}}, model.column(1), predicted);
    return separate(table_of(model).value(), 3).value();
  };
  using Indices = std::vector<std::size_t>;
  CHECK(separated(a + c * exp(b * x)).linear == Indices{0, 2});
  CHECK(separated(a * (b + x) * c).nonlinear == Indices{1, 2});
  CHECK(separated((a + b * x) / (c + x)).linear == Indices{0, 1, 2});
  CHECK(separated((a + b * x) / (c + x)).has_denominator);
  // No operand of this denominator has a constant term, but the sum has.
  const SeparatedFit rational = separated(a / (7 + b * x + c * x * x));
  CHECK(rational.terms[rational.terms.output(7)].parameter.range == Interval(7));
  CHECK_FALSE(separated(a / (1 + exp(b - c * x))).has_denominator);
}

TEST_CASE("squares of one shape are read as a table with the same sum") {
  const RoundUpward upward;
  Model model;
  const Expression a = model.add_variable("a");
  const Expression k = model.add_variable("k");
  Expression total = 7;
  // The rows for 0 and 1 lose a term and a weight.
  for (int x = 0; x < 6; ++x) total += (x + 1) * square(a * exp(k * x) - x * x);
  model.minimize(total);
  const SeparatedFit fit = separate(table_of(model).value(), 2).value();
  CHECK(fit.rows == 6);
  CHECK(fit.linear == std::vector<std::size_t>{0});
  Box point{1.5, -0.25};
  const Interval exact = NodeValues(model, std::array{model.objective}).over(point)[0];
  RowPropagator rows(fit);
  rows.reset();
  const double sum = (rows.bound(point, infinity, false) + fit.offset).lower();
  CHECK(sum <= exact.upper());
  CHECK(sum >= exact.lower() * (1 - 1e-12));

  model.minimize(total - square(a - 1));
  CHECK_FALSE(table_of(model));
  model.minimize(square(a - 1) + 100 * square(k - a * a));
  CHECK_FALSE(table_of(model));
}

}  // namespace
}  // namespace enclose::fit
