#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "bnb/prove/winding.hpp"
#include "bnb/roots/blocks.hpp"
#include "bnb/solve.hpp"
#include "interval/boxes.hpp"
#include "tests/bnb/roots/systems.hpp"

namespace enclose {
namespace {

Result solved(const std::string& variables, const std::string& constraints, const Options& options = {.threads = 1}) {
  Result result = solve(model_of(variables, constraints), options);
  REQUIRE((result.status == Status::complete || result.status == Status::infeasible));
  return result;
}

/// Without its sign, which depends on the order of the equations; -1 if it is refused.
int degree(const std::string& variables, const std::string& constraints) {
  const Model model = model_of(variables, constraints);
  const RoundUpward upward;
  const Problem problem(model);
  const std::optional<int> found = topological_degree(problem, roots::equations_of(problem), problem.domain, 3'000'000);
  return found ? std::abs(*found) : -1;
}

const std::string plane = "x in [-1,1.25]; y in [-1.5,1]";
const std::string space = plane + "; z in [-1,2]";

TEST_CASE("the degree counts roots with their orientations") {
  CHECK(degree("x in [-1,2]", "x^3 = 0") == 1);
  CHECK(degree("x in [-1,2]", "x^2 = 0.25") == 0);
  CHECK(degree(plane, "x^2 - y^2 = 0; x*y = 0") == 2);
  CHECK(degree(plane, "x^3 - 3*x*y^2 = 0; 3*x^2*y - y^3 = 0") == 3);
  CHECK(degree(plane, "x^2 + y^2 = 0.25; x - y = 0") == 0);
  CHECK(degree(space, "x^2 - y^2 + z^3 = 0; x*y = 0; z^3 + 0.1*x*y = 0") == 2);
  CHECK(degree(space, "x^2 - y^2 = 0; x*y = 0; z^2 + x^2 = 0.25") == 0);
  CHECK(degree(space + "; w in [-1,1]", "x^2 - y^2 = 0; x*y = 0; z^2 - w^2 + 0.1*x = 0; z*w = 0") == 4);
}

TEST_CASE("the degree of a regular linear map tells whether its root is in the box") {
  for (int k = -12; k <= 12; ++k) {
    const std::string x = fmt::format("(x - ({}))", 0.21 * k);
    const std::string rows = fmt::format("{0} + 2*y - z = 0; 3*{0} - y + ({1})*z = 0; y - {0} + 40*z = 0", x, k);
    CHECK(degree(space, rows) == (k >= -4 && k <= 5 ? 1 : 0));
  }
}

TEST_CASE("the degree is refused at a jump, a pole, a hole or a root on the boundary") {
  CHECK(degree(plane, "sign(x) + 0.5 = 0; y + 0.1*x = 0") == -1);
  CHECK(degree(plane, "x/(x^2 + y^2) = 0; y/(x^2 + y^2) = 0") == -1);
  CHECK(degree(plane, "x + 0*y + 0.01*sqrt(x^2 + y^2 - 0.01) = 0; y + 0.1*x = 0") == -1);
  CHECK(degree(plane, "x + y = 1; x*y + x = 0") == -1);
}

TEST_CASE("a root at which the Jacobian vanishes is proved, and a near miss is not") {
  const std::string near_root = "x in [1.3,1.5]; y in [1.1,1.2]";
  const Result root = solved(near_root, "sin(x^2+y-3)^2 - (y^2-x)^2 = 0; (x^2+y-3)*(y^2-x) + (y^2-x)^4 = 0");
  CHECK(root.solutions.size() == 1);
  CHECK(count(root, Proof::exists) == 1);
  const Result centred =
      solved("x in [1.3,1.5]; y in [1.7,1.8]", "sin(x^2-2)^2 - (y^2-3)^2 = 0; (x^2-2)*(y^2-3) + (x^2-2)^4 = 0");
  CHECK(count(centred, Proof::exists) == 1);
  const Result miss =
      solved(near_root, "(x^2+y-3)*sin(x^2+y-3) + (y^2-x)*sin(y^2-x) = -1e-60; (x^2+y-3)^3 + sin(y^2-x)^3 = 0");
  CHECK(count(miss, Proof::none) == miss.solutions.size());
}

/// Blocks of two unknowns. Blocks 3, 9 and 15 have two roots for any input, and the others have one.
Result triangular(int blocks, const std::string& more = "", unsigned threads = 1) {
  std::string text;
  for (int k = 0; k < blocks; ++k) {
    const bool forks = k == 3 || k == 9 || k == 15;
    const char* pattern = forks ? "{1}^2 + {2}^2 = 4 + sin({0}); {1} - {2} + 0.1*{1}*{2} = 0.2*cos({0})"
                                : "{1}^3 + {1} + {2} = 2 + {0}; {2}^3 + {2} - {1} = cos({0})";
    const auto name = [](int index) { return index == 0 ? "0.3" : fmt::format("x({})", index); };
    text += (k > 0 ? ";" : "") + fmt::format(fmt::runtime(pattern), name(2 * k), name(2 * k + 1), name(2 * k + 2));
  }
  return solved(fmt::format("x[{}] in [-1e4,1e4]", 2 * blocks), text + more, {.threads = threads});
}

TEST_CASE("a triangular system costs a few boxes for each block and root") {
  for (const int blocks : {20, 200}) {
    const Result result = triangular(blocks);
    CHECK(result.solutions.size() == 8);
    CHECK(count(result, Proof::unique) == 8);
    CHECK(result.statistics.boxes < std::uint64_t{16} * blocks);
  }
  CHECK(count(triangular(40, "", 3), Proof::unique) == 8);
  CHECK(count(triangular(20, "; x(7) + 0.01*x(40) >= 0"), Proof::unique) == 4);
}

TEST_CASE("the exact roots of blocks do not add up to the memory limit") {
  // Each variable is 1 or -1, and an odd number of them cannot cancel.
  std::string text =
      "(x(1) + x(2) + x(3) + x(4) + x(5) + x(6) + x(7) + x(8) + x(9) + x(10) + x(11))^2 <= 0.5; x(1)^2 = 1";
  for (int k = 1; k < 17; ++k) text += fmt::format("; x({})^2 * x({})^2 = 1", k + 1, k);
  CHECK(solved("x[17] in [-3,3]", text, {.memory_limit = 0.02, .threads = 1}).status == Status::infeasible);
}

TEST_CASE("a continuum of a square system has inner boxes") {
  for (const Options& options : {Options{.threads = 1}, Options{.width = 1e-9, .threads = 1}}) {
    const Result result = solved("x in [-5,5]", "max(x,0) * (x - 3) = 0", options);
    CHECK(count(result, Proof::inner) == 1);
    CHECK(count(result, Proof::unique) == 1);
    for (const Solution& solution : result.solutions) {
      if (solution.proof != Proof::inner) continue;
      CHECK(solution.variables[0].upper() <= 0);
      CHECK(solution.variables[0].contains(Interval(-5, -1e-6)));
    }
  }
  CHECK(count(solved("x in [-5,5]", "max(x,0) + 1e-400*x^2 = 0"), Proof::inner) == 0);
}

TEST_CASE("a curve that tearing turns into a range is paved") {
  const Result result = solved("x in [0.1,10]; y in [0.1,10]", "x = 1/y; x*y = 1");
  CHECK(result.paving);
  CHECK(result.width < 0.05);
  for (const Box& point : {Box{1, 1}, {8, 0.125}, {0.5, 2}}) {
    CHECK(std::ranges::any_of(result.solutions, [&](const Solution& one) { return contains(one.variables, point); }));
  }
}

TEST_CASE("inner boxes hold a fixed variable at its exact value") {
  const Options coarse{.width = 0.2, .threads = 1};
  const std::string disc = "x^2 + y^2 + z <= 1";
  CHECK(count(solved(plane + "; z in [0.1,0.1]", disc, coarse), Proof::inner) > 0);
  CHECK(count(solved(space, disc + "; z = 0.1", coarse), Proof::inner) > 0);
  CHECK(count(solved(space, disc + "; z = 0.1; z = 0.10000000000000000001", coarse), Proof::inner) == 0);
  CHECK(count(solved(plane + "; z in [0.10000000000000000001,1]", disc + "; z = 0.1", coarse), Proof::inner) == 0);
}

TEST_CASE("rows of very different sizes do not hide that a root is simple") {
  for (const auto& [a, b] : {std::pair("e200", "e-200"), std::pair("e-200", "e200")}) {
    const std::string rows = fmt::format("1{0}*x^2 + 1{0}*y^2 = 25{0}; 1{1}*x*y + 1{1}*x = 15{1}", a, b);
    const Result result = solved("x in [0,3.5]; y in [0,5]", rows);
    REQUIRE(result.solutions.size() == 1);
    CHECK(result.solutions[0].proof == Proof::unique);
    CHECK(contains(result.solutions[0].variables, {3, 4}));
  }
}

}  // namespace
}  // namespace enclose
