#pragma once

#include <string>

#include "interval/interval.hpp"

// Intervals as text for people. These work under any rounding mode.

namespace enclose {

/// "[1.41, 1.42]": holds x, and stops one digit after the ends begin to differ. Requires: x is not empty.
[[nodiscard]] std::string outer_range(Interval x);

/// Likewise, but lies within x, for claims about every point. A side too thin for that is shown by `enclosure`.
[[nodiscard]] std::string inner_range(Interval x);

/// The shortest decimal that stands for x, of at most `most_digits` significant digits. Requires: x is bounded.
[[nodiscard]] std::string central_value(Interval x, int most_digits);

/// Whether one value describes x well: its ends agree to three digits, or it hugs zero.
[[nodiscard]] bool is_narrow(Interval x);

/// What follows a name: "= 2" if that is exact, "= 1.4142136 +/- 4e-08" if x is narrow, else "in [1.2, 3.5]" or
/// "is undefined". The set that the text spells always holds x.
[[nodiscard]] std::string enclosure(Interval x, int most_digits);

}  // namespace enclose
