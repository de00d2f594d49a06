#pragma once

#include "bnb/structure/groups.hpp"
#include "bnb/structure/subsearch.hpp"

// Models that fall into blocks once some variables have values.

namespace enclose::structure {

/// `model` with constants in place of the variables that propagation and monotonicity fix, if it then falls apart.
/// It has the same minimum, and its feasible points are those of `model`.
[[nodiscard]] std::optional<Model> separated_by_fixing(const Model& model, const Problem& problem);

/// An integer variable with few values, for each of which the model falls apart.
/// `terms` ties the terms of the objective and the constraints.
[[nodiscard]] std::optional<std::size_t> linking_variable(const Connections& terms, const Problem& problem);

/// Solves the model for each value of its linking variable.
[[nodiscard]] Minimum minimize_cases(const Model& model, const Problem& problem, std::size_t variable,
                                     const SearchSettings& settings, Budget& budget, const Solver& solver);

}  // namespace enclose::structure
