#include "cli/input.hpp"

#include <istream>
#include <iterator>

#include "cli/plugin.hpp"

namespace enclose::cli {
namespace {

template <class Read>
Model read_with_plugins(const Settings& settings, Read read) {
  Blackboxes blackboxes;
  for (const std::string& library : settings.plugins) load_plugin(library, blackboxes);
  ReadOptions options = settings.reading;
  options.blackboxes = &blackboxes;
  return read(options);
}

}  // namespace

Model read_input_text(std::string_view text, const std::string& name, const Settings& settings) {
  return read_with_plugins(settings, [&](const ReadOptions& options) { return read_model_text(text, options, name); });
}

Model read_input(const std::string& file, const Settings& settings, std::istream& in) {
  if (file == "-")
    return read_input_text(std::string(std::istreambuf_iterator<char>(in), {}), name_of_input(file), settings);
  return read_with_plugins(settings, [&](const ReadOptions& options) { return read_model_file(file, options); });
}

}  // namespace enclose::cli
