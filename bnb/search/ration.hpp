#pragma once

#include <algorithm>
#include <cstdint>

namespace enclose {

/// Decides how often a costly step runs, by comparing the work that it takes with the work that it saves. A step that
/// does not pay is held to a small share of the search, which is enough to notice when it starts to.
///
/// What settling a box saves is measured: now and then the search repeats such a box without the step, as a trial.
class Ration {
 public:
  /// A trial ends after this many times the step's own work.
  static constexpr double longest_trial = 10;

  /// `search_work` is all work so far, this step's included.
  [[nodiscard]] bool is_due(std::uint64_t search_work) {
    if (is_on_trial_) return false;
    const double yield = saved_ / spent_;
    const double share = std::max(least_share, 0.5 * yield * yield);
    debt_ = !(yield < 1) ? 0 : std::max(0.0, debt_ - share * static_cast<double>(search_work - seen_work_));
    seen_work_ = search_work;
    return debt_ == 0;
  }

  /// A run that took `work` and narrowed the box by as much as the other steps would have for `saved`.
  void record(double work, double saved) {
    if (spent_ == 0) {
      // The benefit of the doubt, for the first descent in which no step settles anything.
      spent_ = first_runs * work;
      saved_ = 2 * spent_;
    }
    spent_ += work - spent_ / memory;
    saved_ += saved - saved_ / memory;
    debt_ += work;
    trial_credit_ += trial_share * work;
  }
  void record_settled(double work) { record(work, work * worth_); }

  [[nodiscard]] bool wants_trial() const { return trial_credit_ > 0; }
  void begin_trial() { is_on_trial_ = true; }
  /// The step had settled the box for `step_work`; the trial took `trial_work`.
  void end_trial(double step_work, double trial_work) {
    is_on_trial_ = false;
    trials_ = std::min(trials_ + 1, 8.0);
    worth_ += (std::min(trial_work / step_work, 2 * longest_trial) - worth_) / (trials_ + 0.5);
    trial_credit_ -= trial_work;
  }

 private:
  static constexpr double least_share = 0.06;
  static constexpr double trial_share = 0.1;
  static constexpr double first_runs = 4;
  static constexpr double memory = 48;

  double spent_ = 0;
  double saved_ = 0;
  double worth_ = 4;  // the work that settling a box saves, in units of the step's own
  double trials_ = 0;
  double trial_credit_ = 0;
  double debt_ = 0;
  std::uint64_t seen_work_ = 0;
  bool is_on_trial_ = false;
};

}  // namespace enclose
