#pragma once

#include <functional>

#include "bnb/search/minimize.hpp"

// What the methods share that hand parts of their work to other searches.

namespace enclose::structure {

/// Minimizes a model, with the guarantees of `minimize`. Several threads may call it at once.
using Solver = std::function<Minimum(const Model&, const SearchSettings&)>;

/// One propagation and one local search from the guess, whatever is left of the budget.
[[nodiscard]] Minimum probe(const Problem& problem, SearchSettings settings, Budget& budget);

/// Adds to `known` what `other` proves about the same minimum, and takes over its status.
void absorb(Minimum& known, const Minimum& other);

/// Sets the status that the bounds of `known` earn, or else the budget's reason, or else `otherwise`.
void settle(Minimum& known, const Gap& gap, const Budget& budget, Status otherwise);

/// Whether there is no point in going on.
[[nodiscard]] inline bool is_over(const Minimum& known, Budget& budget) {
  return is_finished(known.status) || budget.exhausted();
}

/// The settings for a further search for the minimum of which `known` is known.
[[nodiscard]] SearchSettings continued(const SearchSettings& settings, const Minimum& known);

/// The settings for a search for another minimum, whose bounds `to_whole` turns into those of the present one.
[[nodiscard]] SearchSettings for_part(const SearchSettings& settings, Gap gap,
                                      std::function<Interval(Interval)> to_whole);

/// Reports bounds on the minimum, if a report is due.
void report(const SearchSettings& settings, Budget& budget, const std::function<Interval()>& bounds);

[[nodiscard]] inline Interval bounds_of(const Minimum& minimum) { return {minimum.lower, minimum.upper()}; }

}  // namespace enclose::structure
