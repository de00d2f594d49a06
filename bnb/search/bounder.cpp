#include "bnb/search/bounder.hpp"

#include <algorithm>

#include "bnb/search/deadline.hpp"
#include "bnb/search/split.hpp"

namespace enclose {

Bounder::Bounder(const Problem& problem, const HessianPattern* pattern, Incumbent& incumbent, PointFinder& finder,
                 Budget& budget, KnownSolution* known)
    : bench_{problem, pattern, incumbent, finder, budget, [this] { return work(); }},
      known_(known),
      is_nonlinear_(problem.tape.nonlinear_slots()),
      steps_(bounding_steps(bench_)),
      rations_(steps_.size()) {}

std::uint64_t Bounder::work() const {
  constexpr std::uint64_t bookkeeping = 100;
  std::uint64_t total = bookkeeping * bench_.boxes + bench_.propagator.work();
  for (const ListedStep& listed : steps_) total += listed.step->work();
  return total;
}

/// How many halvings the narrowing of the nonlinear and integer variables is worth.
double Bounder::shrinkage(const Box& before, const Box& after) const {
  double left = 1;
  for (std::size_t variable = 0; variable < before.size(); ++variable) {
    if (before[variable] == after[variable] || !(is_nonlinear_[variable] || bench_.problem.integer[variable])) continue;
    if (!after[variable].is_bounded() || relative_width(before[variable]) < 1e-9) continue;
    left *= std::max(0.125, after[variable].width() / std::min(before[variable].width(), largest_double));
  }
  return -std::log2(std::max(left, 1e-30));
}

void Bounder::follow_incumbent() {
  if (incumbent_version_ == bench_.incumbent.version()) return;
  incumbent_version_ = bench_.incumbent.version();
  bench_.best_point = bench_.incumbent.best_point();
  for (const ListedStep& listed : steps_) listed.step->notice_best_point();
}

template <class Apply>
bool Bounder::run(std::string_view name, OpenBox& open, Apply apply) {
  const bool is_watched = known_ != nullptr && known_->lies_in(open.box);
  const Slot objective = bench_.problem.tape.output(bench_.problem.objective());
  bool survives = apply() && bench_.propagator.narrow(objective, Interval(-infinity, bench_.incumbent.cutoff())) &&
                  bench_.propagator.propagate();
  if (survives) {
    std::ranges::copy(bench_.propagator.box(), open.box.begin());
    open.raise(bench_.propagator.ranges()[objective].lower());
    survives = open.lower() <= bench_.incumbent.cutoff();
  }
  if (is_watched && known_->is_within(bench_.incumbent.cutoff()))
    known_->check(name, open.box, survives ? open.lower() : infinity);
  return survives;
}

bool Bounder::run(const ListedStep& listed, OpenBox& open) {
  return run(listed.name, open, [&] { return listed.step->apply(open); });
}

bool Bounder::run_rationed(const ListedStep& listed, Ration& ration, OpenBox& open) {
  const std::uint64_t before = work();
  if (!ration.is_due(before) || bench_.budget.exhausted()) return true;
  step_start_ = open.box;
  const double lower = open.lower();
  const bool survives = run(listed, open);
  const auto spent = static_cast<double>(work() - before + 1);
  if (survives) {
    // Halving a side would otherwise take a box of its own, with the steps before this one.
    ration.record(spent, 0.5 * shrinkage(step_start_, open.box) *
                             static_cast<double>(before - round_work_ + 2 * bench_.problem.tape.work()));
    return true;
  }
  ration.record_settled(spent);
  if (ration.wants_trial() && open.depth() > 0)
    trial_ = {{step_start_, {lower, open.depth()}, open.basis, open.multipliers}, &ration, spent};
  return false;
}

bool Bounder::run_round(OpenBox& open) {
  follow_incumbent();
  round_work_ = work();
  bench_.hints = {};
  bench_.proposal.clear();
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    const ListedStep& listed = steps_[k];
    if (!listed.step->suits(open)) continue;
    if (!(listed.is_rationed ? run_rationed(listed, rations_[k], open) : run(listed, open))) return false;
  }
  return true;
}

bool Bounder::bound(OpenBox& open) {
  ++bench_.boxes;
  trial_.reset();
  bench_.hints = {};
  if (!run("propagation", open, [&] { return bench_.propagator.load(open.box, bench_.incumbent.cutoff()); }))
    return false;
  const int most_rounds = open.depth() == 0 ? 30 : 6;
  const double worthwhile = 1 + 0.15 * static_cast<double>(open.box.size());
  const Interruptible scope = until_deadline(bench_.budget);
  try {
    for (int round = 0; round < most_rounds && !bench_.budget.exhausted(); ++round) {
      round_start_ = open.box;
      const double cutoff = bench_.incumbent.cutoff();
      if (!run_round(open)) return false;
      if (shrinkage(round_start_, open.box) < worthwhile && bench_.incumbent.cutoff() == cutoff) break;
    }
  } catch (const Interrupted&) {
    // The box is as the last finished step left it, and the search ends here.
    bench_.hints = {};
  }
  return true;
}

}  // namespace enclose
