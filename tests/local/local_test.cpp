#include <catch2/catch.hpp>

#include "local/local_solver.hpp"

// The problems and their optima are those of Hock and Schittkowski (1981) and More, Garbow and Hillstrom (1981).

namespace enclose {
namespace {

using Variables = std::vector<Expression>;

Variables add_variables(Model& model, const std::vector<double>& guess, const Limits& limits = {}) {
  Variables x;
  for (const double value : guess) x.push_back(model.add_variable({"x", limits, false, value}));
  return x;
}

LocalResult solve(const Model& model, LocalMethod method = LocalMethod::automatic) {
  const Problem problem(model);
  int reported = 0;
  LocalOptions options{method, 1000};
  options.on_iteration = [&](const LocalIteration& iteration) { reported += iteration.number == reported + 1 ? 1 : 0; };
  LocalResult result = LocalSolver(problem).solve(problem.guess, problem.domain, options);
  CHECK(reported == result.iterations);
  for (std::size_t j = 0; j < result.point.size(); ++j) REQUIRE(problem.domain[j].contains(result.point[j]));
  return result;
}

Model system_of(const std::vector<double>& guess, Variables (*equations)(const Variables&), const Limits& limits = {}) {
  Model model;
  for (const Expression& body : equations(add_variables(model, guess, limits))) model.add_constraint(body == 0);
  return model;
}

Variables rosenbrock(const Variables& x) { return {10 * (x[1] - square(x[0])), 1 - x[0]}; }

Variables powell_badly_scaled(const Variables& x) {
  return {10000 * x[0] * x[1] - 1, exp(-x[0]) + exp(-x[1]) - decimal("1.0001")};
}

Variables broyden_tridiagonal(const Variables& x) {
  Variables rows;
  for (std::size_t k = 0; k < x.size(); ++k) {
    rows.push_back((3 - 2 * x[k]) * x[k] - (k > 0 ? x[k - 1] : 0) - 2 * (k + 1 < x.size() ? x[k + 1] : 0) + 1);
  }
  return rows;
}

struct Program {
  std::string name;
  Model model;
  double optimum;
};

Program program(std::string name, double optimum, const std::vector<double>& guess, const Limits& limits,
                void (*state)(Model&, const Variables&)) {
  Model model;
  state(model, add_variables(model, guess, limits));
  return {std::move(name), std::move(model), optimum};
}

Program hs71() {
  return program("71", 17.0140173, {1, 5, 5, 1}, Limits(1, 5), [](Model& m, const Variables& x) {
    m.minimize(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]);
    m.add_constraint(product(x) >= 25);
    m.add_constraint(square(x[0]) + square(x[1]) + square(x[2]) + square(x[3]) == 40);
  });
}

void hs100(Model& m, const Variables& x) {
  m.minimize(square(x[0] - 10) + 5 * square(x[1] - 12) + pow(x[2], 4) + 3 * square(x[3] - 11) + 10 * pow(x[4], 6) +
             7 * square(x[5]) + pow(x[6], 4) - 4 * x[5] * x[6] - 10 * x[5] - 8 * x[6]);
  m.add_constraint(2 * square(x[0]) + 3 * pow(x[1], 4) + x[2] + 4 * square(x[3]) + 5 * x[4] <= 127);
  m.add_constraint(7 * x[0] + 3 * x[1] + 10 * square(x[2]) + x[3] - x[4] <= 282);
  m.add_constraint(23 * x[0] + square(x[1]) + 6 * square(x[5]) - 8 * x[6] <= 196);
  m.add_constraint(4 * square(x[0]) + square(x[1]) - 3 * x[0] * x[1] + 2 * square(x[2]) + 5 * x[5] - 11 * x[6] <= 0);
}

std::vector<Program> hock_schittkowski() {
  const Limits positive = Limits::at_least(0);
  return {
      program("6", 0, {-1.2, 1}, {},
              [](Model& m, const Variables& x) {
                m.minimize(square(1 - x[0]));
                m.add_constraint(10 * (x[1] - square(x[0])) == 0);
              }),
      program("7", -std::sqrt(3.0), {2, 2}, {},
              [](Model& m, const Variables& x) {
                m.minimize(log(1 + square(x[0])) - x[1]);
                m.add_constraint(square(1 + square(x[0])) + square(x[1]) == 4);
              }),
      program("35", 1.0 / 9, {0.5, 0.5, 0.5}, positive,
              [](Model& m, const Variables& x) {
                m.minimize(9 - 8 * x[0] - 6 * x[1] - 4 * x[2] + 2 * square(x[0]) + 2 * square(x[1]) + square(x[2]) +
                           2 * x[0] * x[1] + 2 * x[0] * x[2]);
                m.add_constraint(x[0] + x[1] + 2 * x[2] <= 3);
              }),
      program("37", -3456, {10, 10, 10}, Limits(0, 42),
              [](Model& m, const Variables& x) {
                m.minimize(-product(x));
                m.add_constraint({x[0] + 2 * x[1] + 2 * x[2], Limits(0, 72)});
              }),
      program("38", 0, {-3, -1, -3, -1}, Limits(-10, 10),
              [](Model& m, const Variables& x) {
                m.minimize(100 * square(x[1] - square(x[0])) + square(1 - x[0]) + 90 * square(x[3] - square(x[2])) +
                           square(1 - x[2]) + 10.1 * (square(x[1] - 1) + square(x[3] - 1)) +
                           19.8 * (x[1] - 1) * (x[3] - 1));
              }),
      program("39", -1, {2, 2, 2, 2}, {},
              [](Model& m, const Variables& x) {
                m.minimize(-x[0]);
                m.add_constraint(x[1] - pow(x[0], 3) - square(x[2]) == 0);
                m.add_constraint(square(x[0]) - x[1] - square(x[3]) == 0);
              }),
      program("63", 961.7151721, {2, 2, 2}, positive,
              [](Model& m, const Variables& x) {
                m.minimize(1000 - square(x[0]) - 2 * square(x[1]) - square(x[2]) - x[0] * x[1] - x[0] * x[2]);
                m.add_constraint(8 * x[0] + 14 * x[1] + 7 * x[2] == 56);
                m.add_constraint(square(x[0]) + square(x[1]) + square(x[2]) == 25);
              }),
      hs71(),
      program("100", 680.6300573, {1, 2, 0, 4, 0, 1, 1}, {}, hs100),
  };
}

const auto newton_methods = {LocalMethod::automatic, LocalMethod::fast_newton, LocalMethod::safe_newton,
                             LocalMethod::safe_broyden, LocalMethod::constrained_newton};
const auto program_methods = {LocalMethod::automatic, LocalMethod::grg, LocalMethod::augmented_lagrangian};

TEST_CASE("each Newton method solves classic systems to full precision") {
  for (const LocalMethod method : newton_methods) {
    CAPTURE(method);
    const LocalResult valley = solve(system_of({-1.2, 1}, rosenbrock), method);
    CHECK(valley.converged);
    CHECK(valley.point[1] == Approx(1).epsilon(1e-14));
    const LocalResult scaled = solve(system_of({0, 1}, powell_badly_scaled), method);
    CHECK(scaled.converged);
    CHECK(scaled.point[1] == Approx(9.106).epsilon(1e-4));
    CHECK(scaled.violation < 1e-14);
  }
}

TEST_CASE("a banded system of 1,000 unknowns takes no dense work") {
  const Model model = system_of(std::vector<double>(1000, -1), broyden_tridiagonal);
  for (const LocalMethod method :
       {LocalMethod::safe_newton, LocalMethod::safe_broyden, LocalMethod::levenberg_marquardt}) {
    const LocalResult result = solve(model, method);
    CHECK(result.converged);
    CHECK(result.violation < 1e-13);
    CHECK(result.work < 20'000'000);
  }
}

TEST_CASE("damping saves Newton's method where whole steps diverge") {
  const Model model = system_of({3}, [](const Variables& x) { return Variables{atan(x[0])}; });
  CHECK_FALSE(solve(model, LocalMethod::fast_newton).converged);
  CHECK(solve(model, LocalMethod::safe_newton).converged);
  CHECK(solve(model, LocalMethod::safe_broyden).converged);
}

TEST_CASE("the constrained Newton method never touches a bound") {
  const Model model = system_of(
      {1}, [](const Variables& x) { return Variables{x[0] + 1}; }, Limits::at_least(0));
  const LocalResult result = solve(model, LocalMethod::constrained_newton);
  CHECK_FALSE(result.converged);
  CHECK(result.point[0] > 0);
}

TEST_CASE("systems are solved from undefined and singular guesses") {
  const Model undefined = system_of({0, 0}, [](const Variables& x) { return Variables{log(x[0]) + 20, 1 / x[1] - 4}; });
  const Model singular = system_of({0, 0}, [](const Variables& x) {
    return Variables{square(x[0]) - 4, x[0] * x[1] - 1};
  });
  for (const LocalMethod method : newton_methods) {
    CAPTURE(method);
    CHECK(solve(undefined, method).point[0] == Approx(std::exp(-20)).epsilon(1e-13));
    CHECK(solve(singular, method).converged);
  }
}

TEST_CASE("systems may be non-square and have inequalities") {
  Model model;
  const Variables x = add_variables(model, {3, -2});
  model.add_constraint(square(x[0]) + square(x[1]) == 25);
  model.add_constraint(x[1] >= 1);
  LocalResult result = solve(model, LocalMethod::safe_newton);
  CHECK(result.converged);
  CHECK(result.violation < 1e-13);
  model.add_constraint(x[0] * x[1] == 12);
  model.add_constraint(x[0] - x[1] == 1);
  result = solve(model);
  CHECK(result.converged);
  CHECK(result.point[0] == Approx(4).epsilon(1e-14));
}

TEST_CASE("each method for programs reaches the published optima") {
  for (const auto& [name, model, optimum] : hock_schittkowski()) {
    for (const LocalMethod method : program_methods) {
      CAPTURE(name, method);
      const LocalResult result = solve(model, method);
      CHECK(result.converged);
      CHECK(result.objective == Approx(optimum).epsilon(1e-8).margin(1e-12));
      CHECK(result.violation < (method == LocalMethod::automatic ? 1e-12 : 1e-7));
      if (method == LocalMethod::automatic) CHECK(result.iterations <= 60);
    }
  }
}

TEST_CASE("multipliers satisfy the optimality conditions, and active bounds are exact") {
  for (const LocalMethod method : program_methods) {
    CAPTURE(method);
    const LocalResult result = solve(hs71().model, method);
    const std::vector<double>& x = result.point;
    CHECK(x[0] == 1);
    CHECK(result.multipliers[0] < 0);
    const double slope = x[0] * x[3] + result.multipliers[0] * x[0] * x[2] * x[3] + result.multipliers[1] * 2 * x[1];
    CHECK(std::abs(slope) < (method == LocalMethod::automatic ? 1e-12 : 1e-6));
  }
}

TEST_CASE("redundant constraints and fixed variables do no harm") {
  Model model;
  const Variables x = add_variables(model, {0, 0, 0}, Limits(0, 10));
  const Expression fixed = model.add_variable("fixed", Limits::exactly(decimal("0.1")));
  model.minimize(square(x[0] - 3) + x[1] * fixed + exp(x[2]));
  model.add_constraint(x[0] + x[1] == 1);
  model.add_constraint(x[1] + x[2] == 1);
  model.add_constraint(x[0] + 2 * x[1] + x[2] == 2);
  model.add_constraint(x[0] - x[2] <= 0);
  for (const LocalMethod method : program_methods) {
    CAPTURE(method);
    const LocalResult result = solve(model, method);
    CHECK(result.converged);
    CHECK(result.objective == Approx(4 + std::exp(1)).epsilon(1e-9));
  }
}

TEST_CASE("a minimizer on kinks of the objective is reached") {
  Model model;
  const Variables x = add_variables(model, {3, -2, 1});
  model.minimize(5 * abs(square(x[0]) - 2) + max(x[1], x[0] - x[1]) - 2 * min(x[2], 1 - x[2]) + 1);
  model.add_constraint(x[0] >= 0);
  const LocalResult result = solve(model);
  CHECK(result.converged);
  CHECK(result.objective == Approx(std::sqrt(0.5)).epsilon(1e-13));
  CHECK(result.point.size() == 3);
  CHECK(result.multipliers == std::vector{0.0});
}

TEST_CASE("an infeasible program is given up early") {
  Model model;
  const Variables x = add_variables(model, {1, 2});
  model.minimize(x[0]);
  model.add_constraint(square(x[0]) + square(x[1]) <= 1);
  model.add_constraint(x[0] + x[1] >= 3);
  for (const LocalMethod method : program_methods) CHECK_FALSE(solve(model, method).converged);
  CHECK(solve(model).iterations <= 20);
}

TEST_CASE("many variables with bounds only take little work") {
  Model model;
  const Variables x = add_variables(model, std::vector<double>(1000, 3), Limits(0.5, 4));
  Variables terms;
  for (std::size_t k = 0; k < x.size(); ++k) terms.push_back(exp(x[k]) - (k % 2 == 0 ? 1 : 2) * x[k]);
  model.minimize(sum(terms));
  const LocalResult result = solve(model);
  CHECK(result.converged);
  CHECK(result.point[0] == 0.5);
  CHECK(result.point[1] == Approx(std::log(2)).epsilon(1e-9));
  CHECK(result.work < 2'000'000);
}

TEST_CASE("Levenberg-Marquardt solves fits, also with large residuals and bounds") {
  Model jennrich;
  const Variables x = add_variables(jennrich, {0.3, 0.4});
  std::vector<std::vector<Number>> rows;
  for (int k = 1; k <= 10; ++k) rows.push_back({k, 2 + 2 * k});
  jennrich.fit_to(rows, jennrich.column(1), exp(jennrich.column(0) * x[0]) + exp(jennrich.column(0) * x[1]));
  const LocalResult large = solve(jennrich, LocalMethod::levenberg_marquardt);
  CHECK(large.converged);
  CHECK(large.objective == Approx(124.362).epsilon(1e-5));

  Model brown;
  const Variables y = add_variables(brown, {1, 1});
  brown.minimize(square(y[0] - 1e6) + square(y[1] - 2e-6) + square(y[0] * y[1] - 2));
  CHECK(solve(brown, LocalMethod::levenberg_marquardt).point[1] == Approx(2e-6).epsilon(1e-13));

  Model bounded;
  const Variables residuals = rosenbrock(add_variables(bounded, {-1.2, 0.3}, Limits::at_most(0.5)));
  bounded.minimize(square(residuals[0]) + square(residuals[1]));
  const LocalResult edge = solve(bounded, LocalMethod::levenberg_marquardt);
  CHECK(edge.point[0] == 0.5);
  CHECK(edge.point[1] == Approx(0.25).epsilon(1e-13));
}

TEST_CASE("a method that does not fit the problem gives way to the automatic one") {
  const LocalResult expected = solve(hs71().model);
  CHECK(solve(hs71().model, LocalMethod::levenberg_marquardt).point == expected.point);
  CHECK(solve(hs71().model, LocalMethod::fast_newton).point == expected.point);
  CHECK(solve(system_of({-1.2, 1}, rosenbrock), LocalMethod::grg).converged);
}

TEST_CASE("the caller can stop a run, and its rounding mode does not matter") {
  const Problem problem(hs71().model);
  LocalSolver solver(problem);
  for (const LocalMethod method : program_methods) {
    const LocalResult stopped = solver.solve(problem.guess, problem.domain, {method, 200, [] { return true; }});
    CHECK_FALSE(stopped.converged);
    CHECK(stopped.iterations == 0);
  }
  const LocalResult nearest = solver.solve(problem.guess, problem.domain);
  const RoundUpward upward;
  CHECK(solver.solve(problem.guess, problem.domain).point == nearest.point);
}

}  // namespace
}  // namespace enclose
