#pragma once

#include "local/run.hpp"

// Each method starts at `point`, which must be evaluated and defined, and leaves its last defined point there.

namespace enclose::local {

/// Sequential quadratic programming with exact Hessians, elastic constraints and dense linear algebra.
/// It takes any problem; without an objective its steps are Newton steps of least norm.
[[nodiscard]] Outcome sqp(Run& run, Point& point);

/// The generalized reduced gradient method: once feasible, it stays so. Dense linear algebra.
[[nodiscard]] Outcome grg(Run& run, Point& point);

/// The method of multipliers around projected L-BFGS. It needs no matrix, and with bounds only it is plain L-BFGS.
[[nodiscard]] Outcome augmented_lagrangian(Run& run, Point& point);

enum class NewtonKind : std::uint8_t {
  fast,      ///< whole steps, cut only where they leave the domain
  safe,      ///< steps damped until the next correction is smaller
  broyden,   ///< like safe, with rank-one updates in place of most Jacobians
  interior,  ///< like safe, and strictly inside the bounds
};

/// Requires as many equalities as free variables. Ignores inequalities until it judges the result.
[[nodiscard]] Outcome newton(Run& run, Point& point, NewtonKind kind, int most_iterations);

class Residuals;

/// Minimizes the sum of the squared residuals within the bounds.
[[nodiscard]] Outcome levenberg_marquardt(Run& run, Point& point, Residuals& residuals, int most_iterations);

}  // namespace enclose::local
