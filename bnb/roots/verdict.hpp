#pragma once

#include "bnb/roots/system.hpp"
#include "bnb/search/budget.hpp"

namespace enclose::roots {

/// Says what can be proved about solutions whose boxes the search has left without a proof, and why no more.
/// A box may grow to hold the solution that was proved, but never meets another then; one that is proved empty goes.
/// Requires a live RoundUpward.
void pass_verdicts(const System& system, std::vector<Solution>& solutions, Budget& budget);

}  // namespace enclose::roots
