#include "cli/option_table.hpp"

#include <array>
#include <stdexcept>

#include "cli/option_values.hpp"

namespace enclose::cli {
namespace {

using Text = std::string_view;

constexpr std::uint64_t most_boxes = 1'000'000'000'000'000'000;
constexpr std::uint64_t most_threads = 1024;
constexpr std::uint64_t most_scenarios = 1000;

std::string read_path(Text text) {
  if (text.empty()) throw std::invalid_argument("expected the name of a file");
  return std::string(text);
}

Format read_format(Text text) {
  if (const std::optional<Format> format = format_named(text)) return *format;
  throw std::invalid_argument("expected polymath, nop2, smpl, minibex or nl, but got '" + std::string(text) + "'");
}

constexpr auto table = std::to_array<OptionEntry>({
    {"rel-gap", "NUMBER", "1e-6", "Stop once the optimum is known to this share of its size",
     [](Settings& s, Text text) { s.solving.relative_gap = read_nonnegative(text); }, scope::searching},
    {"abs-gap", "NUMBER", "1e-9", "Stop once the optimum is known to this distance",
     [](Settings& s, Text text) { s.solving.absolute_gap = read_nonnegative(text); }, scope::searching},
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
     [](Settings& s, Text text) { s.solving.time_limit = read_nonnegative(text); }, scope::searching},
    {"box-limit", "N", "none", "Stop with valid bounds after this many boxes",
     [](Settings& s, Text text) { s.solving.box_limit = read_count(text, most_boxes); }, scope::searching,
     "the case's own, else 1000000"},
    {"memory-limit", "MB", "half of the memory", "Stop with valid bounds before using more",
     [](Settings& s, Text text) { s.solving.memory_limit = read_positive(text); }, scope::searching},
    {"threads", "N", "0, for all cores", "With 1, a run is reproducible bit for bit",
     [](Settings& s, Text text) { s.solving.threads = static_cast<unsigned>(read_count(text, most_threads)); },
     scope::searching, "1"},
    {"local-method", "NAME", "auto",
     "Proposes points: fast-newton, safe-newton, safe-broyden, constrained-newton, grg, augmented-lagrangian or "
     "levenberg-marquardt",
     [](Settings& s, Text text) { s.solving.local_method = read_local_method(text); }},
    {"trace", "", "", "Print the local method's iterations on standard error",
     [](Settings& s, Text) { s.solving.trace = true; }},
    {"debug-solution", "NAME=VALUE;...", "", "Warn about the first step that cuts off this known solution",
     [](Settings& s, Text text) { s.solving.debug_solution = read_point(text); }},
    {"strict", "", "", "Apply exactly the language's own rules", [](Settings& s, Text) { s.reading.strict = true; },
     scope::check},
    {"format", "NAME", "by extension, else by content", "The language: polymath, nop2, smpl, minibex or nl",
     [](Settings& s, Text text) { s.reading.format = read_format(text); }, scope::reading},
    {"scenarios", "N", "5", "Quadrature nodes for each continuous random variable of a NOP-2 model",
     [](Settings& s, Text text) { s.reading.scenarios = static_cast<unsigned>(read_count(text, most_scenarios)); },
     scope::reading},
    {"plugin", "LIBRARY", "", "Load a shared library with the blackbox functions of a NOP-2 model. Repeatable",
     [](Settings& s, Text text) { s.plugins.push_back(read_path(text)); }, scope::reading},
    {"checkpoint", "FILE", "", "Save the search at intervals and when it stops",
     [](Settings& s, Text text) { s.checkpoint = read_path(text); }},
    {"checkpoint-interval", "SECONDS", "60", "The time between two checkpoints",
     [](Settings& s, Text text) { s.solving.checkpoint_interval = read_positive(text); }},
    {"resume", "FILE", "", "Continue from a checkpoint of the same model",
     [](Settings& s, Text text) { s.resume = read_path(text); }},
    {"to", "NAME", "by the extension of --output", "The form to write: nop2, minibex, nl or c",
     [](Settings& s, Text text) { s.target = text; }, scope::convert},
    {"output", "FILE", "standard output", "Write the converted model to this file",
     [](Settings& s, Text text) { s.output = read_path(text); }, scope::convert},
    {"doubles", "", "", "Round the numbers to doubles, for a solver that cannot read their exact formulas",
     [](Settings& s, Text) { s.converts_to_doubles = true; }, scope::convert},
    {"only", "TEXT", "", "Run only the cases whose path holds this text", [](Settings& s, Text text) { s.only = text; },
     scope::bench},
    {"save", "FILE", "", "Write a baseline of this run", [](Settings& s, Text text) { s.save = read_path(text); },
     scope::bench},
    {"baseline", "FILE", "", "Report the cases that were lost, or whose work grew, since this baseline",
     [](Settings& s, Text text) { s.baseline = read_path(text); }, scope::bench},
    {"csv", "FILE", "", "Also write the table as CSV", [](Settings& s, Text text) { s.csv = read_path(text); },
     scope::bench},
    {"html", "FILE", "", "Also write the report as one web page, with pictures",
     [](Settings& s, Text text) { s.html = read_path(text); }, scope::searching},
    {"json", "", "", "Print JSON, and nothing else, on standard output", [](Settings& s, Text) { s.json = true; },
     scope::solve | scope::check | scope::bench},
    {"quiet", "", "", "Print only the lines that answer the question, and no progress",
     [](Settings& s, Text) { s.quiet = true; }, scope::solve | scope::bench},
    {"verbose", "", "", "List every box, with every digit", [](Settings& s, Text) { s.verbose = true; }, scope::solve},
});

}  // namespace

std::span<const OptionEntry> option_table() { return table; }

}  // namespace enclose::cli
