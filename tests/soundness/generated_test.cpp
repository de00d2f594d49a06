#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "tests/soundness/generator/judge.hpp"
#include "tests/soundness/generator/witness.hpp"

namespace enclose::soundness {
namespace {

Case case_from(const std::string& text) {
  Case stated;
  std::istringstream(text) >> stated;
  return stated;
}

void judge_seeds(std::uint64_t first, std::size_t count) {
  std::size_t finished = 0, proved = 0, witnessed = 0;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    const Case stated = generate(seed);
    const Verdict verdict = judge(stated);
    if (!verdict.fault.empty()) FAIL("seed " << seed << ": " << verdict.fault << '\n' << shrink(stated, verdict.fault));
    finished += verdict.is_valid && is_finished(verdict.status) ? 1 : 0;
    proved += verdict.proved_boxes;
    witnessed += verdict.witnessed_boxes;
  }
  // An engine that gave up, or an oracle that did, would also be sound.
  CHECK(finished > count / 3);
  CHECK(proved > count / 2);
  CHECK(witnessed > proved * 9 / 10);
}

// An unoptimized engine is about ten times slower.
#ifdef NDEBUG
constexpr std::size_t seeds_per_test = 1500;
#else
constexpr std::size_t seeds_per_test = 300;
#endif

TEST_CASE("MPFR finds no fault in random models") { judge_seeds(0, seeds_per_test); }
TEST_CASE("MPFR finds no fault in more random models") { judge_seeds(1500, seeds_per_test); }

TEST_CASE("the models that once failed are solved soundly") {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(ENCLOSE_CASES)) {
    Case stated;
    std::ifstream(file.path()) >> stated;
    const Verdict verdict = judge(stated);
    CAPTURE(file.path().filename(), verdict.answer);
    CHECK(verdict.is_valid);
    CHECK_THAT(verdict.fault, Catch::Equals(""));
    ++count;
  }
  CHECK(count > 0);
}

TEST_CASE("a case reads back as it was written") {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    std::ostringstream first, second;
    first << generate(seed);
    second << case_from(first.str());
    CHECK(first.str() == second.str());
  }
}

TEST_CASE("the oracle tells known values from undefined and undecided ones") {
  const auto state = [](const char* text) { return value_of(formula_from(text), Point()).state(); };
  for (const char* text :
       {"(/ 1 0)", "(log 0)", "(^ -2 0.5)", "(^ 0 -1)", "(atan2 0 0)", "(* 0 (sqrt -1))", "(atanh 1)"})
    CHECK(state(text) == Ball::State::undefined);
  for (const char* text :
       {"(floor (* 0.1 10))", "(tan (/ pi 2))", "(== (sin pi) 0)", "(^ -2 (* 0.1 20))", "(exp 1e30)"})
    CHECK(state(text) == Ball::State::unsure);
  for (const char* text : {"(^ 0 0)", "(^ -2 3)", "(if 0 (log 0) 1)", "(sqrt 0)", "(sinc 0)"})
    CHECK(state(text) == Ball::State::known);
  CHECK(certainly_less(Ball::spelled("0.1"), 0.1));
}

TEST_CASE("the oracle finds a root in a box, and none at a jump, at a pole or beside a root") {
  const RoundNearest nearest;
  const auto witness = [](const std::string& row, Interval side) {
    const Case stated = case_from("real 3 3 -1 -1\nrow = " + row + " 0 0");
    return find_witness(Program(stated), {side}, Interval::entire());
  };
  CHECK(witness("(sin x0)", {0.14159265358979, 0.1415926535898}) == Witness::found);
  CHECK(witness("(sin x0)", {0.14159265358980, 0.1415926535899}) == Witness::none);
  CHECK(witness("(* (sign (- x0 1)) (- x0 3))", {1.5, 1.50001}) == Witness::none);
  CHECK(witness("(* (- (< x0 1) 0.5) (- x0 3))", {0.99999, 1.00001}) == Witness::none);
  CHECK(witness("(/ 1 (- x0 1))", {0.99999, 1.00001}) == Witness::none);
}

}  // namespace
}  // namespace enclose::soundness
