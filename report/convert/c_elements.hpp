#pragma once

#include <string>
#include <string_view>

#include "model/graph.hpp"

namespace enclose::conversion {

/// Of a unary or a binary node. Throws ConversionError if there is none.
[[nodiscard]] const CFormulas& c_element(const Node& node);

/// The definitions of those support functions that `code` calls.
[[nodiscard]] std::string c_support(std::string_view code);

}  // namespace enclose::conversion
