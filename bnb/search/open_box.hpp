#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "bnb/relax/relaxation.hpp"

namespace enclose {

/// A box of a minimization that may still hold a better point, with what its parent learned.
struct OpenBox {
  /// The split that made the box, so that its effect can be credited to the variable.
  struct Origin {
    std::size_t variable = 0;
    bool is_upper_part = false;
    double distance = 0;  ///< from the parent's relaxed optimum; zero unless an integer was split there
    double parent_bound = -infinity;
  };

  [[nodiscard]] double lower() const { return priority.first; }
  void raise(double bound) { priority.first = std::max(priority.first, bound); }
  [[nodiscard]] unsigned depth() const { return priority.second; }
  [[nodiscard]] std::int64_t bytes() const {
    // A basis is shared by two children, and has about as many entries as there are variables and constraints.
    return static_cast<std::int64_t>(2 * sizeof(OpenBox) + (sizeof(Interval) + (basis ? 24 : 0)) * box.size() +
                                     sizeof(double) * multipliers.size());
  }

  Box box;
  std::pair<double, unsigned> priority{-infinity, 0};  ///< a lower bound of the objective, then the depth
  std::shared_ptr<const Basis> basis;
  std::vector<double> multipliers;
  Origin origin;
};

}  // namespace enclose
