#include "local/damped_least_squares.hpp"

#include <utility>

namespace enclose::local {

bool DampedLeastSquares::factor(const SparseMatrix& matrix, double damping) {
  // The normal equations are the cheapest form, and accurate enough while the damping bounds their condition.
  constexpr double least_normal_damping = 1e-11;
  constexpr std::size_t most_normal = 150;
  constexpr std::size_t most_orthogonal = 40;
  matrix_ = &matrix;
  if (damping >= least_normal_damping && matrix.columns() <= most_normal) return factor_normal(damping);
  if (matrix.columns() > most_orthogonal) return factor_augmented(damping);
  stack(damping);
  return true;
}

bool DampedLeastSquares::factor_normal(double damping) {
  const std::size_t size = matrix_->columns();
  form_ = Form::normal;
  dense_.reset(size, size);
  for (std::size_t i = 0; i < matrix_->rows(); ++i) {
    for (const auto& [j, entry] : matrix_->row(i)) matrix_->add_row_to(i, entry, dense_.column(j));
    work_ += matrix_->row(i).size() * matrix_->row(i).size() / dense_operations_per_work;
  }
  for (std::size_t j = 0; j < size; ++j) dense_(j, j) += damping;
  work_ += size * size * (size / 6 + 4) / dense_operations_per_work;
  return cholesky_in_place(dense_);
}

void DampedLeastSquares::stack(double damping) {
  const std::size_t rows = matrix_->rows();
  form_ = Form::orthogonal;
  dense_.reset(rows + matrix_->columns(), matrix_->columns());
  for (std::size_t i = 0; i < rows; ++i) {
    for (const auto& [j, entry] : matrix_->row(i)) dense_(i, j) = entry;
  }
  for (std::size_t j = 0; j < matrix_->columns(); ++j) dense_(rows + j, j) = std::sqrt(damping);
}

/// [d I, A; A', -d I] for d^2 = damping is sparse and as well conditioned as the orthogonal form.
bool DampedLeastSquares::factor_augmented(double damping) {
  const std::size_t rows = matrix_->rows();
  form_ = Form::augmented;
  std::vector<std::vector<SparseMatrix::Entry>> columns(matrix_->columns());
  SparseMatrix whole;
  whole.reset(rows + columns.size());
  for (std::uint32_t i = 0; i < rows; ++i) {
    whole.add(i, std::sqrt(damping));
    for (const auto& [j, entry] : matrix_->row(i)) {
      whole.add(rows + j, entry);
      columns[j].push_back({i, entry});
    }
    whole.end_row();
  }
  for (std::size_t j = 0; j < columns.size(); ++j) {
    for (const auto& [i, entry] : columns[j]) whole.add(i, entry);
    whole.add(rows + j, -std::sqrt(damping));
    whole.end_row();
  }
  const bool regular = lu_.factor(whole);
  work_ += lu_.factor_work();
  return regular;
}

std::vector<double> DampedLeastSquares::solve(std::span<const double> right) {
  const std::size_t size = matrix_->columns();
  if (form_ == Form::normal) {
    std::vector<double> x(size);
    for (std::size_t i = 0; i < right.size(); ++i) matrix_->add_row_to(i, right[i], x);
    cholesky_solve(dense_, x);
    work_ += matrix_->entry_count() + size * size / dense_operations_per_work;
    return x;
  }
  std::vector<double> padded(right.begin(), right.end());
  padded.resize(right.size() + size);
  if (form_ == Form::orthogonal) {
    work_ += padded.size() * size * (size + 6) / dense_operations_per_work;
    return solve_least_squares(dense_, padded);
  }
  lu_.solve(padded);
  work_ += lu_.solve_work();
  return {padded.end() - static_cast<std::ptrdiff_t>(size), padded.end()};
}

std::uint64_t DampedLeastSquares::take_work() { return std::exchange(work_, 0); }

}  // namespace enclose::local
