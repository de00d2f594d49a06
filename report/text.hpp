#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bnb/options.hpp"
#include "bnb/result.hpp"

namespace enclose {

enum class Detail : std::uint8_t {
  verdict,  ///< only the lines that answer the question
  summary,  ///< the solutions too, with pavings and very long lists cut short
  full,
};

/// The report for people. `options` are those that gave `result`: they say what was asked for.
[[nodiscard]] std::string to_text(const Result& result, const Options& options = {}, Detail detail = Detail::summary);

/// One line, with no line break, on a running search.
[[nodiscard]] std::string to_text(const Progress& progress);

/// The first solutions in the order that the report numbers them: that from the guess, the proved, the others.
[[nodiscard]] std::vector<const Solution*> listed_first(const Result& result, std::size_t most);

}  // namespace enclose
