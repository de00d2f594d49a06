#include "local/factorizations.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SparseLU>

namespace enclose {
namespace {

using Eigen::Index;
using InPlace = Eigen::Ref<Eigen::MatrixXd>;

Eigen::Map<Eigen::MatrixXd> view(Matrix& matrix) {
  return {matrix.data(), static_cast<Index>(matrix.rows()), static_cast<Index>(matrix.columns())};
}

Eigen::Map<Eigen::VectorXd> view(std::span<double> x) { return {x.data(), static_cast<Index>(x.size())}; }

}  // namespace

bool cholesky_in_place(Matrix& matrix) {
  auto entries = view(matrix);
  const Eigen::LLT<InPlace> factors(entries);
  return factors.info() == Eigen::Success && entries.diagonal().allFinite();
}

void cholesky_solve(const Matrix& factor, std::span<double> x) {
  const auto size = static_cast<Index>(x.size());
  const Eigen::Map<const Eigen::MatrixXd> entries(factor.data(), size, size);
  auto right = view(x);
  entries.triangularView<Eigen::Lower>().solveInPlace(right);
  entries.transpose().triangularView<Eigen::Upper>().solveInPlace(right);
}

std::vector<std::size_t> independent_columns(Matrix matrix, double least) {
  std::vector<std::size_t> columns;
  if (matrix.rows() == 0 || matrix.columns() == 0) return columns;
  auto entries = view(matrix);
  const Eigen::ColPivHouseholderQR<InPlace> factors(entries);
  for (Index k = 0; k < entries.diagonalSize() && std::abs(entries(k, k)) > least; ++k) {
    columns.push_back(static_cast<std::size_t>(factors.colsPermutation().indices()[k]));
  }
  return columns;
}

std::vector<double> solve_least_squares(Matrix matrix, std::span<const double> right) {
  std::vector<double> x(right.begin(), right.end());
  auto entries = view(matrix);
  auto image = view(x);
  const Eigen::ColPivHouseholderQR<InPlace> factors(entries);
  const Index size = entries.cols();
  // One reflection at a time, because Eigen's own solve() drops small pivots and is slow to compile.
  for (Index k = 0; k < size; ++k) {
    const Index below = entries.rows() - k - 1;
    const double weight = factors.hCoeffs()[k] * (image[k] + entries.col(k).tail(below).dot(image.tail(below)));
    image[k] -= weight;
    image.tail(below) -= weight * entries.col(k).tail(below);
  }
  entries.topRows(size).triangularView<Eigen::Upper>().solveInPlace(image.head(size));
  std::vector<double> solution(matrix.columns());
  for (Index k = 0; k < size; ++k) view(solution)[factors.colsPermutation().indices()[k]] = image[k];
  return solution;
}

struct Lu::Factors {
  bool is_dense = true;
  std::uint64_t size = 0;
  std::uint64_t entries = 0;
  Eigen::MatrixXd matrix;
  Eigen::PartialPivLU<Eigen::MatrixXd> dense;
  Eigen::SparseLU<Eigen::SparseMatrix<double>> sparse;
  Eigen::VectorXd right;

  bool factor_dense(const SparseMatrix& from) {
    matrix.setZero(static_cast<Index>(size), static_cast<Index>(size));
    for (std::size_t row = 0; row < size; ++row) {
      for (const auto& [column, value] : from.row(row)) matrix(static_cast<Index>(row), column) = value;
    }
    dense.compute(matrix);
    entries = size * size;
    const auto pivots = dense.matrixLU().diagonal();
    return pivots.allFinite() && (pivots.array() != 0).all();
  }

  bool factor_sparse(const SparseMatrix& from) {
    std::vector<Eigen::Triplet<double>> triplets;
    triplets.reserve(from.entry_count());
    for (std::size_t row = 0; row < size; ++row) {
      for (const auto& [column, value] : from.row(row)) triplets.emplace_back(row, column, value);
    }
    Eigen::SparseMatrix<double> columns(static_cast<Index>(size), static_cast<Index>(size));
    columns.setFromTriplets(triplets.begin(), triplets.end());
    sparse.compute(columns);
    const bool regular = sparse.info() == Eigen::Success;
    entries = regular ? static_cast<std::uint64_t>(sparse.nnzL() + sparse.nnzU()) : from.entry_count();
    return regular;
  }
};

Lu::Lu() : factors_(std::make_unique<Factors>()) {}
Lu::Lu(Lu&&) noexcept = default;
Lu& Lu::operator=(Lu&&) noexcept = default;
Lu::~Lu() = default;

bool Lu::factor(const SparseMatrix& matrix) {
  constexpr std::size_t always_dense = 64;
  constexpr std::size_t sparse_share = 10;
  const std::size_t size = matrix.rows();
  factors_->size = size;
  factors_->is_dense = size <= always_dense || matrix.entry_count() * sparse_share > size * size;
  if (size == 0) return true;
  if (matrix.entry_count() < size) return false;
  return factors_->is_dense ? factors_->factor_dense(matrix) : factors_->factor_sparse(matrix);
}

void Lu::solve(std::span<double> x) const {
  if (x.empty()) return;
  factors_->right = view(x);
  if (factors_->is_dense) {
    view(x) = factors_->dense.solve(factors_->right);
  } else {
    view(x) = factors_->sparse.solve(factors_->right);
  }
}

void Lu::solve_transposed(std::span<double> x) const {
  if (x.empty()) return;
  factors_->right = view(x);
  if (factors_->is_dense) {
    view(x) = factors_->dense.transpose().solve(factors_->right);
  } else {
    view(x) = factors_->sparse.transpose().solve(factors_->right);
  }
}

std::uint64_t Lu::factor_work() const {
  constexpr std::uint64_t sparse_overhead = 20;
  const std::uint64_t size = std::max<std::uint64_t>(factors_->size, 1);
  const std::uint64_t entries = factors_->entries;
  return entries / size * entries / (3 * dense_operations_per_work) +
         entries * (factors_->is_dense ? 1 : sparse_overhead);
}

std::uint64_t Lu::solve_work() const {
  return factors_->size + factors_->entries / (factors_->is_dense ? dense_operations_per_work : 1);
}

}  // namespace enclose
