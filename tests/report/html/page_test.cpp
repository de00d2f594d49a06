#include "report/html/page.hpp"

#include <unistd.h>
#include <catch2/catch.hpp>
#include <filesystem>
#include <sstream>

#include "bnb/solve.hpp"
#include "cli/output_file.hpp"
#include "cli/page_file.hpp"
#include "model/subproblem.hpp"
#include "report/html/bench_page.hpp"
#include "report/html/markup.hpp"

namespace enclose {
namespace {

using Catch::Contains;

const std::string hostile = "\"'></title></svg><hostile onload=x>&lt;\xff\xc0\x80\x01";

std::string page_of(const Model& model, Options options = {}) {
  options.threads = 1;
  return to_html(model, options, solve(model, options));
}

Model sum_of_squares(int variables, const std::string& name = "x") {
  Model model;
  std::vector<Expression> terms;
  terms.reserve(variables);
  for (int k = 0; k < variables; ++k)
    terms.push_back(square(model.add_variable(name + std::to_string(k), {-4, 4}) - 1));
  model.minimize(sum(terms));
  return model;
}

/// A folder of its own, which goes with it.
struct Folder {
  Folder() { std::filesystem::create_directories(path); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(path); }

  std::filesystem::path path = std::filesystem::temp_directory_path() / ("enclose-page-" + std::to_string(getpid()));
};

}  // namespace

TEST_CASE("text stays text") {
  CHECK(html::escaped("a<b>&\"'é") == "a&#60;b&#62;&#38;&#34;&#39;é");
  CHECK(html::escaped(std::string("\xff\0\xe2\x82", 4)) == "\uFFFD\uFFFD\uFFFD\uFFFD");
  CHECK(html::escaped(std::string{'\xe2', '\x80', '\xae'}) == "\uFFFD");
  CHECK(html::escaped("ééé", 2) == "éé…");
}

TEST_CASE("no name or message of a model becomes markup") {
  Model model = sum_of_squares(GENERATE(1, 2, 3, 30), hostile);
  model.add_constraint(square(model.expression(model.graph->variable(0))) == 4, hostile);
  model.add_derived(hostile, 1);
  model.title = hostile;
  model.warnings = {hostile};
  model.caveats = {hostile};
  if (model.variables.size() == 1) model.goal = Goal::roots;
  const std::string page = page_of(model);
  CHECK_THAT(page, Contains("&#60;hostile") && Contains("<figure") && !Contains("<hostile"));
  CHECK(page.find_first_of("\xff\xc0\x01") == std::string::npos);
}

TEST_CASE("the page has every line of the text report's verdict and solutions") {
  Model model;
  const Expression x = model.add_variable("x", {-1, 10});
  model.add_constraint(sin(x) == 0);
  const Result result = solve(model, {});
  const std::string page = to_html(model, {}, result);
  std::istringstream text(to_text(result));
  int lines = 0;
  for (std::string line; std::getline(text, line) && !line.starts_with("Status:"); ++lines) {
    CHECK_THAT(page, Contains(html::escaped(line.substr(line.starts_with("  ") ? 2 : 0), 1000)));
  }
  CHECK(lines > 12);
}

TEST_CASE("each model gets the picture that fits") {
  CHECK_THAT(page_of(sum_of_squares(1)), Contains("The objective") && Contains("best point"));
  CHECK_THAT(page_of(sum_of_squares(2)), Contains("Contours of the objective") && Contains("best point"));
  CHECK_THAT(page_of(sum_of_squares(3)), Contains("class=\"track\""));
  CHECK_THAT(page_of(sum_of_squares(40)), Contains("variable, by its place"));

  Model fit;
  const Expression a = fit.add_variable("a", {0, 9});
  const std::vector<std::vector<Number>> rows{{1, 1, 2}, {2, 0, 5}, {3, 2, 6}};
  fit.fit_to(rows, fit.column(2), a * fit.column(0));
  CHECK_THAT(page_of(fit), Contains("Data and fitted curve") && Contains("Residuals"));
  fit.fit_to(rows, fit.column(2), a * fit.column(0) + fit.column(1));
  CHECK_THAT(page_of(fit), Contains("Observed against predicted") && Contains("Residuals"));
}

TEST_CASE("variables of one name are not mistaken for each other") {
  Model model = sum_of_squares(2);
  model.variables[1].name = model.variables[0].name;
  CHECK_THAT(page_of(model), !Contains("Contours") && Contains("class=\"track\""));
}

TEST_CASE("a picture keeps to the bounds of the options") {
  const std::string page = page_of(sum_of_squares(1), {.bounds = {{"x0", {2, 3}}}});
  CHECK_THAT(page, Contains(">2.2</text>") && !Contains(">−4</text>"));
}

TEST_CASE("a needle gets a close-up") {
  Model model = sum_of_squares(2);
  CHECK_THAT(page_of(model), !Contains("Close-up"));
  model.minimize(-exp(-1e8 * model.expression(model.objective)));
  CHECK_THAT(page_of(model), Contains("Close-up") && Contains("class=\"band\""));
}

TEST_CASE("a model that is dear to evaluate is not drawn") {
  Model model = sum_of_squares(2);
  const Result result = solve(model, {});
  std::vector<Expression> terms;
  for (int k = 1; k <= 5000; ++k) terms.push_back(sin(k * model.expression(model.objective)));
  model.minimize(sum(terms));
  CHECK_THAT(to_html(model, {}, result), !Contains("Contours") && Contains("class=\"track\""));
}

TEST_CASE("calls are drawn only where they are cheap and work") {
  Model model = sum_of_squares(2);
  const Result result = solve(model, {});
  const Expression argument = model.expression(model.objective);
  const auto page_with = [&](const Expression& objective) {
    model.minimize(objective);
    return to_html(model, {}, result);
  };
  int calls = 0;
  Blackbox same{.name = "same", .range = [&](std::span<const Interval> box) {
                  ++calls;
                  return Enclosure{box[0], Regularity::smooth};
                }};
  CHECK_THAT(page_with(call(make_function(same), {argument})), Contains("class=\"band\""));
  CHECK(calls > 0);

  calls = 0;
  same.cost = 1'000'000;
  CHECK_THAT(page_with(call(make_function(same), {argument})), Contains("class=\"track\""));
  CHECK(calls == 0);
  CHECK_THAT(page_with(optimal_value(sum_of_squares(2), {0}, {argument})), Contains("class=\"track\""));

  const Blackbox broken{.name = "broken",
                        .range = [](std::span<const Interval>) -> Enclosure { throw std::runtime_error("no data"); }};
  CHECK_THAT(page_with(call(make_function(broken), {argument})), Contains("no data") && Contains("Best point"));
}

TEST_CASE("the record of a long search is short, and its picture ends with the result") {
  html::History history;
  for (double seconds = 1e-5; seconds < 3.2e7; seconds *= 1.001) {
    history.record({.seconds = seconds, .objective = Interval(0, 10)});
  }
  CHECK(history.entries().size() > 500);
  CHECK(history.entries().size() < 1000);
  const Result result{.goal = Goal::minimize, .objective = {0, 1e-3}, .statistics = {.seconds = 3.2e7}};
  CHECK_THAT(history_pictures(history, result), Contains("Gap against time") && Contains(">0.001</text>"));
}

TEST_CASE("a listener keeps its own pace") {
  const Folder folder;
  std::vector<double> heard;
  Options options{.on_progress = [&](const Progress& progress) { heard.push_back(progress.seconds); },
                  .progress_interval = 1};
  const cli::PageFile page({.html = folder.path / "page.html"}, options);
  CHECK(options.progress_interval < 1e-3);
  for (const double seconds : {0.01, 0.5, 1.0, 1.5, 2.25, 100.0}) options.on_progress({.seconds = seconds});
  CHECK(heard == std::vector{1.0, 2.25, 100.0});
  CHECK(options.progress_interval == 1);
}

TEST_CASE("a page that cannot be written fails before the search, or else warns") {
  const Folder folder;
  const cli::Settings settings{.html = folder.path / "inner" / "page.html"};
  Options options;
  CHECK_THROWS_AS(cli::PageFile(settings, options), cli::OutputError);

  std::filesystem::create_directory(folder.path / "inner");
  const cli::PageFile page(settings, options);
  const Model model = sum_of_squares(1);
  Result result = solve(model, options);
  std::filesystem::remove(folder.path / "inner");
  page.write(model, options, result);
  REQUIRE(result.warnings.size() == 1);
  CHECK_THAT(result.warnings[0], Contains("cannot write") && Contains("page.html"));
}

TEST_CASE("the page of a benchmark") {
  const std::vector<BenchRow> rows{{hostile, hostile, hostile, hostile, true, 7, 0},
                                   {"slow", "time_limit", "open", "[1, 2]", false, 123456, 2.5}};
  CHECK_THAT(bench_page(hostile, rows), Contains("Solved 1 of 2 cases.") && Contains("Cases solved against time") &&
                                            Contains(">123456<") && !Contains("<hostile"));
  CHECK_THAT(bench_page("none", {}), Contains("Solved 0 of 0 cases."));
}

}  // namespace enclose
