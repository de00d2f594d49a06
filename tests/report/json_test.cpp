#include "report/json.hpp"

#include <bit>
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <random>

#include "tests/report/examples.hpp"

namespace enclose {
namespace {

using nlohmann::json;

json parsed(const Result& result) { return json::parse(to_json(result)); }

TEST_CASE("an optimum has the members of the interface") {
  Result result = test::optimum(Status::optimal, {17.014, 17.01402});
  result.title = "A test";
  result.warnings = {"careful"};
  result.statistics = {0.25, 31, 2};
  CHECK(parsed(result) == json::parse(R"({
    "status": "optimal", "title": "A test", "goal": "minimize", "sense": "minimize",
    "objective": {"lower": 17.014, "upper": 17.01402, "estimate": 17.01402},
    "solutions": [{"proof": "exists", "variables": {"x": [1, 1], "y": [4.7429996, 4.7429997]}, "derived": {}}],
    "warnings": ["careful"], "statistics": {"seconds": 0.25, "boxes": 31, "threads": 2}})"));
}

TEST_CASE("a root search lists residuals, doubts, the guess and the exhausted region") {
  Result result = test::roots(Status::found, {Proof::unique, Proof::none});
  result.solutions[0].from_guess = true;
  result.solutions[1].doubt = Doubt::possible_pole;
  result.solutions[1].derived = {Interval::empty()};
  result.exhausted = Box{{-infinity, 8}};
  const json document = parsed(result);
  CHECK_FALSE(document.contains("objective"));
  CHECK(document["solutions"][0]["from_guess"] == true);
  CHECK(document["solutions"][0]["residuals"]["f(x)"][0] == -0x1p-52);
  CHECK(document["solutions"][1]["doubt"] == "possible_pole");
  CHECK(document["solutions"][1]["derived"] == json::parse(R"({"half": null})"));
  CHECK(document["exhausted"] == json::parse(R"({"x": [null, 8]})"));
}

TEST_CASE("an empty objective differs from an unknown one") {
  CHECK(parsed({.status = Status::infeasible, .goal = Goal::maximize, .objective = Interval::empty()})["objective"] ==
        json::parse(R"({"lower": null, "upper": null, "estimate": null, "empty": true})"));
  CHECK(parsed({.status = Status::time_limit, .goal = Goal::maximize})["objective"] ==
        json::parse(R"({"lower": null, "upper": null, "estimate": null})"));
}

TEST_CASE("the statistics of a fit are marked as floating-point values") {
  Result result = test::optimum(Status::optimal, 1.0);
  result.fit = {.rows = 2, .variance = NAN, .standard_errors = {0.5, NAN}};
  const json fit = parsed(result)["fit"];
  CHECK(fit["arithmetic"] == "floating-point");
  CHECK(fit["variance"].is_null());
  CHECK(fit["standard_errors"] == json::parse(R"({"x": 0.5, "y": null})"));
}

TEST_CASE("every double reads back, whatever the rounding mode was") {
  std::mt19937_64 engine(1);
  std::vector<double> values{0.1, 1e23, largest_double, std::numeric_limits<double>::denorm_min()};
  while (values.size() < 2000) {
    if (const auto x = std::bit_cast<double>(engine()); std::isfinite(x)) values.push_back(x);
  }
  Result result{.variable_names = {"x"}};
  for (const double x : values) result.solutions.push_back({.variables = {x}});
  const std::string text = [&] {
    const RoundUpward upward;
    return to_json(result);
  }();
  const json solutions = json::parse(text)["solutions"];
  for (std::size_t k = 0; k < values.size(); ++k) REQUIRE(solutions[k]["variables"]["x"][0].get<double>() == values[k]);
}

TEST_CASE("names may hold any bytes") {
  Result result = test::roots(Status::complete, {Proof::unique});
  result.variable_names = {std::string("a\"\\\n\0\xff", 6)};
  result.title = "caf\xe9";
  const json document = parsed(result);
  CHECK(document["solutions"][0]["variables"].contains(std::string("a\"\\\n\0\xef\xbf\xbd", 8)));
  CHECK(document["title"] == "caf\xef\xbf\xbd");
}

}  // namespace
}  // namespace enclose
