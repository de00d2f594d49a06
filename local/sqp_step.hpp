#pragma once

#include <vector>

#include "local/elastic_qp.hpp"
#include "local/run.hpp"

namespace enclose::local {

/// The quadratic subproblem of one SQP iteration: scaled, made convex and solved.
class SqpStep {
 public:
  struct Settings {
    double objective_scale = 1;  ///< the change of the objective over a large step
    double damping = 0;          ///< the weight of the squared step, relative to that scale
    double price = 0;            ///< of missing a linearized constraint, relative to that scale
    bool keep_active = false;    ///< expect the inequalities that were active in the last step to stay so
  };

  /// Forgets the last step.
  void begin(Run& run);
  /// Requires the run's derivatives at `point`. `norms` has the change of each constraint over a large step.
  [[nodiscard]] bool compute(const Point& point, const Matrix& hessian, std::span<const double> norms,
                             const Settings& settings);

  [[nodiscard]] std::span<const double> step() const { return step_; }
  [[nodiscard]] std::span<const double> multipliers() const { return multipliers_; }
  /// Whether the step misses a linearized constraint, because none can meet it or its price is too low.
  [[nodiscard]] bool is_elastic() const { return elastic_; }
  /// Puts the variables that the whole step takes to a bound exactly there.
  void snap_to_bounds(std::span<double> x) const;
  /// Adds to `correction` what takes the active constraints from their values at `trial` back to their limits.
  void add_correction(const Point& trial, std::span<double> correction);

 private:
  void scale_variables(const Point& point, const Matrix& hessian, const Settings& settings);
  void build_rows(const Point& point, std::span<const double> norms, const Settings& settings);
  [[nodiscard]] bool factor_with(double stiffness, double shift);
  [[nodiscard]] bool make_convex();
  void read_solution();

  /// A row that is expected to end at a limit.
  struct Held {
    std::size_t row;
    double limit;
  };

  Run* run_ = nullptr;
  ElasticQp qp_;
  // The subproblem's rows are the constraints, then the bounds. Its variable j is the step over units_[j].
  SparseMatrix matrix_;
  std::vector<ElasticQp::Row> rows_;
  std::vector<double> units_, row_norms_, curved_shares_, gradient_;
  Matrix hessian_, factor_;
  std::vector<Held> held_;
  std::vector<std::int8_t> sides_;  // of each row in the last step: 1 at its upper limit, -1 at its lower one, else 0
  double stiffness_ = 0;
  double shift_ = 0;

  std::vector<double> step_, multipliers_, changes_, scaled_;
  bool elastic_ = false;
};

}  // namespace enclose::local
