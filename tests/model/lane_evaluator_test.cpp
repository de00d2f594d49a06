#include "model/lane_evaluator.hpp"

#include <catch2/catch.hpp>

#include "interval/lane_target.hpp"
#include "model/evaluator.hpp"
#include "tests/support/random_model.hpp"

namespace enclose {
namespace {

constexpr std::size_t input_count = 3;

/// A random formula in two variables and a column, evaluated on sixteen boxes that each hold a known point.
struct Sample {
  explicit Sample(std::mt19937& random) : tape(random_tape(random)), lanes(tape) {
    std::uniform_real_distribution<double> uniform(0, 1);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      for (IntervalLanes& input : lanes.inputs()) {
        const double x = 4 * uniform(random) - 1.5;
        const double radius = std::array{0.0, 1e-3, 0.1, 2.0}[lane % 4];
        points[lane].emplace_back(x);
        boxes[lane].emplace_back(x - radius * uniform(random), lane == 15 ? infinity : x + radius * uniform(random));
        input.set(lane, boxes[lane].back());
      }
    }
    lanes.evaluate();
  }

  static Tape random_tape(std::mt19937& random) {
    Model model;
    const std::vector leaves = {model.add_variable("x"), model.add_variable("y"), model.column(0)};
    const std::array outputs = {test::random_formula(random, leaves, 3).node_in(*model.graph)};
    return {*model.graph, outputs, input_count - 1, 1};
  }

  Tape tape;
  LaneEvaluator lanes;
  std::array<Box, lane_count> points;
  std::array<Box, lane_count> boxes;
};

template <class Check>
void for_samples(Check check) {
  const RoundUpward upward;
  for (const LaneTarget target : supported_lane_targets()) {
    force_lane_target(target);
    std::mt19937 random(16);
    for (int trial = 0; trial < 300; ++trial) {
      Sample sample(random);
      Evaluator<Interval> scalar(sample.tape);
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        INFO(lane_target_name(target) << ", formula " << trial << ", lane " << lane);
        check(sample, scalar, lane);
      }
    }
  }
}

bool nearly_covers(Interval outer, Interval inner) {
  return (outer + 1e-7 * (1 + outer.magnitude()) * Interval(-1, 1)).contains(inner);
}

}  // namespace

TEST_CASE("each lane holds the value and the gradient at a point of its box") {
  for_samples([](Sample& sample, Evaluator<Interval>& scalar, std::size_t lane) {
    scalar.evaluate(sample.points[lane]);
    if (scalar.value(0).is_empty()) REQUIRE((sample.lanes.lanes_with(0, Regularity::defined) >> lane & 1) == 0);
    if (scalar.regularity(0) < Regularity::defined) return;
    REQUIRE(overlap(sample.lanes.value(0).get(lane), scalar.value(0)));
    if ((sample.lanes.lanes_with(0, Regularity::smooth) >> lane & 1) == 0) return;
    Box gradient(input_count - 1);
    scalar.gradient(0, gradient);
    for (const Slot v : sample.tape.variables(0)) REQUIRE(overlap(sample.lanes.gradient(0)[v].get(lane), gradient[v]));
  });
}

TEST_CASE("each lane is as sharp and as regular as the scalar evaluator") {
  for_samples([](Sample& sample, Evaluator<Interval>& scalar, std::size_t lane) {
    scalar.evaluate(sample.boxes[lane]);
    for (const Regularity level : {Regularity::defined, Regularity::continuous, Regularity::smooth}) {
      REQUIRE((sample.lanes.lanes_with(0, level) >> lane & 1) == (scalar.regularity(0) >= level));
    }
    REQUIRE(nearly_covers(scalar.value(0), sample.lanes.value(0).get(lane)));
    if (scalar.regularity(0) < Regularity::smooth) return;
    Box gradient(input_count - 1);
    scalar.gradient(0, gradient);
    for (const Slot v : sample.tape.variables(0))
      REQUIRE(nearly_covers(gradient[v], sample.lanes.gradient(0)[v].get(lane)));
  });
}

}  // namespace enclose
