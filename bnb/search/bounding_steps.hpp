#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "bnb/search/open_box.hpp"
#include "bnb/search/point_finder.hpp"
#include "model/hessian.hpp"

namespace enclose {

/// What the steps on a box suggest for splitting it. A part is empty if its step did not run.
struct SplitHints {
  std::span<const double> smear;
  std::span<const double> second_order_scores;
  Relaxation* relaxation = nullptr;  ///< solved on this box
  double relaxed_bound = -infinity;
};

/// What the steps of one thread work on, and leave for each other.
struct Workbench {
  const Problem& problem;
  const HessianPattern* pattern;  ///< may be null
  Incumbent& incumbent;
  PointFinder& finder;
  Budget& budget;
  std::function<std::uint64_t()> work;  ///< of all steps so far
  Propagator propagator{problem};
  std::uint64_t boxes = 0;
  std::vector<double> best_point;
  // These last for one round on one box.
  std::vector<double> proposal;  ///< a promising point; may be empty
  SplitHints hints;
};

/// One way to narrow a box of a minimization or to raise its lower bound. Requires a live RoundUpward.
class BoundingStep {
 public:
  explicit BoundingStep(Workbench& workbench) : bench(workbench) {}
  BoundingStep(const BoundingStep&) = delete;
  BoundingStep& operator=(const BoundingStep&) = delete;
  virtual ~BoundingStep() = default;

  [[nodiscard]] virtual bool suits(const OpenBox& /*open*/) { return true; }
  /// Narrows the propagator, which holds the box; the caller then propagates. False proves that the box holds no
  /// global minimizer whose objective is at most the incumbent's cutoff.
  [[nodiscard]] virtual bool apply(OpenBox& open) = 0;
  /// In the unit of Tape::work(), without that of the propagator.
  [[nodiscard]] virtual std::uint64_t work() const { return 0; }
  virtual void notice_best_point() {}

 protected:
  Workbench& bench;
};

struct ListedStep {
  std::string_view name;  ///< for the warning that it has cut off a known solution
  std::unique_ptr<BoundingStep> step;
  bool is_rationed = false;
};

/// All steps of one round on a box, in their order. The workbench must outlive them.
[[nodiscard]] std::vector<ListedStep> bounding_steps(Workbench& bench);

}  // namespace enclose
