#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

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
  bool converts_to_doubles = false;
  std::vector<std::string> plugins;
  // Files; empty for none.
  std::string html;
  std::string checkpoint;
  std::string resume;
  std::string output;
  std::string csv;
  std::string save;
  std::string baseline;

  std::string target;  ///< the language to convert to
  std::string only;    ///< part of the names of the cases to run
};

/// The commands that take an option, as a set of bits. `solver` is AMPL's keywords and Python's arguments.
namespace scope {
inline constexpr unsigned solve = 1, check = 2, convert = 4, bench = 8, solver = 16;
inline constexpr unsigned searching = solve | bench | solver;
inline constexpr unsigned reading = solve | check | convert | solver;
}  // namespace scope

struct OptionEntry {
  std::string_view name;        ///< without its dashes
  std::string_view value_name;  ///< empty for a flag
  std::string_view fallback;    ///< what holds without the option, in words; may be empty
  std::string_view help;
  /// Called for each use of the option, in order. Throws std::invalid_argument with the reason for a bad value.
  void (*apply)(Settings& settings, std::string_view value);
  unsigned scope = scope::solve | scope::solver;
  std::string_view fallback_of_bench = {};  ///< where it differs
};

/// Every option, in the order of the help. Front ends are built from this table.
[[nodiscard]] std::span<const OptionEntry> option_table();

}  // namespace enclose::cli
