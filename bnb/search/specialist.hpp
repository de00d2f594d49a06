#pragma once

#include <array>
#include <optional>

#include "bnb/search/open_box.hpp"

namespace enclose {

/// Bounds and splits the boxes of a minimization by what it knows of the problem's structure, ahead of the general
/// steps or in their place. One serves one thread, under a live RoundUpward.
class Specialist {
 public:
  Specialist() = default;
  Specialist(const Specialist&) = delete;
  Specialist& operator=(const Specialist&) = delete;
  virtual ~Specialist() = default;

  /// Narrows the box and raises its bound. False proves that it holds no global minimizer up to the incumbent's cutoff.
  [[nodiscard]] virtual bool bound(OpenBox& open) = 0;

  // These speak of the last box, which survived.

  /// Whether the general steps should bound it too.
  [[nodiscard]] virtual bool needs_help() const = 0;
  /// Two boxes that cover it, the more promising first. Nothing leaves the choice to the general steps, if they helped,
  /// and else says that it is too small to split.
  [[nodiscard]] virtual std::optional<std::array<OpenBox, 2>> split(OpenBox& open) = 0;
  /// Asked when minimizers are kept and its bound is within the gap: whether to list it however wide it is.
  [[nodiscard]] virtual bool is_fine_enough(const OpenBox& open) = 0;

  /// So far, in the unit of Tape::work().
  [[nodiscard]] virtual std::uint64_t work() const = 0;
};

}  // namespace enclose
