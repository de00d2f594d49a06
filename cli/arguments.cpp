#include "cli/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <stdexcept>

namespace enclose::cli {
namespace {

constexpr std::size_t help_column = 36;
constexpr std::size_t help_width = 100;

constexpr const char* examples = R"(Examples:
  enclose model.pol                        short for: enclose solve model.pol
  enclose model.bch --json --time-limit 10
  enclose model.pol --bound 'T=200:500' --bound '*=0:'
  enclose check --strict a.pol b.pol
  enclose convert model.nl --to nop2
  enclose bench problems --baseline baseline.json
  enclose STUB -AMPL                       as a solver for AMPL or Pyomo

'enclose solve --help' lists the options.
Exit code: 0 done, 1 stopped by a limit, 2 bad input or usage, 3 internal error.)";

/// Breaks the text of an option into lines that fit beside its name.
std::string wrapped(std::string text) {
  for (std::size_t start = 0; text.size() - start > help_width - help_column; ++start) {
    start = text.rfind(' ', start + help_width - help_column);
    text[start] = '\n';
  }
  return text;
}

void add_option(CLI::App& command, const OptionEntry& entry, Settings& settings) {
  const std::string name = "--" + std::string(entry.name);
  std::string help(entry.help);
  const bool differs = command.get_name() == "bench" && !entry.fallback_of_bench.empty();
  const std::string_view fallback = differs ? entry.fallback_of_bench : entry.fallback;
  if (!fallback.empty()) help.append(" (default: ").append(fallback).append(")");
  if (entry.value_name.empty()) {
    const auto set = [&entry, &settings] { entry.apply(settings, {}); };
    command.add_flag_callback(name, set, wrapped(help))->disable_flag_override();
    return;
  }
  const auto apply = [&entry, &settings, name](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) entry.apply(settings, value);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(name + ": " + error.what());
    }
    return true;
  };
  command.add_option(name, apply, wrapped(help))->take_all()->option_text(std::string(entry.value_name));
}

struct CommandEntry {
  Command command;
  unsigned scope;
  const char* name;
  const char* help;
  const char* operand = "FILE";
  const char* operand_help = "A Polymath, NOP-2, SMPL, Minibex or .nl model; - is standard input";
};

constexpr auto commands = std::to_array<CommandEntry>({
    {Command::solve, scope::solve, "solve", "Minimize, maximize, fit, find all roots or evaluate, as the model asks"},
    {Command::check, scope::check, "check", "List every error in the models, without solving"},
    {Command::convert, scope::convert, "convert", "Write a model in another language"},
    {Command::bench, scope::bench, "bench", "Run a library of problems against its known answers", "FOLDER",
     "The library"},
});

void add_command(CLI::App& app, const CommandEntry& entry, Invocation& invocation) {
  CLI::App* command = app.add_subcommand(entry.name, entry.help);
  command->callback([&] { invocation.command = entry.command; });
  const auto keep = [&invocation](const CLI::results_t& files) {
    invocation.files = files;
    return true;
  };
  const bool takes_many = entry.command == Command::check;
  CLI::Option* files = command->add_option(entry.operand, keep, entry.operand_help);
  files->required()->option_text(takes_many ? "..." : " ");
  if (takes_many) files->expected(1, -1)->allow_extra_args();
  for (const OptionEntry& option : option_table()) {
    if ((option.scope & entry.scope) != 0) add_option(*command, option, invocation.settings);
  }
}

bool names_command(std::string_view first) {
  return std::ranges::any_of(commands, [&](const CommandEntry& entry) { return first == entry.name; }) ||
         first == "-h" || first == "--help" || first == "-v" || first == "--version";
}

}  // namespace

Invocation parse_arguments(std::vector<std::string> arguments) {
  if (arguments.empty() || !names_command(arguments.front())) arguments.insert(arguments.begin(), "solve");
  Invocation invocation;
  CLI::App app("Proves global optima and encloses all roots, with interval arithmetic.", "enclose");
  app.get_formatter()->column_width(help_column);
  app.set_version_flag("-v,--version", "enclose " ENCLOSE_VERSION, "Print the version and exit");
  app.require_subcommand(1);
  for (const CommandEntry& entry : commands) add_command(app, entry, invocation);
  app.footer(examples);
  try {
    std::ranges::reverse(arguments);  // CLI11 takes them from the back
    app.parse(std::move(arguments));
  } catch (const CLI::CallForHelp&) {
    invocation.text = app.help();
  } catch (const CLI::CallForVersion& version) {
    invocation.text = std::string(version.what()) + '\n';
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(error.what());
  }
  if (invocation.settings.quiet && invocation.settings.verbose) {
    throw std::invalid_argument("--quiet and --verbose exclude each other");
  }
  return invocation;
}

}  // namespace enclose::cli
