#pragma once

#include <memory>

#include "bnb/roots/system.hpp"
#include "bnb/search/budget.hpp"

namespace enclose::roots {

/// Narrows a box of a long block-triangular system one small block at a time, each at a cost that does not depend on
/// the size of the system. Theorem: each solution solves the equations of each block.
/// One serves one thread, under a live RoundUpward.
class BlockSweep {
 public:
  enum class Outcome : std::uint8_t {
    empty,   ///< the box holds no solution
    forked,  ///< a block with precise inputs is still wide, so the box should be split there
    stuck,   ///< a block is too large, or its inputs are too vague
    narrow,  ///< every block is narrow
  };

  /// Whether the system has so many blocks that steps on the whole of it are wasteful.
  [[nodiscard]] static bool suits(const System& system);

  /// Requires: suits(system).
  BlockSweep(const System& system, Budget& budget);
  ~BlockSweep();

  [[nodiscard]] Outcome narrow(Box& box);
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  class Block;

  const System* system_;
  Budget* budget_;
  std::vector<std::vector<std::size_t>> unknowns_;  // of each block
  std::vector<std::unique_ptr<Block>> blocks_;      // made at their first use
  std::uint64_t work_ = 0;
};

}  // namespace enclose::roots
