#include <catch2/catch.hpp>
#include <set>

#include "model/hessian.hpp"
#include "model/problem.hpp"
#include "tests/model/sampling.hpp"

namespace enclose {
namespace {

constexpr std::size_t dimension = 3;

Tape tape_of(const std::function<std::vector<Expression>(Expression, Expression, Expression)>& outputs) {
  Model model;
  const std::array all{model.add_variable("x"), model.add_variable("y"), model.add_variable("z")};
  for (const Expression& output : outputs(all[0], all[1], all[2])) model.add_constraint(output == 0);
  return Problem(model).tape;
}

/// Every kind of instruction, with shared parts. Smooth where each variable is in [0.5, 2].
Tape mixed_tape() {
  return tape_of([](const Expression& x, const Expression& y, const Expression& z) -> std::vector<Expression> {
    const Expression shared = sin(x * y) + decimal("0.1") * z;
    return {product({x, y, z, shared}) - 3 * square(shared),
            (x + shared) / (y + x) + pow(z, -3),
            pow(x + y, z * x) + atan2(x, x * z),
            if_then_else(is_less(x, 5), exp(y * z), log(-x)) * y,
            z,
            7};
  });
}

/// The value, the gradient and the lower triangle of the Hessian of a weighted sum of the outputs.
template <class T>
struct Expansion {
  Expansion(const Tape& tape, const std::vector<T>& at) {
    const std::vector<T> weights{1.0, -2.0, 0.5, 3.0, 1.0, 1.0};
    Evaluator<T> evaluator(tape);
    evaluator.evaluate(at);
    std::vector<T> jacobian(tape.jacobian_offset(tape.output_count()));
    evaluator.jacobian(tape.output_count(), jacobian);
    for (std::size_t row = 0; row < tape.output_count(); ++row) {
      value += weights[row] * evaluator.value(row);
      const T* entry = jacobian.data() + tape.jacobian_offset(row);
      for (const Slot variable : tape.variables(row)) gradient[variable] += weights[row] * *entry++;
    }
    std::copy_n(evaluator.adjoints(weights).begin(), dimension, adjoints.begin());
    const HessianPattern pattern = HessianPattern::of(tape).value();
    Hessian<T> second(pattern);
    const T* entry = second.compute(evaluator, weights).data();
    for (const auto [row, column] : pattern.entries()) hessian[row][column] = *entry++;
  }

  T value{};
  std::array<T, dimension> gradient{};
  std::array<T, dimension> adjoints{};
  std::array<std::array<T, dimension>, dimension> hessian{};
};

TEST_CASE("gradients, Jacobians and Hessians at a point agree with finite differences") {
  constexpr double step = 1e-6;
  const Tape tape = mixed_tape();
  test::Sampler sampler;
  for (int sample = 0; sample < 50; ++sample) {
    const std::vector point{sampler.uniform(0.5, 2), sampler.uniform(0.5, 2), sampler.uniform(0.5, 2)};
    const Expansion<double> here(tape, point);
    for (std::size_t i = 0; i < dimension; ++i) {
      const auto moved = [&](double by) {
        std::vector<double> other = point;
        other[i] += by;
        return Expansion<double>(tape, other);
      };
      const Expansion<double> above = moved(step);
      const Expansion<double> below = moved(-step);
      REQUIRE(test::is_near(here.gradient[i], (above.value - below.value) / (2 * step), 1e-6));
      REQUIRE(test::is_near(here.adjoints[i], here.gradient[i], 1e-12));
      for (std::size_t j = 0; j <= i; ++j) {
        REQUIRE(test::is_near(here.hessian[i][j], (above.gradient[j] - below.gradient[j]) / (2 * step), 1e-6));
      }
    }
  }
}

TEST_CASE("derivatives over a box hold those at its points, and are tight at a point") {
  const Tape tape = mixed_tape();
  test::Sampler sampler;
  for (int sample = 0; sample < 200; ++sample) {
    const std::vector point{sampler.uniform(0.5, 2), sampler.uniform(0.5, 2), sampler.uniform(0.5, 2)};
    Box box;
    for (const double x : point) box.push_back(intersect(sampler.around(x), {0.5, 2}));
    const Expansion<double> rounded(tape, point);
    const RoundUpward upward;
    const Expansion<Interval> wide(tape, box);
    const Expansion<Interval> thin(tape, Box(point.begin(), point.end()));
    const auto consistent = [](Interval over_box, Interval at_point, double nearly) {
      return overlap(over_box, at_point) && test::is_near(at_point.lower(), nearly, 1e-10) &&
             test::is_near(at_point.upper(), nearly, 1e-10);
    };
    REQUIRE(consistent(wide.value, thin.value, rounded.value));
    for (std::size_t i = 0; i < dimension; ++i) {
      REQUIRE(consistent(wide.gradient[i], thin.gradient[i], rounded.gradient[i]));
      REQUIRE(consistent(wide.adjoints[i], thin.adjoints[i], rounded.adjoints[i]));
      for (std::size_t j = 0; j <= i; ++j)
        REQUIRE(consistent(wide.hessian[i][j], thin.hessian[i][j], rounded.hessian[i][j]));
    }
  }
}

TEST_CASE("one output can be evaluated and differentiated alone") {
  const Tape tape = mixed_tape();
  const std::vector point{0.7, 1.1, 1.9};
  Evaluator<double> whole(tape);
  whole.evaluate(point);
  Evaluator<double> part(tape);
  for (std::size_t output = 0; output < tape.output_count(); ++output) {
    part.evaluate(std::vector{1.0, 1.0, 1.0});
    std::vector<double> expected(dimension);
    std::vector<double> found(dimension);
    part.gradient(output, found);
    part.evaluate(point, output);
    part.gradient(output, found);
    whole.gradient(output, expected);
    CHECK(part.value(output) == whole.value(output));
    CHECK(found == expected);
  }
}

TEST_CASE("the tape knows which entries can be other than zero") {
  const Tape tape = tape_of([](const auto& x, const auto& y, const auto& z) { return std::vector{x * z + y, exp(y)}; });
  CHECK(std::ranges::equal(tape.variables(0), std::array{0U, 1U, 2U}));
  CHECK(std::ranges::equal(tape.variables(1), std::array{1U}));
  CHECK(std::ranges::equal(tape.users(1), std::array{0U, 1U}));
  CHECK(tape.parents(1).size() == 2);
  const HessianPattern pattern = HessianPattern::of(tape).value();
  std::set<std::pair<Slot, Slot>> entries;
  for (const auto [row, column] : pattern.entries()) entries.emplace(row, column);
  CHECK(entries == std::set<std::pair<Slot, Slot>>{{1, 1}, {2, 0}});
  CHECK_FALSE(HessianPattern::of(tape, 2));
}

TEST_CASE("a conditional is as regular as the branch that it takes") {
  const Tape tape = tape_of([](const Expression& x, const Expression& y, const Expression&) {
    return std::vector{if_then_else(is_less(0, x), log(x), square(x) + 5), sqrt(y)};
  });
  for (Slot slot = 0; slot < tape.size(); ++slot) {
    if (tape[slot].unary == &element::log) CHECK(tape[slot].guarded);
    if (tape[slot].unary == &element::real_power || tape[slot].unary == &element::is_positive)
      CHECK_FALSE(tape[slot].guarded);
  }
  const RoundUpward upward;
  Evaluator<Interval> evaluator(tape);
  Box gradient(dimension);
  evaluator.evaluate(Box{{-2, -1}, 0.0, 0.0});
  evaluator.gradient(0, gradient);
  CHECK(evaluator.value(0) == Interval(6, 9));
  CHECK(evaluator.regularity(0) == Regularity::smooth);
  CHECK(gradient[0] == Interval(-4, -2));

  // The slope of a root at zero does not exist, which must not read as "no point here".
  evaluator.gradient(1, gradient);
  CHECK(evaluator.regularity(1) == Regularity::continuous);
  CHECK(gradient[1] == Interval::entire());

  evaluator.evaluate(Box{{-1, 1}, {-1, 4}, 0.0});
  CHECK(evaluator.value(0) == Interval(-infinity, 6));
  CHECK(evaluator.regularity(0) < Regularity::continuous);
  CHECK(evaluator.value(1) == Interval(0, 2));
  CHECK(evaluator.regularity(1) == Regularity::unknown);
}

}  // namespace
}  // namespace enclose
