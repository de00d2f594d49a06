#pragma once

#include <memory>
#include <vector>

#include "local/run.hpp"

namespace enclose::local {

/// Functions whose squares are to be summed and minimized.
class Residuals {
 public:
  Residuals() = default;
  Residuals(const Residuals&) = delete;
  Residuals& operator=(const Residuals&) = delete;
  virtual ~Residuals() = default;

  /// Whether a minimum is worth nothing unless the constraints hold there.
  [[nodiscard]] virtual bool are_constraints() const = 0;
  virtual void evaluate(Run& run, const Point& point, std::vector<double>& values) = 0;
  virtual void differentiate(Run& run, const Point& point, SparseMatrix& jacobian) = 0;
};

/// The residuals of an objective that is a constant plus squares with positive weights; null for any other.
[[nodiscard]] std::unique_ptr<Residuals> objective_residuals(const Problem& problem);

/// By how much the constraints miss their limits, each relative to its gradient at `point`.
[[nodiscard]] std::unique_ptr<Residuals> constraint_residuals(Run& run, const Point& point);

}  // namespace enclose::local
