#include "bnb/search/incumbent.hpp"

#include "interval/boxes.hpp"

namespace enclose {

void Incumbent::lower_cutoff(double objective) {
  // A little of the gap is kept back, for the rounding errors of mapping the point to the user's variables.
  cutoff_ = std::min(cutoff(), sub_up(objective, mul_down(0.98, gap_.allowed(objective))));
  ++version_;
}

bool Incumbent::beats_proved(double objective) const {
  return !gap_.is_closed(objective - 0.5 * gap_.allowed(objective), upper());
}

bool Incumbent::offer(const FeasibleBox& candidate) {
  const std::lock_guard lock(mutex_);
  if (!(candidate.objective.upper() < upper())) return false;
  proved_ = candidate;
  upper_ = candidate.objective.upper();
  lower_cutoff(upper());
  if (near_ && gap_.is_closed(cutoff(), upper()) && !beats_proved(near_->objective)) near_.reset();
  return true;
}

bool Incumbent::offer(const NearPoint& candidate) {
  const std::lock_guard lock(mutex_);
  if (!trusts_near_points_ || !beats_proved(candidate.objective) || (near_ && near_->objective <= candidate.objective))
    return false;
  near_ = candidate;
  // Half of the gap is left for a proved point that may still turn up nearby.
  lower_cutoff(candidate.objective + 0.5 * gap_.allowed(candidate.objective));
  return true;
}

std::optional<FeasibleBox> Incumbent::proved() const {
  const std::lock_guard lock(mutex_);
  return proved_;
}

std::optional<NearPoint> Incumbent::near() const {
  const std::lock_guard lock(mutex_);
  return near_;
}

std::vector<double> Incumbent::best_point() const {
  const std::lock_guard lock(mutex_);
  if (near_) return near_->point;
  return proved_ ? midpoint_of(proved_->box) : std::vector<double>();
}

}  // namespace enclose
