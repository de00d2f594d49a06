#include "bnb/search/bounding_steps.hpp"

#include <algorithm>
#include <optional>

#include "bnb/contract/first_order.hpp"
#include "bnb/contract/growth_bound.hpp"
#include "bnb/contract/second_order.hpp"
#include "bnb/contract/shaver.hpp"
#include "interval/boxes.hpp"
#include "model/call.hpp"

namespace enclose {
namespace {

class GrowthStep final : public BoundingStep {
 public:
  using BoundingStep::BoundingStep;
  bool suits(const OpenBox& open) override { return bound_.is_due(open.box); }
  bool apply(OpenBox& /*open*/) override { return bound_.contract(bench.propagator); }
  [[nodiscard]] std::uint64_t work() const override { return bound_.work(); }

 private:
  GrowthBound bound_{bench.problem};
};

class FirstOrderStep final : public BoundingStep {
 public:
  using BoundingStep::BoundingStep;
  bool apply(OpenBox& open) override {
    open.raise(tests_.contract(open.box, bench.incumbent.cutoff()));
    bench.hints.smear = tests_.smear();
    return open.lower() < infinity && bench.propagator.narrow_to(open.box);
  }
  [[nodiscard]] std::uint64_t work() const override { return tests_.work(); }

 private:
  FirstOrderTests tests_{bench.problem};
};

class SecondOrderStep final : public BoundingStep {
 public:
  using BoundingStep::BoundingStep;
  bool apply(OpenBox& open) override {
    // About the best point the bound is exact at that point, which is where it must be sharpest.
    const bool holds_best = std::ranges::equal(open.box, bench.best_point,
                                               [](Interval side, double value) { return side.contains(value); });
    bench.proposal = holds_best ? bench.best_point : midpoint_of(open.box);
    open.raise(bound_.bound(bench.propagator, bench.proposal, open.multipliers));
    bench.hints.second_order_scores = bound_.scores();
    if (open.lower() == infinity) return false;
    if (!bound_.proposal().empty()) bench.proposal.assign(bound_.proposal().begin(), bound_.proposal().end());
    return true;
  }
  [[nodiscard]] std::uint64_t work() const override { return bound_.work(); }

 private:
  SecondOrderBound bound_{bench.problem, *bench.pattern};
};

class ShaverStep final : public BoundingStep {
 public:
  using BoundingStep::BoundingStep;
  bool apply(OpenBox& /*open*/) override {
    if (!shaver_) shaver_.emplace(bench.problem);
    return shaver_->contract(bench.propagator, bench.hints.smear, (bench.work() - work()) / bench.boxes);
  }
  [[nodiscard]] std::uint64_t work() const override { return shaver_ ? shaver_->work() : 0; }

 private:
  std::optional<Shaver> shaver_;
};

class RelaxationStep final : public BoundingStep {
 public:
  using BoundingStep::BoundingStep;
  bool apply(OpenBox& open) override {
    if (bench.budget.exhausted()) return true;
    if (!relaxation_) {
      relaxation_.emplace(bench.problem, [&budget = bench.budget] { return budget.exhausted(); });
      if (!bench.best_point.empty()) relaxation_->set_anchor(bench.best_point);
    }
    const std::uint64_t before = work();
    const Relaxation::Outcome outcome = relaxation_->solve(bench.propagator, open.basis.get());
    last_cost_ = work() - before;
    if (outcome.infeasible) return false;
    open.raise(outcome.lower_bound);
    if (!outcome.has_point) return true;
    bench.hints.relaxation = &*relaxation_;
    bench.hints.relaxed_bound = outcome.lower_bound;
    open.basis = relaxation_->basis();
    bench.proposal.assign(relaxation_->point().begin(), relaxation_->point().end());
    return true;
  }
  [[nodiscard]] std::uint64_t work() const override { return relaxation_ ? relaxation_->work() : 0; }
  void notice_best_point() override {
    if (relaxation_) relaxation_->set_anchor(bench.best_point);
  }
  [[nodiscard]] std::uint64_t last_cost() const { return last_cost_; }

 private:
  std::optional<Relaxation> relaxation_;
  std::uint64_t last_cost_ = 0;
};

/// Its work is counted by the relaxation.
class TighteningStep final : public BoundingStep {
 public:
  TighteningStep(Workbench& workbench, const RelaxationStep& relaxing) : BoundingStep(workbench), relaxing_(relaxing) {}
  bool suits(const OpenBox& /*open*/) override { return bench.hints.relaxation != nullptr; }
  bool apply(OpenBox& open) override {
    return bench.hints.relaxation->tighten(bench.propagator, (open.depth() == 0 ? 40 : 4) * relaxing_.last_cost());
  }

 private:
  const RelaxationStep& relaxing_;
};

class PointStep final : public BoundingStep {
 public:
  using BoundingStep::BoundingStep;
  bool apply(OpenBox& open) override {
    std::vector<double>& point = bench.proposal;
    if (point.empty()) point = midpoint_of(open.box);
    for (std::size_t variable = 0; variable < point.size(); ++variable) {
      point[variable] = std::clamp(point[variable], open.box[variable].lower(), open.box[variable].upper());
    }
    bench.finder.try_point(point);
    // Counted work leaves out what calls cost, and a local method makes far more of them for its work than the search.
    const double cutoff = bench.incumbent.cutoff();
    const std::uint64_t discount = has_costly_calls_ && cutoff < infinity ? 50 : 1;
    if (open.lower() <= cutoff) bench.finder.polish_if_due(point, open.box, bench.work() / discount);
    return true;
  }

 private:
  bool has_costly_calls_ = has_costly_calls(bench.problem.tape);
};

}  // namespace

std::vector<ListedStep> bounding_steps(Workbench& bench) {
  // Beside a costly call, the linear programs take no time to speak of.
  const bool rations_programs = !has_costly_calls(bench.problem.tape);
  auto relaxing = std::make_unique<RelaxationStep>(bench);
  auto tightening = std::make_unique<TighteningStep>(bench, *relaxing);
  std::vector<ListedStep> steps;
  steps.push_back({"the growth of free variables", std::make_unique<GrowthStep>(bench)});
  steps.push_back({"monotonicity or the mean-value form", std::make_unique<FirstOrderStep>(bench)});
  if (bench.pattern != nullptr)
    steps.push_back({"the second-order bound", std::make_unique<SecondOrderStep>(bench), true});
  steps.push_back({"shaving", std::make_unique<ShaverStep>(bench)});
  steps.push_back({"the linear relaxation", std::move(relaxing), rations_programs});
  steps.push_back({"the incumbent", std::make_unique<PointStep>(bench)});
  steps.push_back({"tightening by LP", std::move(tightening), rations_programs});
  return steps;
}

}  // namespace enclose
