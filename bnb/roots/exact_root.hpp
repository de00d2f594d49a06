#pragma once

#include <optional>

#include "model/model.hpp"

namespace enclose::roots {

/// A box that holds a root of all equations, with integers where they are required.
struct ExactRoot {
  Box box;
  /// True if that root satisfies the bounds and all other constraints, false if it certainly does not.
  bool is_solution = false;
};

/// Decides what rounding hides, such as a root on a bound, a multiple root or one equation too many: sets variables to
/// a bound or a simple fraction within the narrow `box`, evaluates exactly, and solves what is left for the others.
/// Requires a live RoundUpward.
[[nodiscard]] std::optional<ExactRoot> find_exact_root(const Model& model, const Box& box);

}  // namespace enclose::roots
