#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "model/problem.hpp"

namespace enclose {

/// A box that is proved to hold a point at which every bound, constraint and integrality holds exactly and the
/// objective is defined.
struct FeasibleBox {
  Box box;
  Interval objective;  ///< holds the objective at that point; the whole line if the problem has none
};

/// Turns nearly feasible points into proofs. One prover serves one thread, and the problem must outlive it.
class FeasibilityProver {
 public:
  explicit FeasibilityProver(const Problem& problem);
  FeasibilityProver(FeasibilityProver&&) noexcept;
  ~FeasibilityProver();

  /// Looks near `point`, and loses as little of the objective as it can. Requires a live RoundUpward.
  [[nodiscard]] std::optional<FeasibleBox> prove(std::span<const double> point);
  /// Operations so far, in the unit of Tape::work().
  [[nodiscard]] std::uint64_t work() const;

 private:
  struct Steps;
  std::unique_ptr<Steps> steps_;
};

}  // namespace enclose
