#pragma once

#include <mutex>
#include <vector>

#include "bnb/search/frontier.hpp"
#include "bnb/structure/tiling.hpp"

namespace enclose::structure {

/// Hands out the work of one pass as its inputs become ready: a bag sends across a side once it has heard from all its
/// other sides, and sets its marginals once it has heard from all. The two directions of a chain thus run side by side,
/// and no result depends on the order.
class MessageOrder {
 public:
  struct Task {
    int priority;  ///< messages come first, since others wait for them
    std::size_t bag;
    const Side* side;  ///< null for the marginals
  };

  /// The last bag is the root, which needs nothing from above.
  MessageOrder(const Tiling& tiling, std::size_t bag_count);

  [[nodiscard]] Frontier<Task>& tasks() { return tasks_; }
  /// Call it when a task's message is stored.
  void deliver(const Task& sent);

 private:
  void hear(std::size_t bag, std::size_t separator);
  void release(std::size_t bag);

  const Tiling* tiling_;
  Frontier<Task> tasks_;
  std::mutex mutex_;
  std::vector<std::size_t> parents_;
  std::vector<std::vector<const Side*>> silent_;  // the sides from which each bag has not heard
  std::vector<const Side*> sent_early_;
};

}  // namespace enclose::structure
