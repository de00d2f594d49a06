#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>

// What each command is given, and what it gives back.

namespace enclose::cli {

struct Console {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  std::size_t terminal_columns = 0;  ///< of `err`; 0 if it is no terminal
  bool ends_process = false;         ///< nothing runs after the command
};

enum class ExitCode : std::uint8_t { done = 0, limit = 1, bad_input = 2, internal_error = 3 };

}  // namespace enclose::cli
