#pragma once

#include "bnb/options.hpp"
#include "bnb/search/budget.hpp"
#include "model/problem.hpp"

// Floating-point searches that start from a model's guess. They only propose.

namespace enclose::roots {

/// Where the model's local method converges to from the guess. Its iterations go to Options::on_trace if the model
/// asks.
[[nodiscard]] std::optional<std::vector<double>> follow_guess(const Model& model, const Options& options,
                                                              Budget& budget);

/// Takes a point, and whether the guess itself led to it. Returns whether it is accepted.
using Proposal = std::function<bool(std::span<const double>, bool)>;

/// Tries the other local methods, a homotopy and restarts around the guess, until a point is accepted.
void globalize(const Problem& problem, Budget& budget, const Proposal& propose);

}  // namespace enclose::roots
