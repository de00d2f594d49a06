#pragma once

#include "local/factorizations.hpp"

namespace enclose::local {

/// Minimizes |A x - b|^2 + damping |x|^2 for a matrix A whose columns have norms of at most 1.
class DampedLeastSquares {
 public:
  /// The matrix must outlive the solves. Requires: damping > 0.
  [[nodiscard]] bool factor(const SparseMatrix& matrix, double damping);
  [[nodiscard]] std::vector<double> solve(std::span<const double> right);
  /// The operations since the last call, in the unit of Tape::work().
  [[nodiscard]] std::uint64_t take_work();

 private:
  enum class Form : std::uint8_t { normal, orthogonal, augmented };

  [[nodiscard]] bool factor_normal(double damping);
  void stack(double damping);
  [[nodiscard]] bool factor_augmented(double damping);

  const SparseMatrix* matrix_ = nullptr;
  Form form_ = Form::normal;
  Matrix dense_;
  Lu lu_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::local
