#pragma once

#include <optional>
#include <span>
#include <vector>

#include "local/local_solver.hpp"
#include "local/matrix.hpp"
#include "model/hessian.hpp"

namespace enclose::local {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// A point in the variables that the box leaves free, with the problem's values there.
struct Point {
  std::vector<double> x;
  std::vector<double> bodies;  ///< of the constraints
  double objective = 0;        ///< zero for a system
};

/// What a method leaves behind, besides its last point.
struct Outcome {
  bool converged = false;
  std::vector<double> multipliers;  ///< empty if the method has none
};

/// The problem as every method sees it during one solve: a function of the free variables in plain doubles, with the
/// count of iterations and work.
class Run {
 public:
  explicit Run(const Problem& problem);

  /// Starts a solve, and returns the free part of `start`, moved into the box. `options` must outlive the solve.
  [[nodiscard]] std::vector<double> begin(std::span<const double> start, std::span<const Interval> box,
                                          const LocalOptions& options);
  [[nodiscard]] LocalResult finish(Point& point, Outcome outcome);

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] std::size_t size() const { return free_.size(); }
  [[nodiscard]] std::size_t rows() const { return floors_.size(); }
  [[nodiscard]] double lower(std::size_t j) const { return lower_[j]; }
  [[nodiscard]] double upper(std::size_t j) const { return upper_[j]; }
  [[nodiscard]] double clamped(std::size_t j, double x) const { return std::clamp(x, lower_[j], upper_[j]); }
  /// A change of variable j that counts as large at the value x.
  [[nodiscard]] double scale(std::size_t j, double x) const {
    return std::min(upper_[j] - lower_[j], std::max(std::abs(x), 1.0));
  }
  /// A variable's place among the free ones.
  [[nodiscard]] std::optional<std::size_t> place(std::size_t variable) const {
    return places_[variable] < size() ? std::optional(places_[variable]) : std::nullopt;
  }

  /// The limits of constraint i.
  [[nodiscard]] double floor(std::size_t i) const { return floors_[i]; }
  [[nodiscard]] double ceiling(std::size_t i) const { return ceilings_[i]; }
  [[nodiscard]] bool is_equality(std::size_t i) const { return floors_[i] == ceilings_[i]; }
  /// How far `body` lies above (positive) or below (negative) the limits of constraint i.
  [[nodiscard]] double excess(std::size_t i, double body) const {
    return body - std::min(std::max(body, floors_[i]), ceilings_[i]);
  }
  [[nodiscard]] double violation(const Point& point) const;

  /// Fills in the values at point.x; false if one is undefined.
  [[nodiscard]] bool evaluate(Point& point);
  /// Evaluates the point `from` + length * step, moved into the box.
  [[nodiscard]] bool evaluate_step(const Point& from, double length, std::span<const double> step, Point& to);
  /// Evaluates `point`, or failing that, some point around it where everything is defined.
  [[nodiscard]] bool find_defined(Point& point);

  /// Sets jacobian() and gradient(). Derivatives that are infinite on a bound are taken just inside it.
  void differentiate(const Point& point);
  [[nodiscard]] const SparseMatrix& jacobian() const { return jacobian_; }
  [[nodiscard]] std::span<const double> gradient() const { return gradient_; }
  /// Of the last differentiate(): the size of the terms of constraint i, to which its rounding error is proportional.
  [[nodiscard]] double term_size(std::size_t i, const Point& point) const;
  /// Whether each constraint holds to `tolerance` times that size, or would after a negligible step.
  [[nodiscard]] bool is_feasible(const Point& point, double tolerance) const;
  /// The Hessian of the Lagrangian at the point of the last differentiate(); zero if it is too costly.
  void lagrangian_hessian(std::span<const double> multipliers, Matrix& hessian);
  /// The evaluator, holding the values at `point`.
  [[nodiscard]] Evaluator<double>& evaluator_at(const Point& point);

  /// Whether the limit on iterations and the caller allow another one.
  [[nodiscard]] bool may_continue();
  /// Counts an iteration that ended at `point`.
  void report(const Point& point, double step);
  [[nodiscard]] int iterations_left() const { return options_->most_iterations - iterations_; }
  void add_work(std::uint64_t work) { work_ += work; }

 private:
  void load(std::span<const double> x);
  bool collect_derivatives();

  const Problem* problem_;
  const LocalOptions* options_ = nullptr;
  Evaluator<double> evaluator_;
  bool has_tried_pattern_ = false;
  std::optional<HessianPattern> pattern_;
  std::optional<Hessian<double>> hessian_;

  std::vector<double> floors_, ceilings_;
  std::vector<std::size_t> free_, places_;
  std::vector<double> lower_, upper_;
  std::vector<double> inputs_;
  bool is_loaded_ = false;  // the evaluator holds the values at inputs_

  SparseMatrix jacobian_;
  std::vector<double> gradient_;
  std::vector<double> entries_, weights_;

  int iterations_ = 0;
  bool stopped_ = false;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::local
