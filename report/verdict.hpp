#pragma once

#include <string>
#include <string_view>

#include "bnb/result.hpp"

namespace enclose {

/// The lines that answer the model's question and say what is proved; each ends in a line break.
[[nodiscard]] std::string verdict(const Result& result);

/// "1 box" or "3 boxes".
[[nodiscard]] std::string counted(std::size_t count, std::string_view one, std::string_view many);

}  // namespace enclose
