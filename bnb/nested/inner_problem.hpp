#pragma once

#include "bnb/search/minimize.hpp"

namespace enclose::nested {

/// A subproblem, presolved and compiled. Its first variables are the parameters. Threads share one.
class InnerProblem {
 public:
  /// `model` is that of the subproblem, or one with the same minimum. The budget must outlive this.
  InnerProblem(const Model& model, std::size_t parameter_count, Budget& budget);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] std::size_t parameter_count() const { return is_integer_.size(); }
  [[nodiscard]] Budget& budget() const { return *budget_; }
  /// The gap within which a minimum counts as known: well inside that of the run.
  [[nodiscard]] Gap gap() const;

  /// The part of `arguments` that the parameters' bounds and integrality allow. A side may be empty.
  [[nodiscard]] Box allowed_part(std::span<const Interval> arguments) const;
  /// The regularity on `arguments` of a smooth function that is defined for the allowed ones only.
  [[nodiscard]] Regularity allowed_regularity(std::span<const Interval> arguments) const;

  /// A box of arguments, followed by inner variables near those of `point` that keep their bounds and integrality.
  [[nodiscard]] std::optional<Box> with_inner_point(Box box, std::span<const double> point) const;

  /// Minimizes over `arguments` and the inner variables together, on this thread and within the run's limits. It tries
  /// to close the gap only if it is `thorough`.
  [[nodiscard]] Minimum search(const Box& arguments, std::span<const double> guess, bool thorough) const;

 private:
  std::vector<bool> is_integer_;  // of each parameter; the problem takes them as continuous
  Problem problem_;
  Budget* budget_;
};

}  // namespace enclose::nested
