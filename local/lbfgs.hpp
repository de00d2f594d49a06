#pragma once

#include <deque>
#include <span>
#include <vector>

namespace enclose::local {

/// A limited-memory BFGS approximation of an inverse Hessian.
class Lbfgs {
 public:
  explicit Lbfgs(std::size_t memory) : memory_(memory) {}

  [[nodiscard]] bool is_empty() const { return pairs_.empty(); }
  [[nodiscard]] std::size_t size() const { return pairs_.size(); }
  void clear() { pairs_.clear(); }
  /// Learns that `step` changed the gradient by `change`.
  void add(std::vector<double> step, std::vector<double> change);

  /// The quasi-Newton step in the variables that are not held. With nothing learned, it is the steepest descent of
  /// at most `first_length` in each variable.
  [[nodiscard]] std::vector<double> direction(std::span<const double> gradient, const std::vector<bool>& held,
                                              double first_length) const;

 private:
  struct Pair {
    std::vector<double> step, change;
  };

  std::size_t memory_;
  std::deque<Pair> pairs_;  // the newest first
};

}  // namespace enclose::local
