#pragma once

#include <optional>
#include <vector>

#include "model/model.hpp"
#include "model/tape.hpp"

namespace enclose::structure {

inline constexpr std::size_t widest_bag = 4;

/// A few variables, and those terms of the objective that fall to them.
struct Bag {
  /// The first occurs in no later bag. The others are the separator, which the parent has too.
  std::vector<std::size_t> variables;
  /// The sum of the terms, over these variables in their order.
  Tape tape;
  std::vector<std::size_t> children;
  /// Where the parent has each variable of the separator.
  std::vector<std::size_t> places_in_parent;
};

/// The objective as the sum of the bags of a tree, in which the bags that hold any one variable are connected.
struct JunctionTree {
  /// By elimination of the variable with the fewest neighbours. Nothing unless the bags are much smaller than the
  /// model.
  [[nodiscard]] static std::optional<JunctionTree> of(const Model& model);

  /// One for each variable, children first. The last is the root.
  std::vector<Bag> bags;
};

}  // namespace enclose::structure
