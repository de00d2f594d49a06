#include "bnb/structure/evolution.hpp"

#include <algorithm>

namespace enclose::structure {

Evolution::Evolution(const Problem& problem, Box box)
    : problem_(&problem),
      box_(std::move(box)),
      evaluator_(problem.tape),
      random_(box_.size()),
      members_(lane_count * (box_.size() < 5 ? 2 : 3), Member{problem.guess}),
      trials_(lane_count, problem.guess) {
  constexpr double reach = 1e4;
  for (std::size_t variable = 0; variable < box_.size(); ++variable) {
    Interval& side = box_[variable];
    const double centre = std::clamp(problem.guess[variable], side.lower(), side.upper());
    if (!(side.width() < reach * reach)) side = intersect(side, centre + Interval(-reach, reach));
  }
}

double Evolution::sample(std::size_t variable) { return box_[variable].lower() + uniform() * box_[variable].width(); }

void Evolution::breed(const Member& parent, std::vector<double>& trial) {
  const auto any = [&]() -> const std::vector<double>& { return members_[random_() % members_.size()].point; };
  const std::vector<double>& base = any();
  const std::vector<double>& from = any();
  const std::vector<double>& to = any();
  // A low rate of crossover suits nearly separable functions, and a high one narrow valleys.
  const double rate = random_() % 2 == 0 ? 0.1 : 0.9;
  const double scale = 0.4 + 0.5 * uniform();
  const std::size_t forced = random_() % trial.size();
  for (std::size_t k = 0; k < trial.size(); ++k) {
    double value = parent.point[k];
    if (parent.objective == infinity) {
      value = sample(k);
    } else if (k == forced || uniform() < rate) {
      value = base[k] + scale * (to[k] - from[k]);
    }
    trial[k] = std::clamp(problem_->integer[k] ? std::round(value) : value, box_[k].lower(), box_[k].upper());
  }
}

void Evolution::try_lanes(std::size_t first) {
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    breed(members_[first + lane], trials_[lane]);
    for (std::size_t k = 0; k < box_.size(); ++k) evaluator_.inputs()[k].set(lane, trials_[lane][k]);
  }
  evaluator_.evaluate();
  work_ += 3 * problem_->tape.work() + lane_count * (4 + box_.size());
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    Member& member = members_[first + lane];
    const double objective = evaluator_.value(problem_->objective()).upper[lane];
    if (!(objective <= member.objective)) continue;
    member.objective = objective;
    std::swap(member.point, trials_[lane]);
  }
}

bool Evolution::has_converged() const {
  const auto [best, worst] = std::ranges::minmax_element(members_, {}, &Member::objective);
  return worst->objective - best->objective <= 1e-6 * std::abs(best->objective);
}

std::vector<double> Evolution::run(std::uint64_t work) {
  if (has_converged()) {
    for (Member& member : members_) member.objective = infinity;
  }
  const std::uint64_t end = work_ + work;
  do {
    for (std::size_t first = 0; first < members_.size(); first += lane_count) try_lanes(first);
  } while (work_ < end && !has_converged());
  return std::ranges::min_element(members_, {}, &Member::objective)->point;
}

}  // namespace enclose::structure
