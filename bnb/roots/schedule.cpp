#include "bnb/roots/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace enclose::roots {
namespace {

constexpr double trial_share = 0.05;
constexpr std::size_t first_calls = 3;
constexpr double fading = 0.98;

}  // namespace

// The share is small because the first step on a box takes the easy gains, and the more variables there are, the less
// a split can stand in for a step.
Schedule::Schedule(std::size_t variable_count)
    : least_rate_share_(std::min(0.15, 20 / std::pow(static_cast<double>(variable_count) + 1, 2))) {}

void Schedule::refresh() {
  for (Account& account : accounts_) account.is_ready = account.calls > 0;
}

std::optional<std::size_t> Schedule::next() const {
  const double best_rate = std::ranges::max(accounts_, {}, &Account::rate).rate;
  std::optional<std::size_t> chosen;
  double chosen_rate = -1;
  for (std::size_t k = 0; k < accounts_.size(); ++k) {
    const Account& account = accounts_[k];
    if (!account.is_ready || account.rate <= chosen_rate) continue;
    const bool is_on_trial =
        account.total_calls < first_calls * account.calls || account.total_work < trial_share * total_work_;
    if (!is_on_trial && account.rate < least_rate_share_ * best_rate) continue;
    chosen = k;
    chosen_rate = account.rate;
  }
  return chosen;
}

void Schedule::record(std::size_t step, double gain, std::uint64_t work) {
  Account& account = accounts_[step];
  const auto cost = static_cast<double>(work + 1);
  account.is_ready = false;
  ++account.total_calls;
  account.gain = fading * account.gain + gain;
  account.work = fading * account.work + cost;
  account.rate = account.gain / account.work;
  account.total_work += cost;
  total_work_ += cost;
}

}  // namespace enclose::roots
