#pragma once

#include <optional>

#include "interval/linear_kernels.hpp"

namespace enclose {

/// The nonbasic unknowns of a dual simplex, each at one of its two bounds. The steps use vector instructions.
struct NonbasicPoint {
  void resize(std::size_t length);
  void set(std::size_t place, double bound, double other_bound) {
    entry(values.data(), place) = bound;
    entry(moves.data(), place) = other_bound - bound;
  }

  /// Moves each unknown to the bound at which it costs least.
  void minimize(const Strip* costs);

  /// Repairs a basic unknown with these weights that has to change by `violation`: flips the unknowns in the order of
  /// their cost per unit of repair, and returns the place of the one that would complete it. Nothing if none does.
  [[nodiscard]] std::optional<std::size_t> take_long_step(const Strip* weights, const Strip* costs, double violation);

  std::vector<Strip> values;
  std::vector<Strip> moves;               ///< to the other bound
  std::vector<Strip> ratios, capacities;  // of the last step
};

}  // namespace enclose
