#pragma once

#include <optional>
#include <random>
#include <vector>

#include "model/values.hpp"
#include "tests/support/random_model.hpp"

namespace enclose::test {

/// A random minimization with a point that is known to be feasible.
struct PlantedProgram {
  Model model;
  std::vector<double> point;
  Interval objective;  ///< at the point
};

/// Nothing if the objective is undefined at the point. Requires a live RoundUpward.
inline std::optional<PlantedProgram> planted_program(unsigned seed) {
  std::mt19937 random(seed);
  PlantedProgram planted;
  Model& model = planted.model;
  std::vector<Expression> variables;
  std::vector<Expression> values;
  for (unsigned count = 1 + random() % 4; variables.size() < count;) {
    const bool integer = random() % 6 == 0;
    const double value = (static_cast<int>(random() % 49) - 16) / (integer ? 1.0 : 8.0);
    const auto end = [&](double side) -> std::optional<Number> {
      if (random() % 12 == 0) return std::nullopt;
      return value + side * Number(static_cast<int>(random() % 4 == 0 ? 0 : random() % 40)) / 10;
    };
    variables.push_back(
        model.add_variable(Variable{"x" + std::to_string(variables.size()), {end(-1), end(1)}, integer}));
    values.emplace_back(value);
    planted.point.push_back(value);
  }
  // The same draws on constants give the formula's value at the point.
  const auto draw = [&]() -> std::pair<Expression, std::optional<Number>> {
    Expression formula = 0;
    Expression value = 0;
    for (unsigned terms = 1 + random() % 3; terms > 0; --terms) {
      const int depth = static_cast<int>(random() % 4);
      std::mt19937 twin = random;
      formula += random_formula(random, variables, depth);
      value += random_formula(twin, values, depth);
    }
    return {formula, value.constant()};
  };
  for (unsigned count = random() % 4; count > 0; --count) {
    const auto [body, value] = draw();
    const unsigned kind = random() % 4;
    if (!value || !(value->range().width() < 1e-6)) continue;
    const Number slack = kind == 3 ? decimal("0.3") : 0;
    model.add_constraint(kind == 0 ? body == *value : (kind == 1 ? body >= *value : body <= *value + slack));
  }
  const auto [objective, value] = draw();
  if (!value) return std::nullopt;
  model.minimize(objective);
  planted.objective = value->range();
  return planted;
}

}  // namespace enclose::test
