#include <catch2/catch.hpp>
#include <cmath>

#include "parser/smpl/lexer.hpp"
#include "tests/parser/reading.hpp"

namespace enclose::test {
namespace {

using Catch::Contains;

const ReadOptions lenient{Format::smpl};
const ReadOptions strict{Format::smpl, true};

const std::string declared =
    "var x, y {1..5};\n"
    "param s = 1.5; param p = [1; 2; 3]; param r = [10 & 20 & 30];\n"
    "param q = [1 & -1 & 0; -1 & 1 & -1; 0 & -1 & 1]; param m = [1 & 2 & 3; 4 & 5 & 6];\n";

/// The entries of a vector expression at x = 2, y = (1, ..., 5), as the bodies of a constraint.
Values smpl_entries(const std::string& expression, const ReadOptions& options = lenient) {
  INFO(expression);
  return bodies_at(read_model_text(declared + "s.t. " + expression + " <= 0;", options), {2, 1, 2, 3, 4, 5});
}

bool has_ends(const Limits& limits, std::string_view lower, std::string_view upper) {
  return limits.lower() && limits.upper() && certainly_equal(*limits.lower(), decimal(lower)) &&
         certainly_equal(*limits.upper(), decimal(upper));
}

TEST_CASE("numbers are exact, and uncertain ones have the range of their rule") {
  struct Case {
    std::string text, lower, upper;
  };
  for (const Case& one : std::vector<Case>{{"012", "12", "12"},
                                           {"12.", "12", "12"},
                                           {".23", "0.23", "0.23"},
                                           {"12.e4", "120000", "120000"},
                                           {"12.34e+005", "1234000", "1234000"},
                                           {"12E+005", "1200000", "1200000"},
                                           {"1d-1", "0.1", "0.1"},
                                           {"- \n 2.5D2", "-250", "-250"},
                                           {"12.3?", "12.25", "12.35"},
                                           {"12.3?5", "11.8", "12.8"},
                                           {".23?u2", "0.23", "0.25"},
                                           {".23?d2", "0.21", "0.23"},
                                           {".23?a0.1", "0.13", "0.33"},
                                           {".23?r0.1", "0.207", "0.253"},
                                           {"12.3e2?", "1225", "1235"},
                                           {"12.30d-1?d1", "1.229", "1.23"},
                                           {"120?3", "117", "123"},
                                           {"12.?", "11.5", "12.5"},
                                           {"1.1?0", "1.1", "1.1"},
                                           {"1?a1e-3", "0.999", "1.001"},
                                           {"-12.3?u2", "-12.5", "-12.3"},
                                           {"[0.1, 1/5]", "0.1", "0.2"},
                                           {"-[1,2]", "-2", "-1"},
                                           {"[[1,2], [3,4]]", "1", "4"},
                                           {"[ (1+2)*[3,4] ]", "9", "12"},
                                           {"[1,2]^2", "1", "4"}}) {
    INFO(one.text);
    const Model model = read_model_text("var x = " + one.text + ";", strict);
    REQUIRE(model.variables.size() == 1);
    CHECK(has_ends(model.variables[0].limits, one.lower, one.upper));
    CHECK(model.warnings.empty());
  }
}

TEST_CASE("vectors and matrices follow the dimension rules") {
  const std::vector<std::pair<std::string, Values>> cases = {
      {"y", {1, 2, 3, 4, 5}},
      {"y[1 3\n5]", {1, 3, 5}},
      {"y[2 2 2]", {2, 2, 2}},
      {"x[1]", {2}},
      {"x[1 1]", {2, 2}},
      {"p[2] * y", {2, 4, 6, 8, 10}},
      {"y * p[2]", {2, 4, 6, 8, 10}},
      {"q * p * x", {-2, -4, 2}},
      {"q * y[1 3 5]", {-2, -3, 2}},
      {"y' * y", {55}},
      {"y[1 2]' * m", {9, 12, 15}},
      {"m' * y[1 2]", {9, 12, 15}},
      {"m[1,2] * x", {4}},
      {"s[1 1] * x", {3, 3}},
      {"s[1,1] * x", {3}},
      {"r[3 1] + y[1 2]", {31, 12}},
      {"x * r", {20, 40, 60}},
      {"-y[1 2] / 4 - p[1 1]", {-1.25, -1.5}},
      {"[1 & 2 & 5; 3 & 4; 7] * y[1 2 3]", {20, 18, 21}},
      {"[1; 2 & 3; 4 & 5 & 6] * y[1 2 3]", {1, 8, 32}},
      {"(abs(q) + q/2) * y[1 2 3]", {2.5, 5, 5.5}},
      {"-x^2 + 2*-x - 8/4/2*x", {-10}},
  };
  for (const auto& [expression, values] : cases) CHECK(smpl_entries(expression, strict) == values);
  CHECK(read_model_text("param a = [[1,2]^2 & 0; 0 & [1,2]^2];", strict).warnings.empty());
}

TEST_CASE("functions work on each entry") {
  CHECK(smpl_entries("pos(y[1 5] - p[3 3])") == Values{0, 2});
  CHECK(smpl_entries("neg(y[1 5] - p[3 3])") == Values{2, 0});
  CHECK(smpl_entries("sign(y[1 3 5] - p[3 3 3])") == Values{-1, 0, 1});
  CHECK(smpl_entries("min(y[1 5], p[2 2]) + 10*max(y[1 5], p[2 2])") == Values{21, 52});
  CHECK(smpl_entries("xlog(y[1 2 3] - p[2 2 2])") == Values{0, 0, 0});
  CHECK(smpl_entries("x^-1") == Values{0.5});
  for (const auto& [name, value] : std::vector<std::pair<std::string, double>>{{"exp", std::exp(2)},
                                                                               {"log", std::log(2)},
                                                                               {"xlog", 2 * std::log(2)},
                                                                               {"sin", std::sin(2)},
                                                                               {"cos", std::cos(2)},
                                                                               {"atan", std::atan(2)},
                                                                               {"sqrt", std::sqrt(2)}}) {
    CHECK(smpl_entries(name + "(x)")[0] == Approx(value).epsilon(1e-14));
  }
}

TEST_CASE("declarations give names, bounds, integrality and inputs") {
  const Model model = read_model_text(
      "var a; var b, c {1..2} integer <= 5.0; var d{1..2} <i> [1.0,2.0]; var e{1..2}, f{1..2} >= [5;\n7];"
      "var z >= 3, <= 7; input c, z;",
      strict);
  CHECK(variable_names(model) ==
        std::vector<std::string>{"a", "b", "c[1]", "c[2]", "d[1]", "d[2]", "e[1]", "e[2]", "f[1]", "f[2]", "z"});
  const std::vector<Interval> bounds = {
      Interval::entire(), {-infinity, 5}, {-infinity, 5}, {-infinity, 5}, {1, 2}, {1, 2},
      {5, infinity},      {7, infinity},  {5, infinity},  {7, infinity},  {3, 7}};
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    CHECK(model.variables[k].limits.outer() == bounds[k]);
    CHECK(model.variables[k].integer == (k >= 1 && k <= 3));
    CHECK(model.variables[k].auxiliary == (k != 2 && k != 3 && k != 10));
  }
  CHECK(model.goal == Goal::roots);
  CHECK(!read_model_text("var a;", strict).variables[0].auxiliary);
}

TEST_CASE("headers have all their spellings, and labels name constraints") {
  for (const std::string header : {"minimize", "min.", "maximize", "max.", "min. cost:", "maximize min:"}) {
    const Model model = read_model_text("var x; " + header + " min(x, 3);", strict);
    CHECK(model.goal == (header.starts_with("min") ? Goal::minimize : Goal::maximize));
    CHECK(objective_at(model, {5}) == 3);
  }
  const Model model =
      read_model_text("var s, t{1..2}; min. 7; subject \t to a: s >= 1; s.t. b: 0 <= t <= 1; s. \tt. 2 >= s;", strict);
  REQUIRE(model.constraints.size() == 4);
  CHECK(model.constraints[0].name == "a");
  CHECK(model.constraints[2].name == "b[2]");
  CHECK(is_feasible(model, {2, 0, 1}));
  CHECK(!is_feasible(model, {2.5, 0, 1}));
  CHECK(!is_feasible(model, {2, 0, 1.5}));
  CHECK_THAT(warnings_of(read_model_text("# nothing", strict)), Contains("declares nothing"));
}

TEST_CASE("an interval that is only a bound becomes a plain bound") {
  struct Case {
    std::string text;
    std::size_t hidden;
  };
  for (const Case& one : std::vector<Case>{{"var x, y; s.t. [1,2] <= x*y <= 2*[3,4];", 0},
                                           {"var y{1..3} <= 1.5?;", 0},
                                           {"param p = [1,2]; var x <= p; s.t. x^2 <= p;", 0},
                                           {"param p = [1,2]; var y{1..2} <i> p;", 0},
                                           {"param p = [1,2]; var x <= p; var y >= p;", 1},
                                           {"param p = [1,2]; var x <= p; var y <= -p;", 1},
                                           {"param p = [1,2]; var x <i> [p, 2*p];", 1},
                                           {"param p = [1,2]; var x <= p; min. p*x;", 1},
                                           {"var y{1..2} = [1,2];", 1},
                                           {"var x <= sin([0,4]);", 1},
                                           {"var x <= [5,4];", 1},
                                           {"var x; min. [1,2]*x + [1,2];", 2}}) {
    INFO(one.text);
    const Model model = read_model_text(one.text, lenient);
    CHECK(static_cast<std::size_t>(std::ranges::count(model.variables, true, &Variable::hidden)) == one.hidden);
  }
  CHECK(has_ends(read_model_text("var x; s.t. [1,2] <= x <= 2*[3,4];", strict).constraints.at(0).limits, "1", "8"));
  CHECK(has_ends(read_model_text("var x <i> -[1,[2,3]];", strict).variables.at(0).limits, "-3", "-1"));
  CHECK_THAT(warnings_of(read_model_text("var x <i> [5,4];", strict)), Contains("1:11: this interval is empty"));
}

TEST_CASE("an interval that makes several entries equal has a warning") {
  for (const char* text : {"var y{1..2} = [1,2];", "var x, y = [1,2];", "var y{1..2}; s.t. y in {0, [1,2]};"}) {
    INFO(text);
    CHECK_THAT(warnings_of(read_model_text(text, strict)), Contains("this is one unknown value"));
  }
  for (const char* text : {"var x, y = 1;", "var x, y <i> [1,2];", "var x; s.t. x in {0, [1,2]};"}) {
    INFO(text);
    CHECK(read_model_text(text, strict).warnings.empty());
  }
}

TEST_CASE("each mistake has its place, cause and repair") {
  const std::vector<Refusal> statements = {
      {"param a = .e-01;", 4, "needs a digit", "add a digit"},
      {"min. 1.5?u;", 4, "no form of an uncertain number", "1.5?u2"},
      {"min. 1.5?2.5;", 4, "no form of an uncertain number", ""},
      {"min. 1.5 ?2;", 4, "must follow a number", ""},
      {"s.t. y * y' <= 1;", 4, "5 by 5 matrix of variable type", "y' * y"},
      {"s.t. y[1 3 5] * p' <= 1;", 4, "3 by 3 matrix of variable type", ""},
      {"s.t. x * q <= 1;", 4, "matrix of variable type", ""},
      {"s.t. q / x <= 1;", 4, "matrix of variable type", ""},
      {"min. y * y;", 4, "cannot multiply a column of 5 by a column of 5", "transpose"},
      {"s.t. y[1 2 3] + r <= 1;", 4, "cannot add a column of 3 and a row of 3", "transpose"},
      {"s.t. y <= p;", 4, "cannot compare a column of 5 and a column of 3", ""},
      {"s.t. min(y, p) <= 1;", 4, "cannot compare", ""},
      {"min. x / p;", 4, "cannot divide by a column", ""},
      {"min. x / (s - 1.5);", 4, "divides by zero", ""},
      {"min. x + log(0);", 4, "not defined", ""},
      {"min. y^2;", 4, "cannot raise a column", "y' * y"},
      {"min. y;", 4, "objective must be a scalar", ""},
      {"min. x;\nmax. x;", 5, "only one objective", ""},
      {"min. y[6];", 4, "not between 1 and 5", ""},
      {"min. y[0];", 4, "not between 1 and 5", "count from 1"},
      {"min. y[99999999999999999999999];", 4, "not between 1 and 5", ""},
      {"min. y[1.0];", 4, "expected an index", "whole number"},
      {"min. y[1,2];", 4, "has no commas", "blanks"},
      {"min. y(1);", 4, "not a function", "x[1]"},
      {"min. m[1];", 4, "needs a vector", "[row,column]"},
      {"min. m[3,1];", 4, "not between 1 and 2", ""},
      {"min. 2x;", 4, "expected an operator", "'*'"},
      {"min. x**2;", 4, "no operator '**'", "'^'"},
      {"min. ln(x);", 4, "not a function", "'log'"},
      {"min. max(x, 1, 2);", 4, "takes 2 arguments, not 3", ""},
      {"min. X;", 4, "'X' is not declared", "did you mean 'x'"},
      {"min. (x + 1;", 4, "never closed", "')'"},
      {"min. x\ns.t. x >= 1;", 4, "expected ';'", "end each statement"},
      {"x >= 1;", 4, "expected 'var'", "'s.t.'"},
      {"s.t. x < 1;", 4, "no operator '<'", "'<='"},
      {"s.t. 0 <= x >= 1;", 4, "a chain has the form", ""},
      {"s.t. x <i> p;", 4, "needs an interval", ""},
      {"s.t. x <i> sin([0,4]);", 4, "cannot be found exactly", ""},
      {"s.t. x <i> [0, x];", 4, "must be constants", ""},
      {"s.t. x in [0, 1];", 4, "expected '{'", "<i>"},
      {"s.t. x in {1, x};", 4, "must be constants", ""},
      {"s.t. x in {};", 4, "expected a number", ""},
      {"s.t. x = plin(m);", 4, "needs 2 columns", ""},
      {"s.t. x = hspline([1 & 2; 3 & 4]);", 4, "needs 3 columns", "slope"},
      {"s.t. x = pcon([2 & 2; 1 & 4]);", 4, "must increase", "sort"},
      {"s.t. x = pcon([[0,2] & 2; 1 & 4]);", 4, "must increase", "sort"},
      {"var x;", 4, "already declared in line 1", ""},
      {"var input;", 4, "is a keyword", ""},
      {"var z{0..3}, w; min. z[1] + w;", 4, "first index must be 1", ""},
      {"var z{1..0};", 4, "is empty", ""},
      {"var z[3];", 4, "expected '{'", "x{1..5}"},
      {"var z <= x;", 4, "must be a constant", ""},
      {"var z, w{1..3} >= p;", 4, "cannot compare a scalar and a column of 3", ""},
      {"param a = x; min. a;", 4, "must be a constant", ""},
      {"param a = a + 1;", 4, "before it has a value", ""},
      {"param a = [1 & 2 & 3; 4 & 5];", 4, "not triangular", "one length"},
      {"param a = [1\t2\n3\t4];", 4, "expected '&'", "separate the entries"},
      {"param a = [1; 2;\nmin. x;", 4, "never closed", "']'"},
      {"input y[1];", 4, "whole variables", ""},
      {"input p;", 4, "is a parameter", ""},
  };
  for (Refusal refusal : statements) {
    refusal.text = declared + refusal.text;
    check_refusal(refusal, lenient);
  }
}

TEST_CASE("all mistakes are listed") {
  const std::vector<Diagnostic> errors =
      errors_of("var x;\nparam a = [1; $];\nmin. x + b;\ns.t. a*x >= 1;\ns.t. x >= ;\nx <= 2;", lenient);
  std::vector<std::pair<std::size_t, std::size_t>> places;
  places.reserve(errors.size());
  for (const Diagnostic& error : errors) places.emplace_back(error.line, error.column);
  CHECK(places == decltype(places){{2, 15}, {3, 10}, {5, 11}, {6, 1}});
}

TEST_CASE("what breaks a rule but has one meaning is read with a warning, unless strictly") {
  for (const char* statement :
       {"var a_b;", "min. x; var z;", "s.t. x >= 1; min. x;", "input x; input y;", "min. y [1];", "min. +x;",
        "min. x^+2;", "min. x^0.5;", "min. x^(2);", "s.t. y + 1 <= 2;", "s.t. x * y <= 2;", "s.t. 2 >= x >= 1;",
        "s.t. 1 <= 2;", "s.t. p <= y[1 2 3] <= 9;", "s.t. [x; 1] <= 2;", "var z <= 2, >= 1;", "param a = [1; 2;];",
        "min. x;;"}) {
    INFO(statement);
    CHECK(read_model_text(declared + statement, lenient).warnings.size() == 1);
    CHECK(errors_of(declared + statement, strict).size() == 1);
  }
  CHECK(smpl_entries("y[1 2] / x + 1") == Values{1.5, 2});
  CHECK(smpl_entries("x^+3") == Values{8});
  CHECK(smpl_entries("x^2^3") == Values{64});
}

TEST_CASE("strict reading holds to the listed constraint types") {
  for (const char* body :
       {"x = sin(y[1]) * y[1]^3", "exp(y[1 2]) = y[3 4]", "y' * y = 1", "p = y[1 2 3] * x", "x = y[1]",
        "(x - 1)^2 / [1,2] >= sin(1)", "1 <= x * y[1] <= 2", "y * x <i> [1,2]", "y[1 2] in {1, s}"}) {
    INFO(body);
    CHECK(errors_of(declared + "s.t. " + body + ";", strict).empty());
  }
  for (const char* body :
       {"x = y[1] * y[2]", "2*x = y[1]^2", "x <= y[1]", "sin(x) = 0", "x^3 <= 1", "1/x <i> [1,2]",
        "0 <= x * x * y[1] <= 1", "x <= y[1] <= 2", "2*x in {1, 2}", "x <i> 1.5?", "x = plin([0 & 0; 1 & 1], y[1])"}) {
    INFO(body);
    CHECK(errors_of(declared + "s.t. " + body + ";", strict).size() == 1);
    CHECK(read_model_text(declared + "s.t. " + body + ";", lenient).warnings.empty());
  }
}

TEST_CASE("SMPL is told from the other languages by its content") {
  using parser::smpl::looks_like_smpl;
  CHECK(looks_like_smpl("# note\nvar x;"));
  CHECK(looks_like_smpl("param p = [1; 2]; # var\nvar y {1..2} >= p;"));
  for (const char* other : {"", "var = 3 # a; b", "var of the tank; first try\nf(x) = x", "param = 2\nf(x) = x - param",
                            "param n; real x[n]; min x[1];", "min x[3]; var x;", "variables x; minimize x;"}) {
    INFO(other);
    CHECK(!looks_like_smpl(other));
  }
}

}  // namespace
}  // namespace enclose::test
