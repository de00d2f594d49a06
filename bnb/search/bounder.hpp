#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "bnb/search/bounding_steps.hpp"
#include "bnb/search/known_solution.hpp"
#include "bnb/search/ration.hpp"

namespace enclose {

/// A box that a rationed step has settled, to be searched again without that step.
struct Trial {
  OpenBox open;
  Ration* ration;
  double step_work;
};

/// Narrows the boxes of a minimization and raises their lower bounds, with each step for as long as it pays.
/// One serves one thread, under a live RoundUpward.
class Bounder {
 public:
  /// `pattern` and `known` may be null.
  Bounder(const Problem& problem, const HessianPattern* pattern, Incumbent& incumbent, PointFinder& finder,
          Budget& budget, KnownSolution* known);
  Bounder(const Bounder&) = delete;
  Bounder& operator=(const Bounder&) = delete;

  /// False proves that the box holds no global minimizer whose objective is at most the incumbent's cutoff.
  [[nodiscard]] bool bound(OpenBox& open);

  /// For the last box.
  [[nodiscard]] const SplitHints& hints() const { return bench_.hints; }
  [[nodiscard]] std::optional<Trial> take_trial() { return std::exchange(trial_, std::nullopt); }
  [[nodiscard]] std::uint64_t work() const;

 private:
  template <class Apply>
  [[nodiscard]] bool run(std::string_view name, OpenBox& open, Apply apply);
  [[nodiscard]] bool run(const ListedStep& listed, OpenBox& open);
  [[nodiscard]] bool run_rationed(const ListedStep& listed, Ration& ration, OpenBox& open);
  [[nodiscard]] bool run_round(OpenBox& open);
  [[nodiscard]] double shrinkage(const Box& before, const Box& after) const;
  void follow_incumbent();

  Workbench bench_;
  KnownSolution* known_;
  std::vector<bool> is_nonlinear_;
  std::vector<ListedStep> steps_;
  std::vector<Ration> rations_;  // one for each step
  std::optional<Trial> trial_;

  unsigned incumbent_version_ = 0;
  Box round_start_;
  Box step_start_;
  std::uint64_t round_work_ = 0;  // work() when the round began
};

}  // namespace enclose
