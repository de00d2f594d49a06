#pragma once

#include "bnb/relax/envelopes.hpp"

namespace enclose::relax {

/// The value of a column other than a variable, from the values of earlier ones; NaN if undefined or not known.
[[nodiscard]] double column_value(const Tape& tape, const Column& column, std::span<const double> point);

/// How far the LP's optimum is from the true operations, and which variables are to blame. All of it is heuristic.
class Errors {
 public:
  Errors(const Problem& problem, const Lifting& lifting);

  void measure(const SafeLp& lp, const Envelopes& envelopes);
  /// The columns at the LP's optimum, within their ranges.
  [[nodiscard]] std::span<const double> point() const { return point_; }
  /// Each column's true value less its value there; zero where that is harmless.
  [[nodiscard]] std::span<const double> errors() const { return errors_; }

  /// What the bound would gain, to first order, without the errors that more rows can remove.
  [[nodiscard]] double curable_loss() const { return curable_loss_; }
  /// Their share among all errors, from 0 to 1.
  [[nodiscard]] double curable_share() const { return curable_share_; }

  /// Passes the measured errors, weighted by the duals, down to the variables.
  void blame(const SafeLp& lp, const Envelopes& envelopes);
  [[nodiscard]] std::span<const double> scores() const { return {scores_.data(), problem_.variable_count()}; }
  /// Whether a variable lies under a nonlinear operation.
  [[nodiscard]] bool is_nonlinear(Index variable) const { return nonlinear_[variable] != 0; }

 private:
  void mark_harmful();
  void weigh(const SafeLp& lp, const Envelopes& envelopes);
  void pass_down(Index index, std::span<const Interval> ranges);

  const Problem& problem_;
  const Lifting& lifting_;
  std::vector<std::vector<Index>> children_;
  std::vector<std::uint8_t> nonlinear_, harmful_;
  std::vector<double> first_widths_;
  std::vector<double> point_, true_values_, errors_, scores_, shares_, openness_;
  double curable_loss_ = 0;
  double curable_share_ = 0;
};

}  // namespace enclose::relax
