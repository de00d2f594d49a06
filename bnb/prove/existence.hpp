#pragma once

#include <optional>

#include "interval/linear_system.hpp"
#include "model/evaluator.hpp"
#include "model/problem.hpp"

namespace enclose {

/// Equality constraints, and the variables for which they are solved. The other variables are parameters.
struct Subsystem {
  std::vector<std::uint32_t> equations;
  std::vector<Slot> unknowns;
};

/// Proves that equations have a root, and that they have only one. Bounds and other constraints play no part.
/// One serves one thread, under a live RoundUpward; the problem must outlive it.
class RootProver {
 public:
  explicit RootProver(const Problem& problem, StopRequest stop = {});

  /// As many equations as unknowns, chosen from `system` so that they are independent at the middle of the box.
  [[nodiscard]] Subsystem square_part(const Subsystem& system, const Box& box);

  /// Runs Newton's method from the middle of the box. The result keeps the box's parameters, and for each of their
  /// values it holds exactly one root, which depends continuously on them. Requires: the system is square.
  [[nodiscard]] std::optional<Box> enclose_root(const Subsystem& system, const Box& box);

  /// Whether the equations have at most one root in the box for each value of the parameters.
  [[nodiscard]] bool certainly_injective(const Subsystem& system, const Box& box);

  /// A box around `root`, about as large a share of `limit` as can be proved, in which there is no other root.
  [[nodiscard]] Box exclusion_region(const Subsystem& system, const Box& root, const Box& limit);

  /// In the unit of Tape::work().
  [[nodiscard]] std::uint64_t work() const { return work_ + linear_.work(); }

 private:
  template <class T>
  [[nodiscard]] bool factor_jacobian(const Subsystem& system, Evaluator<T>& evaluator, std::span<const T> inputs);
  [[nodiscard]] bool factor_in_full(const Subsystem& system, const Box& box);
  [[nodiscard]] bool converge(const Subsystem& system);

  const Problem* problem_;
  StopRequest stop_;
  Evaluator<double> at_point_;
  Evaluator<Interval> over_box_;
  LinearSystem linear_;
  std::vector<std::int32_t> columns_;  // of each variable; negative for a parameter
  std::vector<double> row_scales_;     // by which each equation was multiplied in linear_
  std::vector<double> point_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose
