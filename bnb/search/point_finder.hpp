#pragma once

#include <random>
#include <span>
#include <vector>

#include "bnb/contract/propagator.hpp"
#include "bnb/search/budget.hpp"
#include "bnb/search/incumbent.hpp"
#include "local/local_solver.hpp"
#include "model/evaluator.hpp"

namespace enclose {

/// Looks for better feasible points, and offers what it can prove to the incumbent.
/// One serves one thread, under a live RoundUpward.
class PointFinder {
 public:
  PointFinder(const Problem& problem, LocalMethod method, Incumbent& incumbent, Budget& budget, unsigned seed);

  /// Takes `point` as it is, if it is nearly feasible and better than the incumbent.
  void try_point(std::span<const double> point);
  /// Rounds the integers of `start` and runs the local method in `box`.
  void polish(std::span<const double> start, std::span<const Interval> box,
              const std::function<void(const LocalIteration&)>& on_iteration = {});
  /// Polishes, from `start` or from a random point, unless that has been taking more than its share of `search_work`.
  /// The share falls while nothing is found.
  void polish_if_due(std::span<const double> start, std::span<const Interval> box, std::uint64_t search_work);

  [[nodiscard]] std::uint64_t work() const { return polish_work_ + check_work_; }

 private:
  /// In plain doubles, cancellation at a huge point can make the objective look far smaller than it is.
  [[nodiscard]] double objective_at_most(std::span<const double> point);
  [[nodiscard]] bool is_promising(std::span<const double> point);
  [[nodiscard]] bool fix_integers(Box& box);
  bool prove(std::span<const double> point);

  const Problem* problem_;
  LocalMethod method_;
  Incumbent* incumbent_;
  Budget* budget_;
  Evaluator<double> evaluator_;
  Propagator propagator_;
  LocalSolver solver_;
  FeasibilityProver prover_;
  std::vector<std::size_t> integers_;
  std::vector<double> point_;
  std::mt19937_64 random_;
  unsigned failures_ = 0;
  bool wants_polish_ = false;
  std::uint64_t polish_work_ = 0;
  std::uint64_t check_work_ = 0;
};

}  // namespace enclose
