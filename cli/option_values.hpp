#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bnb/options.hpp"

// Readers of the values of options. Each throws std::invalid_argument with what it expected.

namespace enclose::cli {

/// These take a finite decimal.
[[nodiscard]] double read_nonnegative(std::string_view text);
[[nodiscard]] double read_positive(std::string_view text);

/// A whole number from 0 to `most`, which may be written like 1e6.
[[nodiscard]] std::uint64_t read_count(std::string_view text, std::uint64_t most);

/// NAME=LO:HI with exact decimals. An end that is left out or infinite is unbounded.
[[nodiscard]] ExtraBound read_bound(std::string_view text);

/// NAME=VALUE;NAME=VALUE;...
[[nodiscard]] std::vector<std::pair<std::string, Number>> read_point(std::string_view text);

[[nodiscard]] LocalMethod read_local_method(std::string_view text);

/// Respells x(1) as x[1], or the reverse, in bounds and points where only the other spelling is in the model.
void match_spelling(Options& options, const Model& model);

}  // namespace enclose::cli
