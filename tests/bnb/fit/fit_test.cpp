#include <catch2/catch.hpp>
#include <fstream>
#include <random>
#include <sstream>

#include "bnb/search/minimize.hpp"
#include "bnb/solve.hpp"
#include "parser/read_model.hpp"
#include "tests/support/shared_files.hpp"

namespace enclose {
namespace {

using Curve = std::function<Expression(const Expression& x, const std::vector<Expression>& parameters)>;

Model fit_of(const Curve& curve, const std::vector<Limits>& bounds, std::vector<std::vector<Number>> rows) {
  Model model;
  std::vector<Expression> parameters;
  parameters.reserve(bounds.size());
  for (const Limits& limits : bounds)
    parameters.push_back(model.add_variable("b" + std::to_string(parameters.size()), limits));
  model.fit_to(std::move(rows), model.column(1), curve(model.column(0), parameters));
  return model;
}

/// Each abscissa comes twice, with errors of +1/8 and -1/8. So the planted parameters are exactly the best ones, and
/// the least sum is pairs / 32.
Model planted_fit(const Curve& curve, const std::vector<Limits>& bounds, const std::vector<Expression>& planted,
                  int pairs) {
  std::vector<std::vector<Number>> rows;
  for (int k = 1; k <= pairs; ++k) {
    const Number x = Number(4 * k) / pairs;
    for (const double error : {0.125, -0.125}) rows.push_back({x, curve(x, planted).constant().value() + error});
  }
  return fit_of(curve, bounds, std::move(rows));
}

const Curve decay = [](auto x, auto b) { return b[0] * exp(-b[1] * x); };
const Curve saturation = [](auto x, auto b) { return b[0] * x / (b[1] + x); };
const Curve wave = [](auto x, auto b) { return b[0] * sin(b[1] * x) + b[2] * cos(b[1] * x); };
const Curve two_decays = [](auto x, auto b) { return b[0] * exp(-b[1] * x) + b[2] * exp(-b[3] * x); };

Result run(const Model& model, Options options = {}) {
  if (options.threads == 0) options.threads = 1;
  if (!options.box_limit) options.box_limit = 20000;
  return solve(model, options);
}

void require_only_minimizer(const Result& result, double least, const std::vector<double>& planted) {
  REQUIRE(result.status == Status::optimal);
  REQUIRE(result.objective.contains(least));
  REQUIRE(result.solutions.at(0).proof == Proof::unique);
  for (std::size_t k = 0; k < planted.size(); ++k) REQUIRE(result.solutions[0].variables.at(k).contains(planted[k]));
}

TEST_CASE("planted parameters are proved to be the only best ones") {
  SECTION("with overflow in the box") {
    require_only_minimizer(run(planted_fit(decay, {{-1e9, 1e9}, {-1000, 1000}}, {5, 0.75}, 8)), 0.25, {5, 0.75});
  }
  SECTION("over many decades") {
    require_only_minimizer(run(planted_fit(decay, {{1e-12, 1e12}, {1e-12, 1e9}}, {4096, 0.015625}, 8)), 0.25,
                           {4096, 0.015625});
  }
  SECTION("with poles in the box") {
    require_only_minimizer(run(planted_fit(saturation, {{-50, 50}, {-10, 10}}, {3, -1.25}, 8)), 0.25, {3, -1.25});
  }
  SECTION("with free linear parameters, among many local minima") {
    require_only_minimizer(run(planted_fit(wave, {{}, {0.5, 12}, {}}, {2, 7.5, -1}, 24)), 0.75, {2, 7.5, -1});
  }
  SECTION("of a straight line") {
    const Curve line = [](auto x, auto b) { return b[0] + b[1] * x; };
    require_only_minimizer(run(planted_fit(line, {{}, {}}, {2, -3}, 8)), 0.25, {2, -3});
  }
  SECTION("from 10,000 rows") {
    require_only_minimizer(run(planted_fit(saturation, {{0, 100}, {0.125, 50}}, {3, 2}, 5000)), 156.25, {3, 2});
  }
  SECTION("of a rational function") {
    const Curve rational = [](auto x, auto b) { return (b[0] + b[1] * x) / (1 + b[2] * x + b[3] * x * x); };
    require_only_minimizer(
        run(planted_fit(rational, {{-99, 99}, {-99, 99}, {-5, 5}, {-5, 5}}, {20, 30, -0.75, 0.5}, 8)), 0.25,
        {20, 30, -0.75, 0.5});
  }
}

TEST_CASE("a best fit on a bound is enclosed there") {
  const Curve level = [](auto x, auto b) { return b[0] + b[1] * x; };
  // The slope would be 2. With a slope of 1/2 the residuals are -1.5, 0 and 1.5.
  require_only_minimizer(run(fit_of(level, {{}, {0, 0.5}}, {{-1, 1}, {0, 3}, {1, 5}})), 4.5, {3, 0.5});
}

TEST_CASE("parameters that are not the only best ones are not called so") {
  const Curve product = [](auto x, auto b) { return b[0] * b[1] * x; };
  const Curve even = [](auto x, auto b) { return exp(-b[0] * b[0] * x); };
  for (const Model& model : {planted_fit(product, {{1, 4}, {1, 4}}, {2, 3}, 8), planted_fit(even, {{-2, 3}}, {0.5}, 8),
                             planted_fit(two_decays, {{1, 99}, {0, 9}, {1, 99}, {0, 9}}, {40, 0.25, 80, 2}, 8)}) {
    const Result result = run(model);
    REQUIRE(result.status == Status::optimal);
    REQUIRE(result.objective.contains(0.25));
    REQUIRE(result.solutions.at(0).proof == Proof::exists);
  }
  CHECK(run(planted_fit(even, {{-2, 3}}, {0.5}, 8), {.all_minimizers = true}).solutions.size() == 2);
}

TEST_CASE("a fit has valid bounds under a limit, and one thread repeats itself") {
  const Model model = planted_fit(two_decays, {{1, 99}, {0, 9}, {1, 99}, {0, 9}}, {40, 0.25, 80, 2}, 16);
  for (const int boxes : {1, 3, 7}) {
    const Result result = run(model, {.box_limit = boxes});
    REQUIRE(result.status == Status::box_limit);
    REQUIRE(result.objective.contains(0.5));
    REQUIRE(result.fit);
  }
  const std::atomic<bool> interrupt = true;
  CHECK(run(model, {.interrupt = &interrupt}).status == Status::interrupted);
  const Result first = run(model);
  const Result again = run(model);
  CHECK(first.objective == again.objective);
  CHECK(first.statistics.boxes == again.statistics.boxes);
  const Result shared = run(model, {.threads = 3});
  CHECK(shared.status == Status::optimal);
  CHECK(shared.objective.contains(0.5));
}

TEST_CASE("random fits with constraints, integers and poles agree with the general search") {
  std::mt19937 random(GENERATE(1, 2, 3));
  const auto number = [&] { return static_cast<double>(random() % 129) / 16 - 4; };
  const Curve kink = [](auto x, auto b) { return b[0] * abs(x - b[1]); };
  const Curve logarithm = [](auto x, auto b) { return b[0] * log(b[1] + x); };
  const Curve step = [](auto x, auto b) { return if_then_else(is_less(x, b[1]), b[0], b[1] * x); };
  const std::array curves{decay, saturation, kink, logarithm, step};
  int closed = 0;
  for (std::size_t round = 0; round < 30; ++round) {
    std::vector<std::vector<Number>> rows(3 + random() % 4);
    for (std::vector<Number>& row : rows) row = {number(), number()};
    Model model = fit_of(curves[round % curves.size()], {{-5, 6}, {-3, 7}}, rows);
    const Expression a = model.expression(model.graph->variable(0));
    const Expression b = model.expression(model.graph->variable(1));
    if (round % 6 == 1) model.add_constraint(a + b <= number());
    if (round % 6 == 2) model.add_constraint(a * b >= 1 + std::abs(number()));
    if (round % 6 == 3) model.add_constraint(square(a) + square(b - 2) == 9);
    if (round % 6 == 4) model.require_integer(random() % 2 == 0 ? a : b);
    const Result result = run(model, {.box_limit = 1000});

    const Options options{.box_limit = 300, .threads = 1};
    Budget budget(options);
    const RoundUpward upward;
    const Minimum general = minimize(Problem(model), {}, budget);
    CAPTURE(round);
    if (result.status == Status::infeasible) {
      REQUIRE_FALSE(general.proved);
    } else {
      REQUIRE(result.objective.lower() <= general.upper());
      REQUIRE(general.lower <= result.objective.upper());
    }
    if (is_finished(general.status)) CHECK(is_finished(result.status));
    closed += is_finished(result.status) ? 1 : 0;
  }
  CHECK(closed >= 27);
}

TEST_CASE("the statistics of a straight line are the textbook's") {
  const Curve line = [](auto x, auto b) { return b[0] + b[1] * x; };
  const std::vector<std::vector<Number>> rows{{-3, 1}, {-1, 1}, {1, 3}, {3, 7}};
  // The line is 3 + x, the sum of squares 4, and that about the mean 24.
  const FitStatistics fit = run(fit_of(line, {{}, {}}, rows)).fit.value();
  CHECK(fit.rows == 4);
  CHECK(fit.r_squared == Approx(5.0 / 6));
  CHECK(fit.adjusted_r_squared == Approx(0.75));
  CHECK(fit.variance == Approx(2));
  CHECK(fit.rmsd == Approx(0.5));
  CHECK(fit.standard_errors.at(0) == Approx(std::sqrt(0.5)));
  CHECK(fit.standard_errors.at(1) == Approx(std::sqrt(0.1)));
  CHECK(fit.confidence_95.at(1) == Approx(4.302652730 * std::sqrt(0.1)));

  const FitStatistics fixed = run(fit_of(line, {{}, {1, 1}}, rows)).fit.value();
  CHECK(fixed.variance == Approx(4.0 / 3));
  CHECK(std::isnan(fixed.standard_errors.at(1)));
  CHECK(std::isnan(run(fit_of(line, {{}, {}}, {{0, 1}, {1, 3}})).fit.value().variance));

  const Curve twice = [](auto x, auto b) { return b[0] + (b[1] + b[2]) * x; };
  const FitStatistics dependent = run(fit_of(twice, {{-9, 9}, {-9, 9}, {-9, 9}}, rows)).fit.value();
  CHECK(dependent.standard_errors.at(0) == Approx(1));
  CHECK(std::isnan(dependent.standard_errors.at(1)));
}

/// The values of "b1=...;b2=...".
std::vector<double> values_in(const std::string& list) {
  std::vector<double> values;
  for (std::size_t at = list.find('='); at != std::string::npos; at = list.find('=', at + 1))
    values.push_back(std::stod(list.substr(at + 1)));
  return values;
}

TEST_CASE("sums of squares, parameters and standard errors agree with NIST's certified values") {
  const std::optional<std::filesystem::path> folder = test::shared_path("data/nist");
  if (!folder) return;
  std::ifstream table(*folder / "certified.tsv");
  std::string line;
  std::getline(table, line);
  int cases = 0;
  int located = 0;
  for (; std::getline(table, line); ++cases) {
    std::string file, parameter_count, row_count, parameters, deviations;
    double sum = 0;
    std::istringstream(line) >> file >> parameter_count >> row_count >> sum >> parameters >> deviations;
    CAPTURE(file);
    const Result result = run(read_model_file(*folder / file), {.absolute_gap = 0, .box_limit = 80});
    // The certified values have eleven digits.
    REQUIRE(result.objective.lower() <= sum * (1 + 1e-10));
    REQUIRE(result.objective.upper() >= sum * (1 - 1e-10));
    REQUIRE(result.objective.upper() <= sum * (1 + 1e-7) + 1e-24);
    if (result.solutions.at(0).proof == Proof::unique) {
      ++located;
      CHECK(std::ranges::equal(result.solutions[0].variables, values_in(parameters), [](Interval side, double value) {
        return overlap(side, Interval(value - 1e-10 * std::abs(value), value + 1e-10 * std::abs(value)));
      }));
    }
    // Terms of one form can trade places.
    std::vector<double> errors = result.fit.value().standard_errors;
    std::vector<double> certified = values_in(deviations);
    std::ranges::sort(errors);
    std::ranges::sort(certified);
    REQUIRE(errors.size() == certified.size());
    for (std::size_t k = 0; k < errors.size(); ++k) CHECK(std::abs(errors[k] / certified[k] - 1) < 5e-7);
  }
  CHECK(cases == 27);
  CHECK(located >= 10);
}

}  // namespace
}  // namespace enclose
