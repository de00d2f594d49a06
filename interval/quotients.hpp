#pragma once

#include "interval/interval.hpp"

// Quotients that are extended continuously at 0. Each encloses its derivative of order 0, 1 or 2.

namespace enclose {

/// sin(x) / x, smooth everywhere.
[[nodiscard]] Interval sinc(Interval x, int derivative = 0);
/// atanh(x) / x, with the domain and the regularity of atanh.
[[nodiscard]] Interval atanhc(Interval x, int derivative = 0);
/// (atanh(x) - x) / x^3, with the domain and the regularity of atanh.
[[nodiscard]] Interval atanhccc(Interval x, int derivative = 0);

}  // namespace enclose
