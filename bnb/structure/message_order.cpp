#include "bnb/structure/message_order.hpp"

namespace enclose::structure {

MessageOrder::MessageOrder(const Tiling& tiling, std::size_t bag_count)
    : tiling_(&tiling), parents_(bag_count, bag_count), silent_(bag_count), sent_early_(bag_count) {
  for (std::size_t bag = 0; bag < bag_count; ++bag) {
    for (const Side& side : tiling.sides(bag)) {
      silent_[bag].push_back(&side);
      if (side.separator != bag) parents_[side.separator] = bag;
    }
    release(bag);
  }
  hear(bag_count - 1, bag_count - 1);
}

void MessageOrder::deliver(const Task& sent) {
  const std::lock_guard lock(mutex_);
  const std::size_t separator = sent.side->separator;
  const std::size_t receiver = separator == sent.bag ? parents_[separator] : separator;
  if (receiver < parents_.size()) hear(receiver, separator);
}

void MessageOrder::hear(std::size_t bag, std::size_t separator) {
  std::erase_if(silent_[bag], [&](const Side* side) { return side->separator == separator; });
  release(bag);
}

void MessageOrder::release(std::size_t bag) {
  if (silent_[bag].size() == 1) tasks_.push({0, bag, sent_early_[bag] = silent_[bag][0]});
  if (!silent_[bag].empty()) return;
  for (const Side& side : tiling_->sides(bag)) {
    if (&side != sent_early_[bag]) tasks_.push({0, bag, &side});
  }
  tasks_.push({1, bag, nullptr});
}

}  // namespace enclose::structure
