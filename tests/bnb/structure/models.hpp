#pragma once

#include <random>
#include <string>
#include <vector>

#include "bnb/structure/structure.hpp"
#include "model/evaluator.hpp"
#include "tests/support/random_model.hpp"

namespace enclose::test {

inline std::vector<Expression> add_variables(Model& model, std::size_t count, const Limits& limits) {
  std::vector<Expression> variables;
  variables.reserve(count);
  while (variables.size() < count) {
    variables.push_back(model.add_variable("x" + std::to_string(model.variables.size()), limits));
  }
  return variables;
}

/// Continuous and integer variables, some with bounds that are no doubles and some free.
inline std::vector<Expression> add_random_variables(Model& model, std::size_t count, std::mt19937& random) {
  const std::vector<Limits> ranges = {{-2, 2}, {-2, 2}, {0, 3}, {decimal("-0.7"), decimal("4.1")}, {-3, 1}, {}};
  std::vector<Expression> variables;
  while (variables.size() < count) {
    variables.push_back(add_variables(model, 1, ranges[random() % ranges.size()])[0]);
    model.variables.back().integer = random() % 6 == 0;
  }
  return variables;
}

/// A sum of random terms, each in one variable and in up to `width` variables shortly before it.
inline Model random_tree(std::mt19937& random, std::size_t count, std::size_t width) {
  Model model;
  const std::vector<Expression> x = add_random_variables(model, count, random);
  Expression objective = 0;
  for (std::size_t k = 1; k < count; ++k) {
    std::vector<Expression> leaves{x[k]};
    for (std::size_t more = 0; more < width; ++more)
      leaves.push_back(x[k - 1 - random() % std::min<std::size_t>(k, 2)]);
    objective += random_formula(random, leaves, 2) + square(x[k] - leaves.back() / 2);
  }
  model.minimize(objective);
  return model;
}

/// A point within the bounds, often at one of them or at an integer.
inline Box random_point(const Problem& problem, std::mt19937& random) {
  Box point;
  for (std::size_t k = 0; k < problem.variable_count(); ++k) {
    const Interval side = intersect(problem.bounds[k].inner(), Interval(-5, 5));
    const double value = std::uniform_real_distribution(side.lower() - 0.3, side.upper() + 0.3)(random);
    point.emplace_back(problem.integer[k] || random() % 4 == 0
                           ? std::clamp(std::round(value), std::ceil(side.lower()), std::floor(side.upper()))
                           : std::clamp(value, side.lower(), side.upper()));
  }
  return point;
}

/// At least the objective at `point`; infinite unless it is proved to be defined there.
inline double objective_at_most(const Problem& problem, const Box& point) {
  Evaluator<Interval> evaluator(problem.tape);
  evaluator.evaluate(point);
  const bool is_defined = evaluator.regularity(problem.objective()) >= Regularity::defined;
  return is_defined ? evaluator.value(problem.objective()).upper() : infinity;
}

inline Minimum by_structure(const Model& model, const Options& options = {.box_limit = 500'000, .threads = 1}) {
  Budget budget(options);
  return minimize_by_structure(model, Problem(model), {.gap = {options.relative_gap, options.absolute_gap}}, budget);
}

/// Zero at `where` only, with many local minima around it.
inline Expression well(const Expression& x, const Number& where) {
  return square(x - where) / 8 + square(sin(3 * (x - where)));
}

}  // namespace enclose::test
