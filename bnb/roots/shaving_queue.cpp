#include "bnb/roots/shaving_queue.hpp"

#include "bnb/roots/system.hpp"

namespace enclose::roots {

ShavingQueue::ShavingQueue(const Tape& tape, std::span<const std::uint32_t> rows)
    : tape_(&tape), waiting_(tape.variable_count()) {
  for (const std::uint32_t row : rows) {
    for (const Slot variable : tape.variables(row)) {
      if (std::exchange(waiting_[variable], 1) == 0) order_.push_back(variable);
    }
  }
  count_ = order_.size();
}

void ShavingQueue::insert_all() {
  for (const Slot variable : order_) waiting_[variable] = 1;
  count_ = order_.size();
}

void ShavingQueue::notice(const Box& before, const Box& after) {
  // In a long chain, small gains add up to a front that moves.
  const double real_gain = order_.size() > batch_size ? 0.95 : 0.8;
  for (std::size_t narrowed = 0; narrowed < before.size() && count_ < order_.size(); ++narrowed) {
    if (!(after[narrowed].width() < real_gain * before[narrowed].width()) || is_negligible(before[narrowed])) continue;
    for (const std::uint32_t row : tape_->users(narrowed)) {
      for (const Slot variable : tape_->variables(row)) count_ += 1 - std::exchange(waiting_[variable], 1);
    }
  }
}

std::span<const Slot> ShavingQueue::take_batch() {
  batch_.clear();
  while (batch_.empty() && !empty()) {
    if (next_ == order_.size()) {
      next_ = 0;
      std::ranges::reverse(order_);
    }
    for (; next_ < order_.size() && batch_.size() < batch_size; ++next_) {
      if (std::exchange(waiting_[order_[next_]], 0) != 0) batch_.push_back(order_[next_]);
    }
  }
  count_ -= batch_.size();
  return batch_;
}

}  // namespace enclose::roots
