#include "cli/convert_command.hpp"

#include <ostream>
#include <stdexcept>

#include "cli/input.hpp"
#include "cli/output_file.hpp"
#include "report/convert/convert.hpp"

namespace enclose::cli {
namespace {

Target chosen_target(const Settings& settings) {
  if (!settings.target.empty()) {
    if (const std::optional<Target> target = target_named(settings.target)) return *target;
    throw std::invalid_argument("--to: expected nop2, minibex, nl or c, but got '" + settings.target + "'");
  }
  const std::string extension = std::filesystem::path(settings.output).extension().string();
  if (const std::optional<Target> target = target_named(extension.empty() ? "" : extension.substr(1))) return *target;
  throw std::invalid_argument("convert needs --to nop2, minibex, nl or c, or an --output with such an extension");
}

void write_conversion(const std::string& input, const std::filesystem::path& output, const Conversion& conversion) {
  std::vector<std::pair<std::filesystem::path, std::string_view>> files{{output, conversion.text}};
  for (const Companion& companion : conversion.companions) {
    files.emplace_back(std::filesystem::path(output).replace_extension(companion.extension), companion.text);
    if (files.back().first == output) throw OutputError("cannot write " + output.string() + ": the names go there");
  }
  for (const auto& [path, text] : files) {
    if (std::error_code absent; std::filesystem::equivalent(input, path, absent)) {
      throw OutputError("cannot write " + path.string() + ": it is the model that is being converted");
    }
    require_writable(path);
  }
  for (const auto& [path, text] : files) write_file(path, text);
}

}  // namespace

ExitCode convert_command(const Invocation& invocation, const Console& console) {
  const Settings& settings = invocation.settings;
  const Target target = chosen_target(settings);
  const std::string& file = invocation.files.front();
  const std::string name = name_of_input(file);
  const Model model = read_input(file, settings, console.in);
  for (const std::string& warning : model.warnings) console.err << "warning: " << warning << '\n';
  Conversion conversion;
  try {
    conversion = settings.converts_to_doubles ? convert_with_doubles(model, target) : convert(model, target);
  } catch (const ConversionError& error) {
    throw InputError({{.file = name, .message = error.what()}});
  }
  const bool prints = settings.output.empty() || settings.output == "-";
  std::error_code absent;
  if (!conversion.companions.empty() && (prints || std::filesystem::is_other(settings.output, absent))) {
    conversion.companions.clear();
    conversion.warnings.emplace_back("the names are left out: with --output FILE they go to files beside it");
  }
  for (const std::string& warning : conversion.warnings) {
    console.err << render({.severity = Severity::warning, .file = name, .message = warning});
  }
  if (prints) {
    console.out << conversion.text;
  } else {
    write_conversion(file, settings.output, conversion);
  }
  return ExitCode::done;
}

}  // namespace enclose::cli
