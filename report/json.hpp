#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "bnb/result.hpp"

// Every function here returns one JSON document that ends in a line break. Bytes that are not UTF-8 become U+FFFD.

namespace enclose {

/// Each number reads back as the very double in `result`. An infinite end is null, and so is an empty enclosure.
[[nodiscard]] std::string to_json(const Result& result);

/// An error or a warning about the input.
struct Finding {
  std::string message;
  std::string file;        ///< empty if no file is at fault
  std::size_t line = 0;    ///< from 1; 0 if there is no place
  std::size_t column = 0;  ///< likewise
  std::string repair;
};

/// The status is "error", or "valid" if there are no errors.
[[nodiscard]] std::string to_json(std::span<const Finding> errors, std::span<const Finding> warnings);

}  // namespace enclose
