#pragma once

#include <string>
#include <vector>

#include "cli/console.hpp"

namespace enclose::cli {

/// The whole program, for the arguments that follow its name. Every failure is reported on the console.
[[nodiscard]] ExitCode run(const std::vector<std::string>& arguments, const Console& console);

}  // namespace enclose::cli
