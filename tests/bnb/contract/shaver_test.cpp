#include "bnb/contract/shaver.hpp"

#include <catch2/catch.hpp>

#include "interval/lane_target.hpp"
#include "model/evaluator.hpp"
#include "tests/support/random_model.hpp"

namespace enclose {
namespace {

Expression add_variable(Model& model, double lower, double upper, bool integer = false) {
  Expression x = model.add_variable(Variable{"x" + std::to_string(model.variables.size()), {}, integer});
  if (lower > -infinity) model.add_constraint(x >= lower);
  if (upper < infinity) model.add_constraint(x <= upper);
  return x;
}

/// The value at `point`; empty unless it is proved to be defined and moderate.
Interval value_at(const Model& model, const Expression& formula, const Box& point) {
  const Tape tape(*model.graph, std::array{formula.node_in(*model.graph)}, point.size());
  Evaluator<Interval> evaluator(tape);
  evaluator.evaluate(point);
  const bool usable = evaluator.regularity(0) >= Regularity::defined && evaluator.value(0).magnitude() < 1e9;
  return usable ? evaluator.value(0) : Interval::empty();
}

/// Random constraints that `point` satisfies, most of them narrowly.
Model model_around(std::mt19937& random, Box& point) {
  std::uniform_real_distribution<double> uniform(0, 3);
  Model model;
  std::vector<Expression> variables;
  for (int k = 0; k < 4; ++k) {
    const double x = k == 0 ? std::floor(uniform(random)) : uniform(random) - 1;
    point.emplace_back(x);
    const double lower = random() % 8 == 0 ? x : x - uniform(random);
    variables.push_back(add_variable(model, lower, random() % 8 == 0 ? infinity : x + uniform(random), k == 0));
  }
  for (int k = 0; k < 5; ++k) {
    const Expression body = test::random_formula(random, variables, 3);
    const Interval value = value_at(model, body, point);
    if (value.is_empty()) continue;
    model.add_constraint(body <= value.upper());
    if (k > 0) model.add_constraint(body >= value.lower());
  }
  return model;
}

}  // namespace

TEST_CASE("slices cover their range") {
  const RoundUpward upward;
  const Interval range =
      GENERATE(Interval(0, 1), Interval(-3, 4), Interval(-40, 77), Interval(5, 5), Interval::entire(),
               Interval(1e300, infinity), Interval(-infinity, -2), Interval(-1e9, 1e12),
               Interval(0x1p53 - 4, 0x1p53 + 8), Interval(-largest_double, largest_double));
  const bool integer = GENERATE(false, true);
  const IntervalLanes slices = slices_of(range, integer);
  CHECK(lanes::hull_of(slices) == range);
  double reached = range.lower();
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    if (slices.get(lane).is_empty()) continue;
    CHECK(slices.get(lane).lower() <= add_down(reached, integer ? 1 : 0));
    reached = slices.get(lane).upper();
    if (integer && range.width() < lane_count && range.magnitude() < 100) CHECK(slices.get(lane).is_point());
  }
}

TEST_CASE("shaving keeps a planted solution, in every variable and node") {
  const RoundUpward upward;
  for (const LaneTarget target : supported_lane_targets()) {
    force_lane_target(target);
    std::mt19937 random(static_cast<unsigned>(target));
    for (int trial = 0; trial < 250; ++trial) {
      INFO(lane_target_name(target) << ", model " << trial);
      Box point;
      const Problem problem(model_around(random, point));
      Propagator propagator(problem);
      REQUIRE(propagator.load(problem.domain));
      REQUIRE(Shaver(problem).contract(propagator));
      Evaluator<Interval> at_point(problem.tape);
      at_point.evaluate(point);
      for (Slot slot = 0; slot < problem.tape.size(); ++slot) {
        if (at_point.slot_regularity(slot) == Regularity::unknown) continue;
        REQUIRE(overlap(propagator.ranges()[slot], at_point.slot_values()[slot]));
      }
    }
  }
}

TEST_CASE("shaving one variable narrows the others") {
  Model model;
  const Expression x = add_variable(model, -10, 10);
  const Expression y = add_variable(model, -10, 10);
  model.add_constraint(x + y == 1);
  model.add_constraint(x - y == 0);
  const Problem problem(model);
  const RoundUpward upward;
  Propagator propagator(problem);
  REQUIRE(propagator.load(problem.domain));
  REQUIRE(propagator.box()[1].width() > 10);
  REQUIRE(Shaver(problem).shave(propagator, std::array<Slot, 1>{0}));
  CHECK(propagator.box()[1].contains(0.5));
  CHECK(propagator.box()[1].width() < 1.3);
}

TEST_CASE("shaving honours the cutoff") {
  Model model;
  const Expression x = add_variable(model, -10, 10);
  const Expression y = add_variable(model, -10, 10);
  model.minimize(square(x + y - 1) + square(x - y) + x);  // 0.375 at (0.25, 0.5)
  const Problem problem(model);
  const RoundUpward upward;
  Propagator propagator(problem);
  for (const double cutoff : {0.3, 0.4}) {
    REQUIRE(propagator.load(problem.domain, cutoff));
    CHECK(Shaver(problem).contract(propagator) == (cutoff > 0.375));
  }
}

TEST_CASE("shaving costs only what it touches") {
  Model model;
  for (int pair = 0; pair < 500; ++pair) {
    const Expression x = add_variable(model, -1, 1);
    model.add_constraint(square(x) + square(add_variable(model, -1, 1)) == 1);
  }
  const Problem problem(model);
  const RoundUpward upward;
  Propagator propagator(problem);
  REQUIRE(propagator.load(problem.domain));
  Shaver shaver(problem);
  REQUIRE(shaver.shave(propagator, std::array<Slot, 4>{0, 10, 500, 999}));
  CHECK(shaver.shavings() == 4);
  CHECK(shaver.work() < problem.tape.work());
}

TEST_CASE("shaving backs off where it gains nothing") {
  Model model;
  const Expression x = add_variable(model, -1, 1);
  model.add_constraint(square(x) + square(add_variable(model, -1, 1)) == 1);
  const Problem problem(model);
  const RoundUpward upward;
  Propagator propagator(problem);
  REQUIRE(propagator.load(problem.domain));
  Shaver shaver(problem);
  constexpr std::uint64_t boxes = 5000;
  constexpr std::uint64_t box_work = 20;
  for (std::uint64_t box = 0; box < boxes; ++box) REQUIRE(shaver.contract(propagator, {}, box_work));
  CHECK(shaver.shavings() > 0);
  CHECK(shaver.work() < boxes * box_work / 2);
}

}  // namespace enclose
