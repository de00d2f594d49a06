#include "cli/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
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
  if (!entry.fallback.empty()) help.append(" (default: ").append(entry.fallback).append(")");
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

CLI::App* add_command(CLI::App& app, Scope scope, Invocation& invocation) {
  const bool solves = scope == Scope::solve;
  CLI::App* command =
      solves ? app.add_subcommand("solve", "Minimize, maximize, fit, find all roots or evaluate, as the model asks")
             : app.add_subcommand("check", "List every error in the models, without solving");
  const auto keep = [&invocation](const CLI::results_t& files) {
    invocation.files = files;
    return true;
  };
  CLI::Option* files = command->add_option("FILE", keep, "A Polymath, Minibex or .nl model; - is standard input");
  files->required()->option_text(solves ? " " : "...");
  if (!solves) files->expected(1, -1)->allow_extra_args();
  for (const OptionEntry& entry : option_table()) {
    if (entry.scope == scope || entry.scope == Scope::both) add_option(*command, entry, invocation.settings);
  }
  return command;
}

bool names_command(std::string_view first) {
  return first == "solve" || first == "check" || first == "-h" || first == "--help" || first == "-v" ||
         first == "--version";
}

}  // namespace

Invocation parse_arguments(std::vector<std::string> arguments) {
  if (arguments.empty() || !names_command(arguments.front())) arguments.insert(arguments.begin(), "solve");
  Invocation invocation;
  CLI::App app("Proves global optima and encloses all roots, with interval arithmetic.", "enclose");
  app.get_formatter()->column_width(help_column);
  app.set_version_flag("-v,--version", "enclose " ENCLOSE_VERSION, "Print the version and exit");
  app.require_subcommand(1);
  const CLI::App* solve = add_command(app, Scope::solve, invocation);
  add_command(app, Scope::check, invocation);
  app.footer(examples);
  try {
    std::ranges::reverse(arguments);  // CLI11 takes them from the back
    app.parse(std::move(arguments));
    invocation.command = solve->parsed() ? Command::solve : Command::check;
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
