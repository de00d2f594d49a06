#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "local/matrix.hpp"

namespace enclose::local {

/// Minimizes x'Hx / 2 + g'x + the sum over the rows of price * (distance of row * x from its limits), for a positive
/// definite H. It is the dual active-set method of Goldfarb and Idnani with each multiplier bounded by its row's price,
/// so dependent and contradictory rows do no harm.
class ElasticQp {
 public:
  struct Row {
    double lower = 0;
    double upper = 0;
    double price = 0;      ///< may be infinite
    double tolerance = 0;  ///< a smaller miss is rounding noise
    bool likely_active = false;
  };

  /// `factor` holds the Cholesky factor of H in its lower triangle. The rows of `matrix` should have norms near 1.
  /// False if the method cycled or overflowed.
  [[nodiscard]] bool solve(const Matrix& factor, std::span<const double> gradient, const SparseMatrix& matrix,
                           std::span<const Row> rows);

  [[nodiscard]] std::span<const double> solution() const { return x_; }
  /// One for each row, positive at an upper limit.
  [[nodiscard]] std::span<const double> multipliers() const { return multipliers_; }

  struct Active {
    std::size_t row;
    double limit;        ///< at which the row is held
    double least, most;  ///< the range of its multiplier
  };
  /// Independent rows that the solution holds at a limit.
  [[nodiscard]] std::span<const Active> active() const { return active_; }
  /// Adds to x the least change, in the norm of H, that changes active row k by changes[k]. Overwrites `changes`.
  void add_correction(std::span<double> changes, std::span<double> x);

  /// The operations since the last call, in the unit of Tape::work().
  [[nodiscard]] std::uint64_t take_work();

 private:
  enum class State : std::uint8_t { inactive, active, redundant };

  void start(const Matrix& factor, std::span<const double> gradient);
  [[nodiscard]] std::optional<Active> most_violated();
  [[nodiscard]] bool enter(const Active& entering);
  [[nodiscard]] double find_directions(std::size_t row);
  void add(const Active& entering, double norm);
  void drop(std::size_t place);
  void refine();

  const SparseMatrix* matrix_ = nullptr;
  std::span<const Row> rows_;
  // basis_' H basis_ = I, and basis_' times the active rows is triangle_ above zeros.
  Matrix basis_, triangle_;
  std::vector<Active> active_;
  std::vector<State> states_;
  std::vector<double> x_, multipliers_;
  std::vector<double> image_, primal_step_, dual_step_;
  double drift_ = 0;  // the rounding error that x_ may have gathered
  std::uint64_t operations_ = 0;
};

}  // namespace enclose::local
