#pragma once

#include <iosfwd>
#include <string>
#include "cli/option_table.hpp"

namespace enclose::cli {

/// What messages call the file.
[[nodiscard]] inline std::string name_of_input(const std::string& file) { return file == "-" ? "<stdin>" : file; }

/// Reads with the settings' options and the functions of their plugins.
[[nodiscard]] Model read_input_text(std::string_view text, const std::string& name, const Settings& settings);

/// Likewise from a file, or for "-" from `in`.
[[nodiscard]] Model read_input(const std::string& file, const Settings& settings, std::istream& in);

}  // namespace enclose::cli
