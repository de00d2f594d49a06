#include "cli/bench/known_answer.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "cli/option_values.hpp"
#include "parser/scanning.hpp"
#include "report/names.hpp"

namespace enclose::cli::bench {
namespace {

using parser::in_quotes;
using parser::trimmed;
using Text = std::string_view;

constexpr std::uint64_t most_roots = 1'000'000'000;

// A model file must not load code or write files, and only options that do not depend on the machine belong in it.
constexpr auto options_of_a_case = std::to_array<Text>(
    {"rel-gap", "abs-gap", "width", "all-minimizers", "first", "bound", "box-limit", "local-method", "scenarios"});

/// The pieces that are not blank, trimmed.
std::vector<Text> pieces_of(Text text, Text separators) {
  std::vector<Text> pieces;
  while (!text.empty()) {
    const Text piece = text.substr(0, text.find_first_of(separators));
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
    if (!trimmed(piece).empty()) pieces.push_back(trimmed(piece));
  }
  return pieces;
}

/// The key and the value of a line `// bench KEY: VALUE` or `# bench KEY: VALUE`.
std::optional<std::pair<Text, Text>> entry_in(Text line) {
  constexpr Text marker = "bench ";
  if (!line.starts_with('#') && !line.starts_with("//")) return std::nullopt;
  line = trimmed(line.substr(line.starts_with('#') ? 1 : 2));
  if (!line.starts_with(marker)) return std::nullopt;
  line = trimmed(line.substr(marker.size()));
  const Text key = line.substr(0, parser::name_length(line));
  line = trimmed(line.substr(key.size()));
  if (key.empty() || !line.starts_with(':')) return std::nullopt;
  return std::pair(key, trimmed(line.substr(1)));
}

Number exact_decimal(Text text) {
  const std::optional<Number> number = Number::from_decimal(trimmed(text));
  if (number && number->range().is_bounded()) return *number;
  throw std::invalid_argument("expected a number such as 3, 0.398? or [0.39, 0.4], but got " + in_quotes(text));
}

KnownRange known_range(Text text) {
  if (text.ends_with('?')) {
    const Text decimal = trimmed(text.substr(0, text.size() - 1));
    const Number centre = exact_decimal(decimal);
    const Number radius = parser::half_of_last_place(decimal);
    return {centre - radius, centre + radius};
  }
  const std::size_t comma = text.find(',');
  if (!text.starts_with('[') || !text.ends_with(']') || comma == Text::npos) {
    return {exact_decimal(text), exact_decimal(text)};
  }
  KnownRange range{exact_decimal(text.substr(1, comma - 1)),
                   exact_decimal(text.substr(comma + 1, text.size() - comma - 2))};
  if (!certainly_at_most(range.lower, range.upper)) {
    throw std::invalid_argument("the lower end of " + in_quotes(text) + " is above its upper end");
  }
  return range;
}

KnownPoint known_point(Text text) {
  KnownPoint point;
  for (const Text item : pieces_of(text, ";")) {
    const std::size_t sign = item.rfind('=');
    if (sign == Text::npos || sign == 0)
      throw std::invalid_argument("expected NAME = VALUE, but got " + in_quotes(item));
    point.emplace_back(trimmed(item.substr(0, sign)), known_range(trimmed(item.substr(sign + 1))));
  }
  if (point.empty()) throw std::invalid_argument("expected NAME = VALUE; NAME = VALUE; ...");
  return point;
}

Status finished_status(Text name) {
  std::string names;
  for (auto status = Status{}; is_finished(status); status = static_cast<Status>(static_cast<int>(status) + 1)) {
    if (name_of(status) == name) return status;
    names.append(names.empty() ? "" : ", ").append(name_of(status));
  }
  throw std::invalid_argument("expected one of " + names + ", but got " + in_quotes(name));
}

void apply_options(Text text, Settings& settings) {
  const std::vector<Text> words = pieces_of(text, " \t");
  for (std::size_t k = 0; k < words.size(); ++k) {
    const Text word = words[k];
    const Text name = word.starts_with("--") ? word.substr(2) : Text();
    if (std::ranges::count(options_of_a_case, name) == 0) {
      std::string names;
      for (const Text allowed : options_of_a_case) names.append(" --").append(allowed);
      throw std::invalid_argument(in_quotes(word) + " is not among the options of a case:" + names);
    }
    const std::span<const OptionEntry> table = option_table();
    const OptionEntry& entry = *std::ranges::find(table, name, &OptionEntry::name);
    if (!entry.value_name.empty() && ++k == words.size())
      throw std::invalid_argument(in_quotes(word) + " needs a value");
    entry.apply(settings, entry.value_name.empty() ? Text() : words[k]);
  }
}

void add_entry(Text key, Text value, KnownAnswer& known) {
  if (value.empty()) throw std::invalid_argument("a value is missing");
  if ((key == "optimum" && known.optimum) || (key == "roots" && known.roots)) {
    throw std::invalid_argument(in_quotes(key) + " is given twice");
  }
  if (key == "optimum") {
    known.optimum = known_range(value);
  } else if (key == "roots") {
    known.roots = read_count(value, most_roots);
  } else if (key == "point") {
    known.points.push_back(known_point(value));
  } else if (key == "status") {
    for (const Text name : pieces_of(value, " \t")) known.statuses.push_back(finished_status(name));
  } else if (key == "options") {
    apply_options(value, known.settings);
  } else {
    throw std::invalid_argument("expected optimum, roots, point, status or options, but got " + in_quotes(key));
  }
}

}  // namespace

std::optional<KnownAnswer> read_known_answer(const parser::Source& source, const Settings& settings) {
  parser::Findings findings(source, false);
  KnownAnswer known{.settings = settings};
  std::optional<std::size_t> last_entry;
  for (const Text line : pieces_of(source.text(), "\n")) {
    const auto entry = entry_in(line);
    if (!entry) continue;
    last_entry = static_cast<std::size_t>(entry->first.data() - source.text().data());
    try {
      add_entry(entry->first, entry->second, known);
    } catch (const std::invalid_argument& error) {
      findings.error({*last_entry, error.what()});
    }
  }
  if (!last_entry) return std::nullopt;
  if (!findings.has_errors() && !known.optimum && !known.roots && known.points.empty() && known.statuses.empty()) {
    findings.error({*last_entry, "the case has options, but no known answer", "add a line such as 'bench optimum: 3'"});
  }
  static_cast<void>(findings.conclude());
  return known;
}

}  // namespace enclose::cli::bench
