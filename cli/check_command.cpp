#include "cli/check_command.hpp"

#include <charconv>
#include <ostream>

#include "cli/finding_lists.hpp"
#include "cli/input.hpp"
#include "model/abandoning.hpp"
#include "report/json.hpp"

namespace enclose::cli {
namespace {

/// Takes a model's warning, "FILE:LINE:COLUMN: cause" or "FILE: cause", apart again.
Diagnostic warning_in(const std::string& file, const std::string& text) {
  Diagnostic warning{.severity = Severity::warning, .file = file, .message = text};
  if (!text.starts_with(file + ':')) return warning;
  const char* next = text.data() + file.size() + 1;
  for (std::size_t* number : {&warning.line, &warning.column}) {
    next = std::from_chars(next, text.data() + text.size(), *number).ptr;
    if (*next == ':') ++next;
  }
  warning.message = *next == ' ' ? next + 1 : next;
  return warning;
}

}  // namespace

ExitCode check_command(const Invocation& invocation, const Console& console) {
  FindingLists findings;
  for (const std::string& file : invocation.files) {
    if (console.ends_process && &file == &invocation.files.back()) abandon_graphs_from({});
    try {
      const std::string name = name_of_input(file);
      const Model model = read_input(file, invocation.settings, console.in);
      for (const std::string& text : model.warnings) {
        const Diagnostic warning = warning_in(name, text);
        console.err << render(warning);
        findings.add(warning);
      }
      if (!invocation.settings.json) console.out << name + ": valid\n" << std::flush;
    } catch (const InputError& error) {
      console.err << error.what();
      findings.add(error);
    }
  }
  if (invocation.settings.json) console.out << to_json(findings.errors, findings.warnings);
  return findings.errors.empty() ? ExitCode::done : ExitCode::bad_input;
}

}  // namespace enclose::cli
