#pragma once

#include <string>
#include <vector>

#include "cli/console.hpp"

namespace enclose::cli {

/// Whether the arguments are those of a solver for AMPL, as docs/ampl.md describes them.
[[nodiscard]] bool is_ampl_call(const std::vector<std::string>& arguments);

/// Solves STUB.nl and writes STUB.sol. Whenever it writes that file it returns `done`: no caller reads it otherwise.
[[nodiscard]] ExitCode ampl_command(const std::vector<std::string>& arguments, const Console& console);

}  // namespace enclose::cli
