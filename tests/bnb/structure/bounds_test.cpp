#include <catch2/catch.hpp>

#include "bnb/structure/cell_search.hpp"
#include "bnb/structure/evolution.hpp"
#include "bnb/structure/lane_search.hpp"
#include "bnb/structure/messages.hpp"
#include "bnb/structure/stationarity.hpp"
#include "tests/bnb/structure/models.hpp"

namespace enclose::structure {
namespace {

using namespace test;

/// Refines the tiles that `is_chosen` names, and passes messages.
template <class IsChosen>
double refine(const JunctionTree& tree, Tiling& tiling, IsChosen is_chosen) {
  for (std::size_t bag = 0; bag < tree.bags.size(); ++bag) {
    std::vector<Tiling::Fate> fates;
    for (const Tile& tile : tiling.tiles(bag)) {
      fates.push_back(is_chosen(bag, tile) ? Tiling::Fate::refine : Tiling::Fate::keep);
    }
    tiling.add_parts(bag, fates);
    tiling.remove_old(bag, fates);
    bound_tiles(tree.bags[bag], tiling.cells(), tiling.tiles(bag));
  }
  const auto never = [] { return false; };
  const double lower = pass_messages(tree, tiling, 1, never).value();
  REQUIRE(pass_messages(tree, tiling, 3, never) == lower);
  return lower;
}

bool holds(const Bag& bag, const Tiling& tiling, const Tile& tile, const Box& point) {
  for (std::size_t k = 0; k < bag.variables.size(); ++k) {
    if (!tiling.cells()[tile.cells[k]].range.contains(point[bag.variables[k]])) return false;
  }
  return true;
}

TEST_CASE("the marginal of a tile is below the objective at each of its points") {
  const RoundUpward upward;
  std::mt19937 random(1);
  int compared = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Model model = random_tree(random, 5, 1 + trial % 2);
    const Problem problem(model);
    const Box point = random_point(problem, random);
    const double value = objective_at_most(problem, point);
    if (value == infinity) continue;
    ++compared;
    const JunctionTree tree = JunctionTree::of(model).value();
    // Ever smaller boxes, in which the bounds come close to the value.
    Box box = problem.domain;
    for (std::size_t k = 0; k < box.size() && trial % 4 != 0; ++k) {
      if (!problem.integer[k]) box[k] = intersect(box[k], point[k] + std::ldexp(1.0, -trial % 20) * Interval(-1, 2));
    }
    Tiling tiling(tree, box, problem.integer, 0);
    for (int round = 0; round < 6; ++round) {
      const double lower = refine(tree, tiling, [&](std::size_t bag, const Tile& tile) {
        return random() % (holds(tree.bags[bag], tiling, tile, point) ? 2 : 10) == 0;
      });
      REQUIRE(lower <= value);
      for (std::size_t bag = 0; bag < tree.bags.size(); ++bag) {
        double marginal = -infinity;
        bool is_covered = false;
        for (const Tile& tile : tiling.tiles(bag)) {
          if (!holds(tree.bags[bag], tiling, tile, point)) continue;
          is_covered = true;
          marginal = std::max(marginal, tile.marginal);
        }
        REQUIRE((is_covered && marginal <= value));
      }
    }
  }
  CHECK(compared > 30);
}

TEST_CASE("the bound of the messages misses the minimum by the square of the width") {
  const RoundUpward upward;
  // Each term has a steep slope at the minimizer, 0, which only its neighbour cancels.
  Model model;
  const std::vector<Expression> x = add_variables(model, 6, {-1, 1});
  Expression objective = square(x[0]) - x[0] + x[5];
  for (std::size_t k = 1; k < x.size(); ++k) objective += exp(x[k - 1] - x[k]) - 1;
  model.minimize(objective);
  const JunctionTree tree = JunctionTree::of(model).value();
  Tiling tiling(tree, Problem(model).domain, std::vector<bool>(x.size()), 0);
  double lower = -infinity;
  for (int round = 0; round < 6; ++round) {
    const double coarser = std::exchange(lower, refine(tree, tiling, [](std::size_t, const Tile&) { return true; }));
    REQUIRE(lower <= 0);
    if (round >= 4) CHECK(lower > 0.35 * coarser);
  }
}

TEST_CASE("both searches keep a planted minimum, and close in on it") {
  const RoundUpward upward;
  std::mt19937 random(2);
  const Options options{.threads = 1};
  const Symmetries none;
  int closed = 0;
  constexpr int trials = 40;
  for (int trial = 0; trial < trials; ++trial) {
    Model model;
    const std::vector<Expression> x = add_random_variables(model, 3, random);
    model.minimize(x[0]);
    const Box planted = random_point(Problem(model), random);
    Expression objective = 0;
    for (std::size_t k = 1; k < x.size(); ++k) {
      const Expression own = well(x[k], planted[k].lower()) + well(x[k - 1], planted[k - 1].lower());
      objective += own * (1 + abs(atan(random_formula(random, {x[k - 1], x[k]}, 2))));
    }
    model.minimize(objective);
    const Problem problem(model);
    const SearchSettings settings{.gap = {0, 1e-6}};
    Budget budget(options);
    Incumbent incumbent(settings.gap, false);
    const SearchContext context{problem, settings, budget, incumbent};
    const auto search = trial % 2 == 0 ? make_lane_search(context, none, problem.domain)
                                       : make_cell_search(context, JunctionTree::of(model).value(), problem.domain);
    const double value = objective_at_most(problem, planted);
    for (int turn = 0; turn < 30 && search->run(20'000); ++turn) REQUIRE(search->lower() <= value);
    REQUIRE(search->lower() <= value);
    REQUIRE(incumbent.upper() >= 0);
    closed += settings.gap.is_closed(search->lower(), incumbent.upper()) ? 1 : 0;
  }
  CHECK(closed > trials / 2);
}

TEST_CASE("second derivatives remove only what is no minimizer") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 2, {decimal("-3.1"), 4});
  model.minimize(cos(x[0]) + square(x[1] - 1) + square(x[1] - 1) * x[0] / 10);
  const Problem problem(model);
  const HessianPattern pattern = HessianPattern::of(problem.tape).value();
  StationarityTests tests(problem, pattern);

  Box around_minimizer{{3, 3.3}, {0.9, 1.2}};
  REQUIRE(tests.contract(around_minimizer));
  CHECK(around_minimizer[0].contains(Number::pi().range()));
  CHECK(around_minimizer[1].contains(1.0));
  CHECK(around_minimizer[0].width() < 0.03);

  Box around_saddle{{-0.2, 0.3}, {0.9, 1.2}};
  CHECK_FALSE(tests.contract(around_saddle));
  Box on_slope{{2, 2.3}, {0.9, 1.2}};
  CHECK_FALSE(tests.contract(on_slope));
  Box at_bound{{problem.domain[0].lower(), -3}, {0.9, 1.2}};
  REQUIRE(tests.contract(at_bound));
  CHECK(at_bound[0].contains(decimal("-3.1").range()));
}

TEST_CASE("the population finds the deepest of many wells") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 4, {-20, 20});
  model.minimize(sum({well(x[0], 7), well(x[1], -11), well(x[2], 3), well(x[3], 15)}));
  const Problem problem(model);
  const std::vector<double> best = Evolution(problem, problem.domain).run(300'000);
  CHECK(objective_at_most(problem, Box(best.begin(), best.end())) < 0.01);
}

TEST_CASE("only true symmetries are broken") {
  const RoundUpward upward;
  using Lists = std::vector<std::vector<std::size_t>>;
  Model model;
  const std::vector<Expression> x = add_variables(model, 3, {-2, 2});
  model.minimize(sum({cos(x[0] - x[1]), cos(x[1] - x[2]), cos(x[2] - x[0]), product(x)}));
  CHECK(Symmetries::of(model, Problem(model)).ascending == Lists{{0, 1, 2}});
  CHECK(Symmetries::of(model, Problem(model)).nonnegative.empty());

  SECTION("not those of a cycle") {
    model.minimize(sum({x[0] * exp(x[1]), x[1] * exp(x[2]), x[2] * exp(x[0])}));
    CHECK(Symmetries::of(model, Problem(model)).empty());
  }
  SECTION("nor those that a bound, an integer or a constraint spoils") {
    const int spoiler = GENERATE(0, 1, 2);
    if (spoiler == 0) model.variables[1].limits = {-2, decimal("2.00000000000000000001")};
    if (spoiler == 1) model.variables[1].integer = true;
    if (spoiler == 2) model.add_constraint(sum({x[0], -x[1], x[2]}) <= 1);
    CHECK(Symmetries::of(model, Problem(model)).ascending == Lists{{0, 2}});
  }
  SECTION("signs") {
    model.minimize(cos(x[0]) * abs(x[1]) * (square(x[2]) + x[2]));
    CHECK(Symmetries::of(model, Problem(model)).nonnegative == std::vector<std::size_t>{0, 1});
  }
}

}  // namespace
}  // namespace enclose::structure
