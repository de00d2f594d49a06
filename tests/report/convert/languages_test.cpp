#include <catch2/catch.hpp>
#include <sstream>

#include "bnb/solve.hpp"
#include "cli/run.hpp"
#include "model/function.hpp"
#include "parser/nl/reader.hpp"
#include "tests/report/convert/examples.hpp"
#include "tests/support/scratch_folder.hpp"

namespace enclose::test {

Model read_back(const Conversion& conversion, Target target) {
  if (target != Target::nl) {
    return read_model_text(conversion.text, {.format = target == Target::nop2 ? Format::nop2 : Format::minibex});
  }
  return parser::nl::read(conversion.text, "model.nl",
                          {conversion.companions.at(0).text, conversion.companions.at(1).text});
}

namespace {

using Catch::Contains;

auto languages() { return Catch::Generators::values({Target::nop2, Target::minibex, Target::nl}); }

Model round_trip(const Model& model, Target target) { return read_back(convert(model, target), target); }
Model minibex(const std::string& text) { return read_model_text(text, {.format = Format::minibex}); }

std::string warnings_of(const Model& model, Target target) {
  std::string text;
  for (const std::string& warning : convert(model, target).warnings) text += warning + '\n';
  return text;
}

Result solved(const Model& model, std::vector<ExtraBound> bounds = {}) {
  return solve(model, {.bounds = std::move(bounds), .box_limit = 2000, .threads = 1});
}

TEST_CASE("a formula keeps its values and its domain") {
  const Target target = GENERATE(languages());
  Model model;
  const Expression x = model.add_variable("x", {-4, 4});
  const Expression y = model.add_variable("y", {-4, 4});
  for (const Expression& formula : notable_formulas(x, y)) {
    model.minimize(formula);
    const Conversion conversion = convert(model, target);
    INFO(conversion.text);
    CHECK_THAT(warnings_of(model, target), !Contains("rounded"));
    const Model copy = read_back(conversion, target);
    for (const auto& [a, b] : {std::pair{0.0, 0.0}, {0.5, 0.5}, {-0.75, 2.0}, {2.5, -1.25}, {-2.5, 0.0}}) {
      CAPTURE(a, b);
      const std::vector<ExtraBound> point{{"x", Limits::exactly(a)}, {"y", Limits::exactly(b)}};
      const Result expected = solved(model, point);
      const Result result = solved(copy, point);
      if (!is_finished(expected.status)) continue;
      CHECK(result.status == expected.status);
      CHECK((expected.status == Status::infeasible || overlap(result.objective, expected.objective)));
    }
  }
}

TEST_CASE("numbers stay exact") {
  const Target target = GENERATE(languages());
  for (const Number& number : {decimal("0.1"), Number(0.1), Number(-1) / 3, decimal("1e-30"), decimal("-7e40"),
                               decimal("123456789012345678901234567.89012345"), Number(5e-324), Number(1e300),
                               Number(1) / 0.3, decimal("0.000012"), Number(1200)}) {
    Model model;
    model.minimize(number * model.add_variable("x", {0, 1}));
    const Conversion conversion = convert(model, target);
    INFO(conversion.text);
    CHECK(conversion.warnings.empty());
    const Model copy = read_back(conversion, target);
    // NOP-2 states the objective by an equation.
    const Node& sum = (*copy.graph)[target == Target::nop2 ? copy.constraints.at(0).body : copy.objective];
    CHECK(std::ranges::any_of(sum.weights, [&](const Number& weight) { return certainly_equal(weight, number); }));
  }
}

TEST_CASE("a number whose formula is not understood to its end is rounded, with a warning") {
  const Target target = GENERATE(languages());
  Model model;
  model.minimize(Number::from_formula(Interval(6.25, 6.5), "2*pi") * model.add_variable("x", {1, 2}));
  CHECK_THAT(warnings_of(model, target), Contains("doubles: 6.375"));
  CHECK(solved(round_trip(model, target)).objective.contains(6.375));
}

TEST_CASE("bounds and limits stay exact") {
  const Target target = GENERATE(languages());
  // The gaps are far below the spacing of doubles.
  for (const char* text : {"variables x in [0.1, 1]; constraints x <= 0.099999999999999999999; end",
                           "variables x in [0, 1]; constraints 0.3*x in [0.30000000000000000001, 2]; end"}) {
    CHECK(solved(round_trip(minibex(text), target)).status == solved(minibex(text)).status);
  }
  Model crossed;
  crossed.minimize(crossed.add_variable("x", {2, 1}));
  CHECK(solved(round_trip(crossed, target)).status == Status::infeasible);
  Model impossible = minibex("variables x in [0, 1]; minimize 3;");
  CHECK(solved(round_trip(impossible, target)).objective == Interval(3));
  impossible.add_constraint(Expression(1) <= 0);
  CHECK(solved(round_trip(impossible, target)).status == Status::infeasible);
  Model unlimited;
  const Expression x = unlimited.add_variable("x", {-1, 1});
  unlimited.minimize(x);
  unlimited.add_constraint({sqrt(x), Limits()});
  CHECK(solved(round_trip(unlimited, target)).objective.lower() > -0.5);
}

TEST_CASE("strict inequalities stay strict where the language has them") {
  const Model model = minibex("variables x in [-2, 2]; constraints x*(x - 1) = 0; x > 0; end");
  CHECK_THAT(convert(model, Target::minibex).text, Contains("x > 0;"));
  CHECK_THAT(convert(model, Target::nop2).text, Contains("sum x in [0, infty] \\ {0};"));
  CHECK(solved(round_trip(model, Target::nop2)).solutions.size() == solved(model).solutions.size());
  CHECK_THAT(warnings_of(model, Target::nl), Contains("strict inequalities, so they are closed: constraint 2"));
}

TEST_CASE("the text grows only as the graph does") {
  const Target target = GENERATE(languages());
  constexpr int levels = 1000;
  Model model;
  const Expression x = model.add_variable("x", {0, 1});
  Expression nested = x;
  Expression long_sum = 0;
  for (int k = 0; k < levels; ++k) {
    nested = tanh(nested);
    long_sum += sin(x + k);
  }
  model.minimize(deeply_shared(x, levels));
  model.add_constraint(if_then_else(is_less(0, x), deeply_shared(log(x), 60), 1) + nested + long_sum <= 1);
  const Conversion conversion = convert(model, target);
  CHECK(conversion.text.size() < 300 * levels);
  CHECK_NOTHROW(read_back(conversion, target));
}

TEST_CASE("names become legal and distinct, and stay where they can") {
  const Target target = GENERATE(languages());
  Model model;
  model.title = "a\nminimize 1; */ \\";
  std::vector<Expression> terms;
  for (const char* name :
       {"a b",       "a_b",  "end",  "pi", "sin",    "",       "1",      "\xCE\xB1", "a\nb", "a_b",  "t1",   "w", "v1",
        "objective", "x[1]", "x[2]", "x",  "A(1,1)", "A(2,1)", "A(1,2)", "A(2,2)",   "q[0]", "q[1]", "r[7]", "e"}) {
    const int k = static_cast<int>(terms.size());
    terms.push_back(model.add_variable(name, {k, k + 1}) * (k + 1));
  }
  model.minimize(sum(terms) + deeply_shared(terms[0], 3));
  model.add_constraint(terms[0] <= 1, "two\nlines");
  const Model copy = round_trip(model, target);
  CHECK(overlap(solved(copy).objective, solved(model).objective));
  const auto lower_bound_of = [&](const std::string& name) {
    const auto found = std::ranges::find(copy.variables, name, &Variable::name);
    return found == copy.variables.end() ? -1 : found->limits.outer().lower();
  };
  CHECK(lower_bound_of("a_b") == 1);
  CHECK(lower_bound_of("t1") == 10);
  CHECK(lower_bound_of("objective") == 13);
  CHECK(lower_bound_of(target == Target::nop2 ? "A[2,1]" : "A(2,1)") == 18);
  CHECK(lower_bound_of("q[1]") == 22);
  CHECK_THAT(warnings_of(model, target), Contains("renamed"));
}

TEST_CASE("a name with a huge subscript is no array") {
  const Target target = GENERATE(languages());
  const std::string name = GENERATE("x[1073741824]", "x[1073741825]", "x[2147483647]", "x[1,-2147483648]");
  Model model;
  model.minimize(model.add_variable(name, {1, 2}));
  CHECK(solved(round_trip(model, target)).objective.contains(1.0));
}

TEST_CASE("what is lost is named") {
  Model model;
  const Expression x = model.add_variable({.name = "x", .limits = {0, 1}, .guess = 0.5});
  const Expression unknown = model.add_variable({.name = "c", .limits = {1, 2}, .hidden = true});
  model.maximize(x * unknown + Number::from_formula(Interval(1.5, 1.75), ""));
  model.add_derived("partial", log(x));
  model.local = true;
  model.caveats = {"only for five scenarios"};
  for (const Target target : {Target::nop2, Target::minibex, Target::nl}) {
    CHECK_THAT(warnings_of(model, target), Contains("ordinary variables: c") && Contains(": partial") &&
                                               Contains("doubles: 1.625") && Contains("five scenarios"));
  }
  CHECK_THAT(warnings_of(model, Target::minibex), Contains("guesses") && Contains("negated") && Contains("local"));
  CHECK(round_trip(model, Target::nop2).local);
  CHECK(round_trip(model, Target::nop2).variables[0].guess == 0.5);
  CHECK(round_trip(model, Target::nl).variables[0].guess == 0.5);

  model.minimize(erf(x));
  CHECK_THROWS_WITH(convert(model, Target::nl), "the function erf cannot be written in .nl");
  CHECK_THROWS_AS(convert(model, Target::minibex), ConversionError);
  CHECK_THAT(convert(model, Target::nop2).text, Contains("erf(v1)"));
  model.minimize(call(make_function({.name = "oven", .range = [](auto) { return Enclosure(); }}), {x}));
  CHECK_THROWS_WITH(convert(model, Target::nop2), Contains("oven is a blackbox"));
}

TEST_CASE("a program that only evaluates becomes equations") {
  const Target target = GENERATE(languages());
  const Result result = solved(round_trip(read_model_text("a = 2\nb = sqrt(a) + 1\n"), target));
  REQUIRE(result.solutions.size() == 1);
  CHECK(result.solutions[0].variables.at(1).midpoint() == Approx(2.41421356));
}

TEST_CASE("NOP-2's elements are recognized") {
  const auto [body, record] = GENERATE(table<std::string, std::string>({
      {"a + b + c <= 1", "sum a b c <= 1;"},
      {"2*a - 0.1*b + 3 >= 1", "lin a b; 2 -0.1 >= -2;"},
      {"(a - 1)^2 + (2 - b)^2 + c^2 <= 9", "qu2 a b c; 1 2 0 <= 9;"},
      {"10*a^2 - 10*b + a <= 0", "qu4 a b; 1 -10 10 0 <= 0;"},
      {"a*b = c", "pr0 a b = c;"},
      {"(a + 1)*(b - 2) = 2*c + 1", "pr2 a b; 1 -2 = 2*c + 1;"},
      {"a*b - 3*b*c <= 1", "qf1 a b b c; 1 -3 <= 1;"},
      {"b*ln(b) + c*ln(c) <= 1", "xlog b c <= 1;"},
      {"a*ln(a) <= 1", "v1*log(v1);"},
      {"min(a, b, c) >= 1", "min0 a b c >= 1;"},
      {"max(abs(a), abs(b)) <= 1", "max1 a b <= 1;"},
      {"exp(a) + exp(b) in [1, 2]", "exp a b in [1, 2];"},
      {"a^3 - 2*a + 1 = 0", "poly a; 1 -2 0 1 = 0;"},
      {"a/b <= 1", "div a b <= 1;"},
      {"tan(2*a) <= 1; tan(3*b) <= 1", "func f1(real v1; real p1)\n  tan(p1*v1);\nendfunc\n"},
  }));
  const Model model = minibex("variables a in [0, 9]; b in [1, 9]; c in [1, 9]; constraints " + body + "; end");
  CHECK_THAT(convert(model, Target::nop2).text, Contains(record));
}

TEST_CASE("an .nl file orders its variables and rows by kind") {
  const Model model = minibex(
      "variables count in [0, 9]; on in [0, 1]; plain in [0.1, 2]; paid in [0, 3]; whole in [0, 3]; tied; both;"
      "minimize paid^2 + whole^2 + both^2 + count;"
      "constraints 0.1*plain + 0.25*on <= 0.3; tied*both = 1; integer(count); integer(on); integer(whole); end");
  const Conversion conversion = convert(model, Target::nl);
  CHECK(conversion.companions.at(0).text == "both\ntied\npaid\nwhole\nplain\non\ncount\n");
  CHECK_THAT(conversion.text, Contains("\n 7 3 1 0 1\t") && Contains("\n 1 1\t") && Contains("\n 2 4 1\t") &&
                                  Contains("\n 1 1 0 0 1\t") && Contains("\n 5 4\t"));
  CHECK_THAT(conversion.text, Contains("r\n4 1\n1 3\n2 1\n"));
  CHECK_THAT(conversion.text, Contains("k6\n1\n2\n2\n2\n4\n5\nJ0 2\n0 0\n1 0\nJ1 2\n4 1\n5 2.5\nJ2 1\n4 10\nG0 4\n"));
}

TEST_CASE("pi in an .nl file is a formula that ASL can differentiate") {
  for (const std::string constant : {"pi", "acos(-1)", "asin(1)", "asin(-1)"}) {
    const Model model = minibex("variables x in [1, 1]; minimize x*" + constant + ';');
    CHECK_THAT(convert(model, Target::nl).text, Contains("o2\nn4\no49\nn1\n"));
    CHECK(overlap(solved(round_trip(model, Target::nl)).objective, solved(model).objective));
  }
}

TEST_CASE("with doubles, each number is its nearest double and no formula") {
  const Model model = minibex("variables x in [0.1, pi]; y; minimize pi*x + y^2; constraints y - x/3 >= sqrt(2); end");
  const Conversion conversion = convert_with_doubles(model, Target::nl);
  CHECK_THAT(conversion.text, !Contains("o49") && !Contains("o39") && !Contains("o3\n"));
  CHECK_THAT(conversion.warnings.at(0), Contains("rounded to doubles"));
  const Model copy = read_back(conversion, Target::nl);
  CHECK(copy.constraints.size() == 1);
  CHECK(std::ranges::find(copy.variables, "x", &Variable::name)->limits.outer() == Interval(0.1, 3.141592653589793));
  CHECK(*solved(copy).estimate == Approx(0.1 * 3.141592653589793 + std::pow(std::sqrt(2.0) + 0.1 / 3, 2)));
  CHECK_THROWS_AS(convert_with_doubles(minibex("variables x; minimize 1e400*x;"), Target::nl), ConversionError);
}

TEST_CASE("the command prints or writes the conversion") {
  ScratchFolder folder;
  const std::string text = "variables x in [0, 1]; minimize x;";
  const std::string model = folder.write("m.bch", text);
  std::ostringstream out;
  std::ostringstream err;
  const auto succeeds = [&](const std::vector<std::string>& arguments) {
    std::istringstream in(text);
    return cli::run(arguments, {in, out, err}) == cli::ExitCode::done;
  };
  CHECK(succeeds({"convert", "-", "--to", "nop2"}));
  CHECK(out.str() == "real x;\nmin x;\nbnd x in [0, 1];\n");
  CHECK(succeeds({"convert", model, "--output", folder.path("m.nl")}));
  CHECK(read_model_file(folder.path("m.nl")).variables.at(0).name == "x");
  CHECK(err.str().empty());
  CHECK(succeeds({"convert", model, "--to", "nl"}));
  CHECK_FALSE(succeeds({"convert", model}));
  CHECK_FALSE(succeeds({"convert", model, "--to", "fortran"}));
  CHECK_FALSE(succeeds({"convert", model, "--output", model}));
  CHECK(folder.read("m.bch") == text);
  CHECK_THAT(err.str(), Contains("names are left out") && Contains("needs --to") && Contains("'fortran'") &&
                            Contains("being converted"));
}

}  // namespace
}  // namespace enclose::test
