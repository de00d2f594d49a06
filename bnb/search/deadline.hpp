#pragma once

#include "bnb/search/budget.hpp"
#include "model/interruption.hpp"

namespace enclose {

/// A scope that the time limit or an interrupt ends. Limits on boxes and memory let its work finish.
[[nodiscard]] inline Interruptible until_deadline(Budget& budget) {
  return Interruptible([&budget] {
    return budget.exhausted() && (budget.reason() == Status::time_limit || budget.reason() == Status::interrupted);
  });
}

/// Whether the time that is left is needed to list and print so many solutions.
[[nodiscard]] inline bool is_time_to_list(const Budget& budget, std::size_t solutions, std::size_t intervals_in_each) {
  constexpr double seconds_per_solution = 8e-6;
  constexpr double seconds_per_interval = 2e-6;
  constexpr double negligible_seconds = 0.05;
  const double seconds_each = seconds_per_solution + seconds_per_interval * static_cast<double>(intervals_in_each);
  const double needed = seconds_each * static_cast<double>(solutions) - negligible_seconds;
  const std::optional<double>& limit = budget.options().time_limit;
  return limit && needed > 0 && budget.seconds() + needed >= *limit;
}

}  // namespace enclose
