#include "report/text.hpp"

#include <catch2/catch.hpp>
#include <random>
#include <sstream>

#include "model/expression.hpp"
#include "report/digits.hpp"
#include "tests/report/examples.hpp"

namespace enclose {
namespace {

using Catch::Contains;
using Catch::StartsWith;

/// The exact ends of "in [a, b]", "= c" or "= c +/- r".
std::pair<Number, Number> spelled_ends(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c == '[' || c == ',' || c == ']'; }, ' ');
  std::istringstream words(text);
  std::string kind, first, second, radius = "0";
  words >> kind >> first >> second >> radius;
  if (kind == "in") return {decimal(first), decimal(second)};
  return {decimal(first) - decimal(radius), decimal(first) + decimal(radius)};
}

TEST_CASE("printed enclosures hold the interval, and printed inner ranges lie within it") {
  std::mt19937_64 engine(7);
  const auto scaled = [&](int least, int most) {
    return std::uniform_real_distribution<>(-1, 1)(engine) *
           std::pow(10, std::uniform_int_distribution<>(least, most)(engine));
  };
  for (int sample = 0; sample < 3000; ++sample) {
    const double a = sample % 10 == 0 ? scaled(-310, 300) : scaled(-6, 12);
    const Interval x = hull(a, a + a * scaled(-17, 1));
    const std::string text = enclosure(x, 5 + sample % 13);
    CAPTURE(text, inner_range(x));
    const auto [lower, upper] = spelled_ends(text);
    REQUIRE((certainly_at_most(lower, x.lower()) && certainly_at_most(x.upper(), upper)));
    if (x.is_point()) continue;
    const auto [first, last] = spelled_ends(inner_range(x));
    REQUIRE(
        (certainly_at_most(x.lower(), first) && certainly_at_most(first, last) && certainly_at_most(last, x.upper())));
  }
}

TEST_CASE("only the digits that mean something are shown") {
  CHECK(enclosure(1200.0, 15) == "= 1200");
  CHECK(enclosure(-0.0, 15) == "= 0");
  CHECK(enclosure(decimal("0.1").range(), 15) == "= 0.1 +/- 2e-17");
  CHECK(enclosure({1.41421351, 1.414213568}, 15) == "= 1.41421354 +/- 4e-08");
  CHECK(enclosure({-1.5e-20, 1e-30}, 15) == "= 0 +/- 2e-20");
  CHECK(enclosure({1.23456, 3.45678}, 15) == "in [1.2, 3.5]");
  CHECK(enclosure({0, infinity}, 15) == "in [0, inf]");
  CHECK(enclosure(Interval::empty(), 15) == "is undefined");
  CHECK(outer_range({7049.24101, 7049.24809}) == "[7049.241, 7049.2481]");
  CHECK(outer_range({-largest_double, largest_double}) == "[-1.8e+308, 1.8e+308]");
}

TEST_CASE("an optimum is answered in the first lines") {
  Result result = test::optimum(Status::optimal, {17.0140051, 17.0140172});
  CHECK(to_text(result) ==
        "The global minimum is about 17.01401.\n"
        "Proved: it lies in [17.014005, 17.014018].\n\n"
        "Best point: a feasible point is proved to lie here\n"
        "  x = 1\n"
        "  y = 4.7429996 +/- 2e-07\n"
        "The exact optimum may lie elsewhere; --all-minimizers encloses every place where it is reached.\n\n"
        "Status: optimal (0 boxes searched in 0.000 s on 1 thread)\n");
  result.goal = Goal::maximize;
  result.objective = 3.0;
  CHECK(to_text(result, {}, Detail::verdict) == "Proved: the global maximum is exactly 3.\n");
  result.status = Status::unbounded;
  CHECK_THAT(to_text(result), StartsWith("Proved: there is no maximum."));
  result.status = Status::infeasible;
  CHECK_THAT(to_text(result), StartsWith("Proved: the model is infeasible."));
}

TEST_CASE("an optimum without a proof of feasibility claims one side only") {
  Result result = test::optimum(Status::optimal_within_tolerance, {17, infinity});
  result.solutions[0].proof = Proof::none;
  CHECK_THAT(to_text(result), Contains("Proved: the global minimum is at least 17.") && Contains("Not proved") &&
                                  Contains("Best point: not proved to be feasible"));
  result.status = Status::time_limit;
  CHECK_THAT(to_text(result), StartsWith("The time limit") && Contains("No point is proved to be feasible"));
}

TEST_CASE("an unfinished search claims nothing about what it did not see") {
  const Status status = GENERATE(Status::found, Status::time_limit, Status::box_limit, Status::memory_limit,
                                 Status::precision_limit, Status::interrupted);
  Result nothing = test::optimum(status, Interval::entire());
  nothing.solutions.clear();
  CHECK_THAT(to_text(nothing), !Contains("Proved"));
  CHECK_THAT(to_text(test::optimum(status, {1, 20}), {.all_minimizers = true}),
             Contains("lies in [1, 20]") && !Contains("outside"));
  CHECK_THAT(to_text(test::roots(status, {Proof::none})), !Contains("Proved") && Contains("--bound"));
  CHECK_THAT(to_text(test::roots(status, {Proof::unique})), Contains("There may be others") && !Contains("exactly"));
}

TEST_CASE("roots are counted only if each is unique") {
  CHECK_THAT(to_text(test::roots(Status::complete, {})), StartsWith("Proved: there is no solution.\n"));
  CHECK_THAT(to_text(test::roots(Status::complete, {Proof::unique, Proof::unique})),
             StartsWith("Proved: there are exactly 2 solutions.\n") && Contains("half = 0.5") &&
                 Contains("Residuals: at most 3e-16") && !Contains("--bound"));
  Result mixed = test::roots(Status::complete, {Proof::none, Proof::exists});
  mixed.solutions[0].doubt = Doubt::possible_pole;
  CHECK_THAT(to_text(mixed), StartsWith("Proved: there is no solution outside 2 boxes.\n") &&
                                 Contains("Box 2: undecided; this may be a pole") && !Contains("exactly"));
}

TEST_CASE("the root from the guess comes first, and the exhausted region is named") {
  Result result = test::roots(Status::found, {Proof::unique, Proof::unique});
  result.solutions[1].from_guess = true;
  result.exhausted = Box{{-7.777777, 7.777777}};
  CHECK_THAT(to_text(result),
             Contains("Solution 1, reached from the guess: proved, and the only one in this box\n  x = 2\n") &&
                 Contains("f(x) = 0 +/- 3e-16") && Contains("x in [-7.77, 7.77]") && Contains("--bound"));
  CHECK_THAT(to_text(result, {.first_solution = true}), !Contains("--bound"));
}

TEST_CASE("a long list or a paving is summarized unless everything is asked for") {
  Result result = test::roots(Status::complete, std::vector(500, Proof::exists));
  result.paving = GENERATE(false, true);
  const std::string summary = to_text(result);
  CHECK(std::ranges::count(summary, '\n') < 150);
  CHECK_THAT(summary, Contains("--verbose") && Contains("x in [1, 500]") && !Contains("x = 500\n"));
  CHECK_THAT(to_text(result, {}, Detail::full), Contains("x = 500\n"));
}

TEST_CASE("a fit shows what is proved before what is not") {
  Result result = test::optimum(Status::optimal, {17.0140051, 17.0140172});
  result.fit = {.rows = 5, .r_squared = 0.99, .variance = NAN, .standard_errors = {1, 2}, .confidence_95 = {3, 4}};
  const std::string text = to_text(result);
  CHECK_THAT(text, StartsWith("The least sum of squares is about") && Contains("variance      undefined"));
  CHECK(text.find("Best parameters") < text.find("ordinary floating-point values, not proved"));
  CHECK(text.find("ordinary floating-point values, not proved") < text.find("R^2"));
}

TEST_CASE("the progress line shows bounds or coverage") {
  CHECK(to_text(Progress{.seconds = 2, .boxes = 10, .objective = Interval(1, 1.5)}) ==
        "2 s, 10 boxes, optimum in [1, 1.5], gap 0.5");
  CHECK(to_text(Progress{.seconds = 2, .boxes = 10, .solutions = 1, .covered = 0.99999}) ==
        "2 s, 10 boxes, 1 solution found, 99.9% of the domain covered");
}

}  // namespace
}  // namespace enclose
