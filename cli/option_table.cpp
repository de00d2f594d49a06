#include "cli/option_table.hpp"

#include <array>
#include <stdexcept>

#include "cli/option_values.hpp"

namespace enclose::cli {
namespace {

using Text = std::string_view;

constexpr std::uint64_t most_boxes = 1'000'000'000'000'000'000;
constexpr std::uint64_t most_threads = 1024;

Format read_format(Text text) {
  if (const std::optional<Format> format = format_named(text)) return *format;
  throw std::invalid_argument("expected polymath, minibex or nl, but got '" + std::string(text) + "'");
}

constexpr auto table = std::to_array<OptionEntry>({
    {"rel-gap", "NUMBER", "1e-6", "Stop once the optimum is known to this share of its size",
     [](Settings& s, Text text) { s.solving.relative_gap = read_nonnegative(text); }},
    {"abs-gap", "NUMBER", "1e-9", "Stop once the optimum is known to this distance",
     [](Settings& s, Text text) { s.solving.absolute_gap = read_nonnegative(text); }},
    {"width", "NUMBER", "1e-8, coarser for a curve or region",
     "Split an undecided box down to this size, relative above 1",
     [](Settings& s, Text text) { s.solving.width = read_positive(text); }},
    {"all-minimizers", "", "", "Also enclose every global minimizer",
     [](Settings& s, Text) { s.solving.all_minimizers = true; }},
    {"first", "", "", "Stop a root search at one proved solution",
     [](Settings& s, Text) { s.solving.first_solution = true; }},
    {"bound", "NAME=LO:HI", "", "Narrow a variable, or all with *. An end may be left out. Repeatable",
     [](Settings& s, Text text) { s.solving.bounds.push_back(read_bound(text)); }},
    {"time-limit", "SECONDS", "none", "Stop with valid bounds after this time",
     [](Settings& s, Text text) { s.solving.time_limit = read_nonnegative(text); }},
    {"box-limit", "N", "none", "Stop with valid bounds after this many boxes",
     [](Settings& s, Text text) { s.solving.box_limit = read_count(text, most_boxes); }},
    {"memory-limit", "MB", "half of the memory", "Stop with valid bounds before using more",
     [](Settings& s, Text text) { s.solving.memory_limit = read_positive(text); }},
    {"threads", "N", "0, for all cores", "With 1, a run is reproducible bit for bit",
     [](Settings& s, Text text) { s.solving.threads = static_cast<unsigned>(read_count(text, most_threads)); }},
    {"local-method", "NAME", "auto",
     "Proposes points: fast-newton, safe-newton, safe-broyden, constrained-newton, grg, augmented-lagrangian or "
     "levenberg-marquardt",
     [](Settings& s, Text text) { s.solving.local_method = read_local_method(text); }},
    {"trace", "", "", "Print the local method's iterations on standard error",
     [](Settings& s, Text) { s.solving.trace = true; }},
    {"debug-solution", "NAME=VALUE;...", "", "Warn about the first step that cuts off this known solution",
     [](Settings& s, Text text) { s.solving.debug_solution = read_point(text); }},
    {"strict", "", "", "Apply exactly the language's own rules", [](Settings& s, Text) { s.reading.strict = true; },
     Scope::check},
    {"format", "NAME", "by extension, else by content", "The language: polymath, minibex or nl",
     [](Settings& s, Text text) { s.reading.format = read_format(text); }, Scope::both},
    {"json", "", "", "Print JSON, and nothing else, on standard output", [](Settings& s, Text) { s.json = true; },
     Scope::both},
    {"quiet", "", "", "Print only the lines that answer the question, and no progress",
     [](Settings& s, Text) { s.quiet = true; }},
    {"verbose", "", "", "List every box, with every digit", [](Settings& s, Text) { s.verbose = true; }},
});

}  // namespace

std::span<const OptionEntry> option_table() { return table; }

}  // namespace enclose::cli
