#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "bnb/options.hpp"
#include "parser/read_model.hpp"

namespace enclose::cli {

/// Everything that options can set.
struct Settings {
  ReadOptions reading;
  Options solving;
  bool json = false;
  bool quiet = false;
  bool verbose = false;
};

enum class Scope : std::uint8_t { solve, check, both };

struct OptionEntry {
  std::string_view name;        ///< without its dashes
  std::string_view value_name;  ///< empty for a flag
  std::string_view fallback;    ///< what holds without the option, in words; may be empty
  std::string_view help;
  /// Called for each use of the option, in order. Throws std::invalid_argument with the reason for a bad value.
  void (*apply)(Settings& settings, std::string_view value);
  Scope scope = Scope::solve;
};

/// Every option, in the order of the help. Front ends are built from this table.
[[nodiscard]] std::span<const OptionEntry> option_table();

}  // namespace enclose::cli
