#pragma once

#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace enclose::cli {

[[nodiscard]] ExitCode check_command(const Invocation& invocation, const Console& console);

}  // namespace enclose::cli
