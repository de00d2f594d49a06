#pragma once

#include <memory>
#include <span>
#include <vector>

#include "local/matrix.hpp"

// Floating-point factorizations. They only propose, and they keep Eigen out of every other file.

namespace enclose {

/// Overwrites the lower triangle of a symmetric matrix with its Cholesky factor; false unless positive definite.
[[nodiscard]] bool cholesky_in_place(Matrix& matrix);

/// Overwrites the right-hand side, given that factor.
void cholesky_solve(const Matrix& factor, std::span<double> x);

/// The columns that QR with column pivoting takes, in its order, until the best one left has at most the norm `least`.
[[nodiscard]] std::vector<std::size_t> independent_columns(Matrix matrix, double least);

/// The x that minimizes |matrix x - right|, by QR. Requires independent columns.
[[nodiscard]] std::vector<double> solve_least_squares(Matrix matrix, std::span<const double> right);

/// LU with partial pivoting of a square matrix: dense or sparse, whichever suits it.
class Lu {
 public:
  Lu();
  Lu(Lu&&) noexcept;
  Lu& operator=(Lu&&) noexcept;
  ~Lu();

  /// False if a pivot is zero or not finite.
  [[nodiscard]] bool factor(const SparseMatrix& matrix);
  /// These overwrite the right-hand side. They require that the last factor() succeeded.
  void solve(std::span<double> x) const;
  void solve_transposed(std::span<double> x) const;

  /// Estimates, in the unit of Tape::work().
  [[nodiscard]] std::uint64_t factor_work() const;
  [[nodiscard]] std::uint64_t solve_work() const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

/// How many multiplications and additions of dense linear algebra count as one operation of a tape.
inline constexpr std::uint64_t dense_operations_per_work = 6;

}  // namespace enclose
