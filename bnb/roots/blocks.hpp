#pragma once

#include "bnb/prove/existence.hpp"

namespace enclose::roots {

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
