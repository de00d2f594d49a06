#pragma once

#include <array>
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

/// A term of the kinds that presolve, the relaxation and the decomposition look for, in a few neighbouring leaves.
inline Expression structured_term(std::mt19937& random, const std::vector<Expression>& leaves) {
  const std::size_t first = random() % leaves.size();
  const auto leaf = [&] {
    return leaves[(first + random() % (random() % 4 == 0 ? leaves.size() : 2)) % leaves.size()];
  };
  const auto weight = [&] { return Number(static_cast<int>(random() % 61) - 30) / 10; };
  const Expression a = leaf();
  const Expression b = leaf();
  const Expression c = random() % 3 == 0 ? a * b : leaf();
  const std::array<Expression, 3> w{weight(), weight(), weight()};
  const Expression line = a + w[1] * b + w[2];
  switch (random() % 14) {
    case 0:
    case 1:
      return w[0] * a;
    case 2:
    case 3:
      return w[0] * a * c;
    case 4:
      return square(c) + w[0] * c;
    case 5:
      return square(line);
    case 6:
      return square(a) + square(c) + w[0] * a * c;
    case 7:
      return w[0] * c * line;
    case 8:
      return w[0] * pow(c, 3 + static_cast<int>(random() % 2));
    case 9:
      return w[0] * a * log(a / (a + b));
    case 10:
      return w[0] * a / line;
    case 11:
      return w[0] * c * sin(line);
    case 12:
      return square(a * exp(w[0] * b) - w[1]);
    default:
      return w[0] * sqrt(abs(line));
  }
}

/// Even seeds give wild formulas, and odd seeds longer sums of structured terms.
/// Nothing if the objective is undefined at the point. Requires a live RoundUpward.
inline std::optional<PlantedProgram> planted_program(unsigned seed) {
  std::mt19937 random(seed);
  const bool is_wild = seed % 2 == 0;
  PlantedProgram planted;
  Model& model = planted.model;
  std::vector<Expression> variables;
  std::vector<Expression> values;
  for (unsigned count = 1 + random() % (is_wild ? 4 : 7); variables.size() < count;) {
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
  const auto draw = [&](unsigned most_terms) -> std::pair<Expression, std::optional<Number>> {
    Expression formula = 0;
    Expression value = 0;
    for (unsigned terms = 1 + random() % most_terms; terms > 0; --terms) {
      const int depth = static_cast<int>(random() % 4);
      std::mt19937 twin = random;
      formula += is_wild ? random_formula(random, variables, depth) : structured_term(random, variables);
      value += is_wild ? random_formula(twin, values, depth) : structured_term(twin, values);
    }
    return {formula, value.constant()};
  };
  const auto draw_linear = [&]() -> std::pair<Expression, std::optional<Number>> {
    Expression formula = 0;
    Number value = 0;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const Number weight = Number(static_cast<int>(random() % 5) - 1) / (random() % 2 == 0 ? 1 : 10);
      formula += weight * variables[k];
      value = value + weight * planted.point[k];
    }
    return {formula, value};
  };
  for (unsigned count = random() % 4; count > 0; --count) {
    const auto [body, value] = !is_wild && random() % 2 == 0 ? draw_linear() : draw(3);
    const unsigned kind = random() % 4;
    if (!value || !(value->range().width() < 1e-6)) continue;
    const Number slack = kind == 3 ? decimal("0.3") : 0;
    model.add_constraint(kind == 0 ? body == *value : (kind == 1 ? body >= *value : body <= *value + slack));
  }
  const auto [objective, value] = draw(is_wild ? 3 : 9);
  if (!value) return std::nullopt;
  model.minimize(objective);
  planted.objective = value->range();
  return planted;
}

}  // namespace enclose::test
