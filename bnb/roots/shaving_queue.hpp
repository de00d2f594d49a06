#pragma once

#include <span>
#include <vector>

#include "model/tape.hpp"

namespace enclose::roots {

/// The variables that are worth shaving, because they or their neighbours have narrowed since they were last shaved.
/// They come in sweeps along the constraints and back, so that a gain travels through a chain whichever way it runs.
class ShavingQueue {
 public:
  /// `rows` are the tape's outputs in the order of the sweep. The tape must outlive the queue.
  ShavingQueue(const Tape& tape, std::span<const std::uint32_t> rows);

  void insert_all();
  /// Inserts the neighbours of the variables that have narrowed.
  void notice(const Box& before, const Box& after);
  [[nodiscard]] bool empty() const { return count_ == 0; }
  /// Removes the next few. Valid until the next call.
  [[nodiscard]] std::span<const Slot> take_batch();
  [[nodiscard]] std::size_t batches_per_sweep() const { return (order_.size() + batch_size - 1) / batch_size; }

 private:
  static constexpr std::size_t batch_size = 16;

  const Tape* tape_;
  std::vector<Slot> order_;
  std::vector<std::uint8_t> waiting_;
  std::size_t count_ = 0;
  std::size_t next_ = 0;
  std::vector<Slot> batch_;
};

}  // namespace enclose::roots
