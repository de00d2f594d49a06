#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace enclose::roots {

/// Orders the steps by what each has lately gained per unit of work. One that falls far behind the best is tried only
/// as often as keeps its share of the work small.
class Schedule {
 public:
  explicit Schedule(std::size_t variable_count);

  /// Steps are numbered, and first tried, in the order of adding. `calls` of the step make one pass over a box; with
  /// none it is never chosen.
  void add_step(std::size_t calls) { accounts_.push_back({.calls = calls}); }
  void set_ready(std::size_t step, bool is_ready) { accounts_[step].is_ready = is_ready && accounts_[step].calls > 0; }
  /// The box is new or has changed much, so every step may gain again.
  void refresh();
  /// Nothing if the box should be split. Requires: a step was added.
  [[nodiscard]] std::optional<std::size_t> next() const;
  /// The step is then not ready.
  void record(std::size_t step, double gain, std::uint64_t work);

 private:
  struct Account {
    std::size_t calls = 0;
    bool is_ready = false;
    double gain = 0;  // these two fade
    double work = 0;
    double rate = 0;
    double total_work = 0;
    std::size_t total_calls = 0;
  };

  double least_rate_share_;
  std::vector<Account> accounts_;
  double total_work_ = 0;
};

}  // namespace enclose::roots
