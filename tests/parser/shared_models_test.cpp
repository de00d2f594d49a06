#include <catch2/catch.hpp>
#include <iterator>
#include <sstream>

#include "parser/scanning.hpp"
#include "parser/source.hpp"
#include "tests/parser/reading.hpp"
#include "tests/support/shared_files.hpp"

namespace enclose::test {
namespace {

using Words = std::vector<std::string>;

bool is_number(const std::string& word) { return word.find_first_not_of("-.0123456789") == std::string::npos; }

/// The table whose first word is words[at], which is left at the closing bracket.
std::string table_lines(const Words& words, std::size_t& at) {
  std::string text = "[\n";
  std::size_t width = 0;
  for (++at; !is_number(words.at(at)); ++at, ++width) text += words[at] + ' ';
  for (std::size_t cell = 0; words.at(at) != "]"; ++at) text += (cell++ % width == 0 ? '\n' : ' ') + words[at];
  return text + "\n]";
}

/// The specifications have lost their line breaks. A line ends where one operand follows another.
std::string with_line_breaks(const std::string& flat) {
  std::istringstream stream(flat);
  const Words words{std::istream_iterator<std::string>(stream), {}};
  std::string text;
  bool in_comment = false;
  for (std::size_t at = 0; at < words.size(); ++at) {
    const std::string& word = words[at];
    const bool in_range = is_number(word) && text.find('|', text.rfind('\n') + 1) != std::string::npos;
    const bool after_operand =
        !text.empty() && (parser::is_name_character(text.back()) || text.ends_with(')') || text.ends_with(']'));
    const bool starts_operand =
        parser::is_name_character(word[0]) || word[0] == '(' || (word[0] == '-' && word.size() > 1);
    const bool starts_line =
        word == "#@" || (in_comment ? word.starts_with("f(") : after_operand && starts_operand && !in_range);
    in_comment = word == "#" || (in_comment && !starts_line);
    if (!text.empty()) text += starts_line ? '\n' : ' ';
    text += word == "[" ? table_lines(words, at) : word;
  }
  return text;
}

struct Examples {
  Words valid, invalid;
};

Examples examples_in(const std::string& specification) {
  constexpr std::string_view opening = "```polymathplus ";
  Examples examples;
  std::size_t done = 0;
  for (std::size_t at = specification.find(opening); at != std::string::npos; at = specification.find(opening, done)) {
    const std::string caption = specification.substr(done, at - done);
    done = specification.find("```", at + opening.size());
    const auto introduced_by = [&](const char* words) { return caption.ends_with(words); };
    const bool is_fragment = std::ranges::any_of(
        std::array{"format: ", "equation is: ", "it as: ", "present: ", "forms: ", "hint: ", "directives: "},
        introduced_by);
    if (is_fragment) continue;
    const std::string program = with_line_breaks(specification.substr(at + opening.size(), done - at - opening.size()));
    (caption.find("Invalid") == std::string::npos ? examples.valid : examples.invalid).push_back(program);
  }
  return examples;
}

/// `refusals` are those of the invalid examples in their order, without the text.
void check_specification(const char* file, std::size_t valid_count, std::vector<Refusal> refusals) {
  const auto path = shared_path(file);
  if (!path) return;
  const Examples examples = examples_in(parser::read_bytes(*path));
  CHECK(examples.valid.size() == valid_count);
  for (const std::string& program : examples.valid) {
    INFO(program);
    CHECK_NOTHROW(read_model_text(program, {Format::automatic, true}));
    CHECK_NOTHROW(read_model_text(program));
  }
  REQUIRE(examples.invalid.size() == refusals.size());
  for (std::size_t k = 0; k < refusals.size(); ++k) {
    refusals[k].text = examples.invalid[k];
    check_refusal(refusals[k], {Format::automatic, true});
    if (errors_of(refusals[k].text).empty()) {
      CHECK_THAT(warnings_of(read_model_text(refusals[k].text)), Catch::Contains(refusals[k].cause));
    }
  }
}

TEST_CASE("every example of the NLE specification gets its verdict") {
  check_specification("specs/polymath-nle.txt", 20,
                      {{"", 1, "second '='", "remove the '= 0'"},
                       {"", 2, "in terms of itself", "another name"},
                       {"", 3, "circular", "without the others"},
                       {"", 2, "both an explicit variable", "remove or rename"},
                       {"", 4, "anonymous expression", "remove it"},
                       {"", 2, "not an initial guess", "x(min)"},
                       {"", 3, "numeric literal", "write the value"},
                       {"", 2, "'y' has no initial guess", "y(0)"},
                       {"", 3, "needs the constrained method", "INDEX = 3"},
                       {"", 1, "other text on its line", "line of its own"},
                       {"", 1, "'y' is not defined", "'y = ...'"}});
}

TEST_CASE("every example of the NLP specification gets its verdict") {
  check_specification("specs/polymath-nlp.txt", 26,
                      {{"", 1, "needs a data table", "add one"},
                       {"", 2, "already a main statement", "exactly one"},
                       {"", 8, "also on the right side", "remove it"},
                       {"", 5, "this row has 1 value", "each column"},
                       {"", 2, "already a column", "remove or rename"},
                       {"", 3, "circular", "without the others"},
                       {"", 2, "both an explicit variable", "remove or rename"},
                       {"", 1, "'x' is not defined", "x| guess"},
                       {"", 3, "already defined", "remove"},
                       {"", 2, "above its upper bound", "swap"},
                       {"", 3, "never used", "remove this line"},
                       {"", 2, "'>='", "'x + y - 1 > 0'"},
                       {"", 2, "exactly 0", "- 3 > 0"},
                       {"", 2, "not a constraint", "'expression = 0'"},
                       {"", 2, "'t' is not defined", "t| guess"}});
}

TEST_CASE("every shared model is read, also by its content alone") {
  const auto data = shared_path("data");
  if (!data) return;
  for (const char* extension : {".bch", ".pol", ".nl"}) {
    const auto files = files_under(*data, extension);
    CHECK(files.size() > 100);
    for (const auto& file : files) {
      INFO(file);
      const Model model = read_model_text(parser::read_bytes(file));
      CHECK(model.variables.size() + model.derived.size() > 0);
    }
  }
}

TEST_CASE("binary and text twins of MINLPLib are the same model") {
  const auto folder = shared_path("data/minlplib");
  if (!folder) return;
  std::size_t twins = 0;
  for (const auto& file : files_under(*folder / "binary", ".nl")) {
    if (!std::filesystem::exists(*folder / file.filename())) continue;
    INFO(file);
    ++twins;
    const Model binary = read_model_file(file);
    const Model text = read_model_file(*folder / file.filename());
    const auto same_limits = [](const auto& a, const auto& b) { return a.limits.outer() == b.limits.outer(); };
    REQUIRE(std::ranges::equal(binary.variables, text.variables, same_limits));
    CHECK(std::ranges::equal(binary.variables, text.variables, {}, &Variable::integer, &Variable::integer));
    CHECK(std::ranges::equal(binary.constraints, text.constraints, same_limits));
    Values point;
    for (const Variable& variable : text.variables) {
      point.push_back(variable.limits.outer().midpoint() + 0.01 * static_cast<double>(point.size() + 1));
    }
    CHECK(objective_at(binary, point) == Approx(objective_at(text, point)).epsilon(1e-13));
    CHECK_THAT(bodies_at(binary, point), Catch::Approx(bodies_at(text, point)).epsilon(1e-13));
  }
  CHECK(twins >= 5);
}

}  // namespace
}  // namespace enclose::test
