#include <catch2/catch.hpp>
#include <cfenv>

#include "bnb/solve.hpp"
#include "parser/read_model.hpp"

namespace enclose {
namespace {

Result run(std::string_view text, Options options = {}) {
  if (options.threads == 0) options.threads = 1;
  return solve(read_model_text(text, {.format = Format::minibex}), options);
}

/// `digits` is the optimum, or a truncation of it that is closer than any two doubles.
void require_optimum(const Result& result, const char* digits) {
  REQUIRE(result.status == Status::optimal);
  REQUIRE(overlap(result.objective, decimal(digits).range()));
  REQUIRE(result.solutions.at(0).proof == Proof::exists);
}

constexpr std::string_view camel = "variables x in [-3,3]; y in [-2,2]; minimize 4*x^2-2.1*x^4+x^6/3+x*y-4*y^2+4*y^4;";
constexpr const char* camel_minimum = "-1.0316284534898773504";

/// Five points in the unit square, as far apart as can be: sqrt(2) / 2. It takes many boxes.
Model spread_points() {
  Model model;
  std::vector<Expression> x;
  std::vector<Expression> y;
  const Expression distance = model.add_variable("d", {0, 2});
  for (int i = 0; i < 5; ++i) {
    x.push_back(model.add_variable("x" + std::to_string(i), {0, 1}));
    y.push_back(model.add_variable("y" + std::to_string(i), {0, 1}));
    for (int j = 0; j < i; ++j) model.add_constraint(square(x[i] - x[j]) + square(y[i] - y[j]) >= square(distance));
  }
  model.maximize(distance);
  return model;
}

Interval spread() { return decimal("0.70710678118654752440").range(); }

TEST_CASE("a product equation with a lone factor of known sign needs few boxes") {
  // Each pair is best at u - v = 1/x = 1 and v = 100.
  const Result result = run(R"(variables x[4] in [0, 1e8]; u[4] in [0, 1e8]; v[4] in [100, 1e8];
      minimize sum(i=1:4, x(i) + u(i) - v(i) + (v(i) - 100)/1000) + sqrt(sum(i=1:4, v(i)));
      constraints for i=1:4; x(i)*(u(i) - v(i)) = 1; end end)",
                            {.box_limit = 50});
  require_optimum(result, "28");
  // A sum that must cancel to 1e-20 cannot be divided by.
  const Result tiny = run(R"(variables x in [0, 1]; u in [-1, 1]; v in [-1, 1];
      minimize 1 + (x - 0.5)^2 + (u - 0.3)^2 + (v + 0.3)^2; constraints x*(u + v) = 1e-20; end)");
  require_optimum(tiny, "1");
  // With the pole inside, both signs must stay.
  require_optimum(run("variables x in [-4, 4]; u in [0, 1]; v in [0, 1]; minimize x; constraints x*(u - v) = 1; end"),
                  "-4");
  require_optimum(run("variables x in [-4, 0]; u in [0, 1]; v in [0, 1]; minimize -x; constraints x*(u - v) = 1; end"),
                  "1");
}

TEST_CASE("a model built in C++ is maximized") {
  Model model;
  const Expression x = model.add_variable("x");
  const Expression y = model.add_variable("y");
  model.add_constraint(square(x) + square(y) == 1);
  model.add_derived("sum", x + y);
  model.maximize(x * y);
  const Result result = solve(model, {.threads = 1});
  require_optimum(result, "0.5");
  CHECK(result.variable_names == std::vector<std::string>{"x", "y"});
  CHECK(std::abs(result.solutions[0].derived.at(0).midpoint()) == Approx(std::sqrt(2.0)));
}

TEST_CASE("linear and convex models close at the root") {
  const auto [text, optimum] = GENERATE(table<const char*, const char*>({
      {"variables x in [0,oo]; y in [0,oo]; minimize -3*x-5*y; constraints x<=4; 2*y<=12; 3*x+2*y<=18; end", "-36"},
      {"variables x; y; z; minimize 2*x^2+2*y^2+2*z^2+2*x*y+2*y*z; constraints x+y+z=1; end", "1"},
      {"variables x in [-5,5]; y in [-5,5]; minimize exp(x)+exp(y); constraints x+y>=0; end", "2"},
  }));
  CAPTURE(text);
  const Result result = run(text);
  require_optimum(result, optimum);
  CHECK(result.statistics.boxes <= 3);
}

TEST_CASE("the optimum is enclosed at edges, poles, jumps and integers") {
  const auto [text, optimum] = GENERATE(table<const char*, const char*>({
      {"variables x in [-1,4]; minimize sqrt(x)+x;", "0"},
      {"variables x in [0.1,1]; minimize x;", "0.1"},
      {"variables x in [-1,2]; minimize 1/x^2+x^2;", "2"},
      {"variables x in [0,3]; minimize chi(x-1, 2-x, x+1);", "1"},
      {"variables x in [-1,1]; minimize x+0*sqrt(x);", "0"},
      {"variables x in [0,1]; minimize x*ln(x);", "-0.36787944117144232160"},
      {"variables x in [0,9]; y in [0,9]; minimize -x*y; constraints 2*x+3*y<=17; integer(x); integer(y); end", "-12"},
      {"variables x in [0,1]; minimize x; constraints x>0.5; end", "0.5"},
      {"variables x in [2,2]; minimize x*[1,2];", "2"},
      {"variables x in [-2,2]; t; minimize t; constraints t>=x^3-x; end", "-6"},
  }));
  CAPTURE(text);
  require_optimum(run(text), optimum);
}

TEST_CASE("infeasible and unbounded models are proved so") {
  CHECK(run("variables x; y; minimize x; constraints x^2+y^2<=1; x+y>=1.5; end").status == Status::infeasible);
  CHECK(run("variables x in [0.2,0.8]; minimize x; constraints integer(x); end").status == Status::infeasible);
  CHECK(run("variables x in [-2,-1]; minimize ln(x);").objective.is_empty());
  CHECK(run("variables x; minimize x;").status == Status::unbounded);
  CHECK(run("variables x; y; minimize -x^2+y^2;").status == Status::unbounded);
  CHECK(run("variables x; y; minimize -x-y; constraints 0.1*x-0.3*y<=1; 0.3*y-0.1*x<=1; end", {.box_limit = 2000})
            .status == Status::unbounded);
}

TEST_CASE("a weight beyond the doubles keeps its sign") {
  const std::string weight = GENERATE("1e400", "exp(1000)");
  CAPTURE(weight);
  const std::string rest = "; minimize x; constraints x^2-" + weight + "*y=0; end";
  CHECK(run("variables x in [1,2]; y in [0,1]" + rest, {.box_limit = 50}).objective.contains(1.0));
  CHECK(run("variables x in [1,2]; y in [-1,0]" + rest, {.box_limit = 50}).status == Status::infeasible);
}

TEST_CASE("the tolerance of a near point holds for the constraints as stated") {
  const auto with_weight = [](const std::string& weight) {
    return run("variables x in [0,3]; minimize x; constraints " + weight + "*(x^3+x-1)^2<=0; end");
  };
  CHECK(is_finished(with_weight("1").status));
  // No double comes within 1e-8 here, so only a proof could finish the job.
  const Result scaled = with_weight("1e40");
  CHECK(scaled.status != Status::optimal_within_tolerance);
  CHECK(overlap(scaled.objective, decimal("0.68232780382801932737").range()));
}

TEST_CASE("a value that only rounding produces does not finish the search") {
  const auto [text, optimum] = GENERATE(table<const char*, double>({
      {"variables x in [1e-9,2e-9]; minimize (1-cos(x))/x^2;", 0.5},
      {"variables x in [1e8,2e8]; minimize 1e9*abs(sqrt(x^2+1)-x);", 2.5},
      {"variables x; minimize 1e400+x^2;", infinity},
  }));
  CAPTURE(text);
  const Result result = run(text, {.box_limit = 100});
  CHECK_FALSE(is_finished(result.status));
  CHECK(result.objective.contains(optimum));
}

TEST_CASE("a minimum that is not attained keeps valid bounds") {
  const Result decaying = run("variables x; minimize exp(x);", {.box_limit = 5000});
  CHECK(decaying.objective.contains(0.0));
  const Result pole = run("variables x in [-1,1]; minimize 1/x;", {.box_limit = 50'000});
  CHECK(pole.status == Status::precision_limit);
  CHECK(pole.objective.lower() == -infinity);
}

TEST_CASE("a tight gap costs few more boxes than a loose one") {
  const Result loose = run(camel, {.relative_gap = 1e-3, .absolute_gap = 0});
  const Result tight = run(camel, {.relative_gap = 1e-11, .absolute_gap = 0});
  require_optimum(tight, camel_minimum);
  CHECK(tight.objective.upper() - tight.objective.lower() <= 1.04e-11);
  CHECK(tight.statistics.boxes <= 3 * loose.statistics.boxes);
}

TEST_CASE("each global minimizer is listed once") {
  const Result result = run(camel, {.all_minimizers = true});
  require_optimum(result, camel_minimum);
  REQUIRE(result.solutions.size() == 2);
  for (const Solution& solution : result.solutions) {
    const double side = solution.variables[0].lower() > 0 ? 1 : -1;
    CHECK(solution.variables[0].contains(side * 0.08984201310031806));
    CHECK(solution.variables[1].contains(side * -0.7126564030207396));
    CHECK(solution.variables[0].upper() - solution.variables[0].lower() < 1e-5);
    CHECK(solution.proof == Proof::exists);
  }
  CHECK(result.solutions[0].variables[0].lower() * result.solutions[1].variables[0].lower() < 0);

  CHECK(run("variables x in [0,20]; minimize cos(x);", {.all_minimizers = true}).solutions.size() == 3);
  CHECK(run("variables x in [-1,1]; y in [-1,1]; minimize -x^2-y^2;", {.all_minimizers = true}).solutions.size() == 4);
  CHECK(run("variables x; y; minimize x*y; constraints x^2+y^2=1; end", {.all_minimizers = true}).solutions.size() ==
        2);
}

TEST_CASE("a curve of minimizers is covered") {
  const Result result = run("variables x in [-2,2]; y in [-2,2]; minimize (x^2+y^2-1)^2;", {.all_minimizers = true});
  require_optimum(result, "0");
  for (const auto& point : {Box{0.6, 0.8}, Box{-1.0, 0.0}, Box{0.28, -0.96}}) {
    CHECK(std::ranges::any_of(result.solutions, [&](const Solution& solution) {
      return solution.variables[0].contains(point[0]) && solution.variables[1].contains(point[1]);
    }));
  }
}

TEST_CASE("every limit returns valid bounds") {
  static const std::atomic<bool> interrupt{true};
  const auto [options, status] = GENERATE(table<Options, Status>({
      {Options{.box_limit = 0}, Status::box_limit},
      {Options{.box_limit = 7}, Status::box_limit},
      {Options{.box_limit = 40, .threads = 2}, Status::box_limit},
      {Options{.time_limit = 0}, Status::time_limit},
      {Options{.memory_limit = 1e-4}, Status::memory_limit},
      {Options{.interrupt = &interrupt}, Status::interrupted},
  }));
  const Result result = solve(spread_points(), options);
  CHECK(result.status == status);
  CHECK(result.objective.contains(spread()));
}

TEST_CASE("any number of threads proves the same optimum, and one is reproducible") {
  const Result first = solve(spread_points(), {.relative_gap = 1e-3, .threads = 1});
  const Result again = solve(spread_points(), {.relative_gap = 1e-3, .threads = 1});
  CHECK(first.objective == again.objective);
  CHECK(first.statistics.boxes == again.statistics.boxes);
  const Result parallel = solve(spread_points(), {.relative_gap = 1e-3, .threads = 3});
  CHECK(parallel.status == Status::optimal);
  CHECK(parallel.objective.contains(spread()));
}

TEST_CASE("the caller's rounding mode neither matters nor changes") {
  const int mode = GENERATE(FE_DOWNWARD, FE_TOWARDZERO);
  std::fesetround(mode);
  const Result result = run(camel, {.threads = 2});
  const int after = std::fegetround();
  std::fesetround(FE_TONEAREST);
  CHECK(after == mode);
  require_optimum(result, camel_minimum);
}

TEST_CASE("extra bounds narrow a variable, and an unknown name is refused") {
  require_optimum(run("variables x; minimize x^2;", {.bounds = {{"x", Limits::at_least(decimal("0.3"))}}}), "0.09");
  CHECK_THROWS_AS(run(camel, {.bounds = {{"z", Limits::at_least(0)}}}), std::invalid_argument);
  CHECK_THROWS_AS(run(camel, {.relative_gap = -1}), std::invalid_argument);
}

TEST_CASE("the debug mode names the step that cuts a known solution off") {
  constexpr std::string_view disc = "variables x in [-2,2]; y in [-2,2]; minimize x+y; constraints x^2+y^2<=2; end";
  using Catch::Contains;
  CHECK_THAT(run(disc, {.debug_solution = {{"x", -1}, {"y", -1}}}).warnings.back(), Contains("no step cut off"));
  CHECK_THAT(run(disc, {.debug_solution = {{"x", -1.5}, {"y", -1}}}).warnings.back(),
             Contains("cut off by propagation"));
  CHECK_THAT(run(disc, {.debug_solution = {{"x", -1.25}, {"y", -1.25}}}).warnings.back(), Contains("first cut off by"));
  CHECK_THROWS_AS(run(disc, {.debug_solution = {{"x", -1}}}), std::invalid_argument);
}

}  // namespace
}  // namespace enclose
