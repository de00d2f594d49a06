#pragma once

#include <memory>
#include <optional>

#include "bnb/contract/propagator.hpp"
#include "bnb/roots/system.hpp"
#include "bnb/search/budget.hpp"

namespace enclose::roots {

/// A costly way to narrow a box, which a Schedule runs for as long as it pays. One serves one thread.
class Step {
 public:
  Step() = default;
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;
  virtual ~Step() = default;

  /// Narrows the propagator, which is on System::pruning and holds `box`, and leaves it propagated. `box` may be
  /// narrowed too. False proves that it holds no solution.
  [[nodiscard]] virtual bool apply(Propagator& propagator, Box& box) = 0;
  /// The calls that make one pass over a box; zero if the step does not suit the system.
  [[nodiscard]] virtual std::size_t calls_per_pass() const = 0;
  /// In the unit of Tape::work(), without that of the propagator.
  [[nodiscard]] virtual std::uint64_t work() const = 0;

  // For a step that keeps track of where it can gain. Any other is ready whenever the box has changed much.

  virtual void begin_box() {}
  /// Called after each step, this one included.
  virtual void notice(const Box& /*before*/, const Box& /*after*/) {}
  [[nodiscard]] virtual std::optional<bool> is_ready() const { return std::nullopt; }
};

using Steps = std::vector<std::unique_ptr<Step>>;

/// All steps of the root search, in the order in which they are first tried. The arguments must outlive them.
[[nodiscard]] Steps steps_for(const System& system, Budget& budget);

}  // namespace enclose::roots
