#pragma once

#include <functional>

#include "bnb/result.hpp"
#include "report/html/chart.hpp"

namespace enclose::html {

/// Draws the result's boxes by their proofs: as rectangles, or as marks where they are too small to see. A few also
/// get the numbers that the text gives them.
void mark_solutions(Chart& chart, const Result& result, const std::function<Rectangle(const Solution&)>& place);

/// The integers in `range`, or none if they are more than `most`.
[[nodiscard]] std::vector<double> few_integers(Interval range, int most);

inline const Pen violated_pen{"veil grey", "an inequality fails"};
inline const Pen undefined_pen{"hole", "undefined or overflowing"};

/// What every picture says of itself.
inline constexpr std::string_view not_a_proof = "Drawn in floating point; only the numbers in the text are proved.";

}  // namespace enclose::html
