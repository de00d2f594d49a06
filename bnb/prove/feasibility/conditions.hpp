#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "model/evaluator.hpp"
#include "model/problem.hpp"

namespace enclose::feasibility {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// A slot of the tape that must lie within limits.
struct Condition {
  Slot slot;
  Limits limits;
};

/// All that a feasible point must satisfy besides integrality, in one list: the constraints, then the arguments of
/// functions whose domain has an edge, then the variables' bounds. With it goes the evaluator that all steps share.
class Conditions {
 public:
  explicit Conditions(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] std::size_t size() const { return list_.size(); }
  [[nodiscard]] const Condition& operator[](std::size_t index) const { return list_[index]; }
  [[nodiscard]] bool is_constraint(std::size_t index) const { return index < problem_->constraint_count(); }
  [[nodiscard]] bool is_bound(std::size_t index) const { return first_bound_ <= index && index < first_factor(); }
  [[nodiscard]] bool is_domain(std::size_t index) const { return !is_constraint(index) && index < first_bound_; }
  [[nodiscard]] std::size_t bound_of(std::size_t variable) const { return first_bound_ + variable; }
  /// A change of the variable that counts as large at the value x.
  [[nodiscard]] double unit(std::size_t variable, double x) const;

  /// Appends the condition that a slot be zero, which lasts until drop_factors().
  void add_factor(Slot slot) { list_.push_back({slot, Limits::exactly(0)}); }
  void drop_factors() { list_.resize(first_factor()); }

  void evaluate(std::span<const Interval> box);

  // These refer to the box of the last evaluation.

  [[nodiscard]] std::span<const Interval> slot_values() const { return evaluator_.slot_values(); }
  [[nodiscard]] Interval value(std::size_t index) const { return slot_values()[list_[index].slot]; }
  [[nodiscard]] Regularity regularity(std::size_t index) const { return evaluator_.slot_regularity(list_[index].slot); }
  /// Whether the condition holds wherever its slot is defined.
  [[nodiscard]] bool certainly_holds(std::size_t index) const {
    return !value(index).is_empty() && list_[index].limits.inner().contains(value(index));
  }
  /// Whether every output is defined at each point of the box that satisfies the `proved` conditions.
  [[nodiscard]] bool certainly_defined(std::span<const std::size_t> proved = {}) const;

  struct Slope {
    Slot variable;
    Interval value;
  };
  /// The entries of a condition's gradient that are not zero. Valid until the next call.
  [[nodiscard]] std::span<const Slope> gradient(std::size_t index);

  void add_work(std::uint64_t work) { work_ += work; }
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  [[nodiscard]] std::size_t first_factor() const { return bound_of(problem_->variable_count()); }

  const Problem* problem_;
  std::deque<Condition> list_;  // candidates point into it
  std::size_t first_bound_ = 0;
  std::vector<bool> is_singular_at_zero_;  // of each variable
  Evaluator<Interval> evaluator_;
  std::vector<Interval> entries_;
  std::vector<Slope> slopes_;
  std::uint64_t work_ = 0;
};

/// A point on its way to a proof.
struct Candidate {
  std::vector<double> x;
  /// The exact value of each variable that may not move.
  std::vector<std::optional<Number>> fixed;
  /// For each condition that is treated as an equation, the limit that it is to equal; else null.
  std::vector<const Number*> held;
  /// How far inside its limits each other condition must at least be.
  std::vector<double> margins;
  /// Inequalities that leave each other no room for margins usually form equalities, and are then held. Otherwise
  /// they are left to the final check, in case there is a sliver between them.
  bool holds_tight = true;
  std::vector<bool> is_ignored;  ///< by the projection

  void fix(std::size_t variable, const Number& value) {
    fixed[variable] = value;
    x[variable] = value.nearest();
  }
  /// The point, with the enclosure of each fixed value.
  [[nodiscard]] Box box() const {
    Box sides(x.size());
    for (std::size_t j = 0; j < x.size(); ++j) sides[j] = fixed[j] ? fixed[j]->range() : Interval(x[j]);
    return sides;
  }
};

/// Held conditions and as many variables, with a regular Jacobian.
struct SquareSystem {
  std::vector<std::size_t> conditions;
  std::vector<std::size_t> variables;
};

/// Whether `value` is proved to lie within `limits`.
[[nodiscard]] bool certainly_within(const Number& value, const Limits& limits);

}  // namespace enclose::feasibility
