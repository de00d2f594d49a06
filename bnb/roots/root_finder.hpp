#pragma once

#include "bnb/prove/feasibility.hpp"
#include "bnb/roots/findings.hpp"
#include "local/local_solver.hpp"

namespace enclose::roots {

/// Finds solutions by floating-point steps, proves them and lists them. One serves one thread.
class RootFinder {
 public:
  RootFinder(const System& system, Findings& findings, Budget& budget);

  /// True if every solution in the box is now listed, because Newton's method from its middle led to the only root.
  [[nodiscard]] bool settle(const Box& box);

  /// Runs the local method within the box, and lists what it converges to.
  void hunt(const Box& box);

  /// Lists the solution near a point, with a region that has no other. Returns its box if it is proved to exist.
  std::optional<Box> prove_near(std::span<const double> point);

  [[nodiscard]] RootProver& prover() { return prover_; }
  [[nodiscard]] std::uint64_t work() const {
    return work_ + prover_.work() + (feasibility_ ? feasibility_->work() : 0);
  }

 private:
  struct Candidate {
    Subsystem system;
    Box root;
  };

  [[nodiscard]] std::optional<Candidate> enclose_candidate(const Box& start);
  /// Nothing if the candidate is no solution.
  [[nodiscard]] std::optional<Findings::Root> judge(const Candidate& candidate);

  const System* system_;
  Findings* findings_;
  Budget* budget_;
  RootProver prover_;
  Evaluator<Interval> evaluator_;
  std::optional<LocalSolver> local_;
  std::optional<FeasibilityProver> feasibility_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::roots
