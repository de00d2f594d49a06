#include <catch2/catch.hpp>

#include "bnb/contract/newton.hpp"
#include "bnb/contract/propagator.hpp"
#include "bnb/solve.hpp"
#include "interval/boxes.hpp"
#include "tests/support/random_model.hpp"

namespace enclose {
namespace {

/// Random equations with a root at a point whose coordinates are doubles. Requires a live RoundUpward.
Model planted_system(std::mt19937& random, Box& root, double reach) {
  Model model;
  std::vector<Expression> variables;
  std::vector<Expression> values;
  for (unsigned count = 1 + random() % 3; root.size() < count;) {
    const double value = (static_cast<int>(random() % 801) - 300) / 128.0;
    const auto margin = [&] { return random() % 8 == 0 ? 0 : reach * static_cast<double>(1 + random() % 64) / 64; };
    const double lower = value - margin();
    variables.push_back(model.add_variable("x" + std::to_string(root.size()), {lower, value + margin()}));
    values.emplace_back(value);
    root.emplace_back(value);
  }
  while (model.constraints.size() < root.size()) {
    Expression formula = 0;
    Expression value = 0;
    for (int term = 0; term < 3; ++term) {
      // The same draws on constants give the formula's value at the point.
      const int depth = static_cast<int>(random() % 4);
      std::mt19937 twin = random;
      formula += test::random_formula(random, variables, depth);
      value += test::random_formula(twin, values, depth);
    }
    const std::optional<Number> target = value.constant();
    if (target && target->range().width() < 1e-9) model.add_constraint(formula == *target);
  }
  return model;
}

TEST_CASE("Newton steps keep a planted root, and narrow most small boxes") {
  const RoundUpward upward;
  const int kind = GENERATE(0, 1);
  int narrowed = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(kind, seed);
    std::mt19937 random(seed);
    Box root;
    const Problem problem(planted_system(random, root, std::ldexp(4.0, -static_cast<int>(seed % 5 * 6))));
    std::vector<std::uint32_t> rows(root.size());
    std::iota(rows.begin(), rows.end(), 0);
    Propagator propagator(problem);
    Box box = problem.domain;
    REQUIRE(propagator.contract(box));
    const Box before = box;
    NewtonContractor newton(problem, rows, {});
    REQUIRE((kind == 0 ? newton.contract_by_factors(propagator.ranges(), box)
                       : newton.contract_by_simplex(propagator.ranges(), box)));
    REQUIRE(contains(box, root));
    narrowed += box[0].width() < 0.5 * before[0].width() ? 1 : 0;
  }
  CHECK(narrowed > 60);
}

TEST_CASE("a finished search lists a planted root, in one box if that is called unique") {
  int proved = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Box root;
    const Model model = [&] {
      const RoundUpward upward;
      return planted_system(random, root, 4);
    }();
    const Result result = solve(model, {.box_limit = 300, .threads = 1});
    REQUIRE(result.status != Status::infeasible);
    if (result.status != Status::complete) continue;
    const auto holds_root = [&](const Solution& solution) { return contains(solution.variables, root); };
    const auto found = std::ranges::find_if(result.solutions, holds_root);
    REQUIRE(found != result.solutions.end());
    if (found->proof != Proof::unique || result.paving) continue;
    REQUIRE(std::ranges::count_if(result.solutions, holds_root) == 1);
    ++proved;
  }
  CHECK(proved > 100);
}

TEST_CASE("a preconditioned sparse system encloses its solution tightly") {
  const RoundUpward upward;
  std::mt19937 random(1);
  const std::uint32_t size = GENERATE(1, 15, 16, 17, 100);
  std::vector<double> solution;
  while (solution.size() < size) solution.push_back(static_cast<double>(random() % 19) - 9);
  LinearSystem system;
  system.start(size);
  std::vector<Interval> targets(size);
  for (std::uint32_t row = 0; row < size; ++row) {
    for (std::uint32_t column = 0; column < size; ++column) {
      if (column != (row + 1) % size && random() % size > 2) continue;
      const auto value = static_cast<double>(1 + random() % 99);
      system.add_entry(column, value);
      targets[row] += value * solution[column];
    }
    system.end_row();
  }
  REQUIRE(system.factor() == size);
  const std::span<const LinearSystem::Row> rows = system.precondition(targets, std::vector<double>(size, 9));
  REQUIRE(rows.size() == size);
  for (std::size_t k = 0; k < size; ++k) {
    const Interval range = rows[k].target + Interval(-rows[k].rest, rows[k].rest);
    CHECK(range.contains(solution[system.factors().pivots()[k].column]));
    CHECK(range.width() < 1e-6);
  }
}

}  // namespace
}  // namespace enclose
