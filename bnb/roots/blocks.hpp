#pragma once

#include "bnb/prove/existence.hpp"

namespace enclose::roots {

/// A part of a model that shares no variable with the rest.
struct Component {
  Model model;
  std::vector<std::size_t> variables;  ///< their indices in the whole model
};

/// Some constraints as a model of their own. Requires: they use no other variables.
[[nodiscard]] Component extract(const Model& model, std::vector<std::size_t> variables,
                                const std::vector<std::size_t>& constraints);

/// The independent parts, at least one. Those with fewer equations than continuous variables form one part, the last.
[[nodiscard]] std::vector<Component> split_into_components(const Model& model);

/// The equality constraints and the continuous variables. Equations that share variables come near each other.
[[nodiscard]] Subsystem equations_of(const Problem& problem);

/// Later blocks wait until the variables that they depend on have this relative_width.
inline constexpr double settled_width = 1e-3;

/// The most equations that can each be given an unknown of their own, and the block-triangular order that follows.
struct Blocks {
  Blocks(const Tape& tape, const Subsystem& system);

  std::size_t rank = 0;
  /// The equation that each variable is given. Valid if the system is square with full rank.
  std::vector<std::uint32_t> equation_of;
  /// Of each variable. The equations of a block use only its own variables and those of the blocks before it.
  /// All are zero unless the system is square with full rank.
  std::vector<std::uint32_t> block_of;
};

}  // namespace enclose::roots
