#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

namespace enclose::cli {

struct Console {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  std::size_t terminal_columns = 0;  ///< of `err`; 0 if it is no terminal
};

enum class ExitCode : std::uint8_t { done = 0, limit = 1, bad_input = 2, internal_error = 3 };

/// The whole program, for the arguments that follow its name. Every failure is reported on the console.
[[nodiscard]] ExitCode run(const std::vector<std::string>& arguments, const Console& console);

}  // namespace enclose::cli
