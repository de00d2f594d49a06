#pragma once

#include <functional>

#include "bnb/result.hpp"
#include "cli/option_table.hpp"

namespace enclose::cli {

/// Solves with the settings' options, and reads and writes the files that they name.
/// Every front end solves through this function.
[[nodiscard]] Result solve_with_files(const Model& model, const Settings& settings);

/// Likewise with another function in place of `solve`, such as one that uses a cluster.
[[nodiscard]] Result solve_with_files(const Model& model, const Settings& settings,
                                      const std::function<Result(const Model&, const Options&)>& solver);

/// What is known when the time limit has ended the reading after so many seconds: nothing, not even the goal.
[[nodiscard]] Result result_of_stopped_reading(double seconds);

/// Makes the time limit hold for reading too.
void limit_reading(Settings& settings);

/// Takes seconds that are spent off the time limit.
void charge(Settings& settings, double seconds);

}  // namespace enclose::cli
