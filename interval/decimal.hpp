#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "interval/interval.hpp"

// These work under any rounding mode and locale.

namespace enclose {

/// The tightest interval around a decimal such as "-1.5e-3", ".5" or "1.e9"; nothing if `text` is not one.
[[nodiscard]] std::optional<Interval> enclose_decimal(std::string_view text);

/// A decimal of at most `digits` significant digits that is <= x (down) or >= x (up); "inf" and "-inf" for those.
[[nodiscard]] std::string decimal_down(double x, int digits);
[[nodiscard]] std::string decimal_up(double x, int digits);

}  // namespace enclose
