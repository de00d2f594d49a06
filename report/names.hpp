#pragma once

#include <string_view>

#include "bnb/result.hpp"

// The names that scripts see. They are part of the interface and never change.

namespace enclose {

[[nodiscard]] std::string_view name_of(Status status);
[[nodiscard]] std::string_view name_of(Goal goal);
[[nodiscard]] std::string_view name_of(Proof proof);
[[nodiscard]] std::string_view name_of(Doubt doubt);

}  // namespace enclose
