#pragma once

#include <random>
#include <vector>

#include "model/lane_evaluator.hpp"
#include "model/problem.hpp"

namespace enclose::structure {

/// Differential evolution in a box, sixteen trial points at a time. It only proposes. Requires a live RoundUpward.
class Evolution {
 public:
  /// The problem has no constraints and must outlive this.
  Evolution(const Problem& problem, Box box);

  /// Goes on for about `work` more, and returns the best point of the present population.
  [[nodiscard]] std::vector<double> run(std::uint64_t work);
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  struct Member {
    std::vector<double> point;
    double objective = infinity;
  };

  [[nodiscard]] double uniform() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  [[nodiscard]] double sample(std::size_t variable);
  void breed(const Member& parent, std::vector<double>& trial);
  void try_lanes(std::size_t first);
  [[nodiscard]] bool has_converged() const;

  const Problem* problem_;
  Box box_;
  LaneEvaluator evaluator_;
  std::mt19937_64 random_;
  std::vector<Member> members_;
  std::vector<std::vector<double>> trials_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::structure
