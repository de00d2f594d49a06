#pragma once

#include "bnb/result.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace enclose::cli {

struct TimedReading {
  std::optional<Model> model;  ///< nothing if the time limit has ended the reading
  double seconds = 0;
};

/// Reads the model, and takes the time that this costs off the settings' time limit.
[[nodiscard]] TimedReading read_within_limit(const std::string& file, Settings& settings, std::istream& in);

/// Shows the progress and the trace on the console. Ctrl-C ends the search while an InterruptGuard lives.
[[nodiscard]] Result solve_with_progress(const Model& model, Settings settings, const Console& console);

[[nodiscard]] ExitCode solve_command(const Invocation& invocation, const Console& console);

}  // namespace enclose::cli
