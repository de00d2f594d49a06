#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace enclose::roots {

/// The costly ways to narrow a box, in the order in which they are first tried.
enum class Step : std::uint8_t { factors, shaving, simplex, corner_simplex };

/// Orders the steps by what each has lately gained per unit of work. One that falls far behind the best is tried only
/// as often as keeps its share of the work small.
class Schedule {
 public:
  explicit Schedule(std::size_t variable_count);

  /// `calls` of the step make one pass over a box.
  void enable(Step step, std::size_t calls = 1) { account_of(step).calls = calls; }
  void set_ready(Step step, bool is_ready) { account_of(step).is_ready = is_ready && account_of(step).calls > 0; }
  /// The box is new or has changed much, so every step may gain again.
  void refresh();
  /// Nothing if the box should be split.
  [[nodiscard]] std::optional<Step> next() const;
  /// The step is then not ready.
  void record(Step step, double gain, std::uint64_t work);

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

  Account& account_of(Step step) { return accounts_[static_cast<std::size_t>(step)]; }

  double least_rate_share_;
  std::array<Account, 4> accounts_;
  double total_work_ = 0;
};

}  // namespace enclose::roots
