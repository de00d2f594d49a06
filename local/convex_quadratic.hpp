#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interval/interval.hpp"

namespace enclose {

/// Minimizes gradient . t + t' B t / 2 over a box and linear rows by the dual active-set method of Goldfarb and
/// Idnani, for a small dense positive definite B. It only proposes.
/// Unlike local::ElasticQp it never inverts the factor, and can stop at a level, which suits one solve for each box.
class ConvexQuadratic {
 public:
  /// lower <= coefficients . t <= upper.
  struct Row {
    std::span<const double> coefficients;
    double lower, upper;
  };

  /// Factors B = matrix + diag(shift), of which only the lower triangle is read. False if that is not positive
  /// definite.
  [[nodiscard]] bool factor(std::span<const double> matrix, std::span<const double> shift);
  /// Row i of the lower triangular L with B = L L', up to its diagonal.
  [[nodiscard]] std::span<const double> factor_row(std::size_t i) const { return {factor_.data() + i * size_, i + 1}; }
  /// Replaces v by the solution of L z = v.
  void solve_factor(std::span<double> v) const;

  /// Stops early, with a result of false, once the minimum is seen to exceed `enough`, as when nothing is feasible.
  bool minimize(std::span<const double> gradient, std::span<const Interval> box, std::span<const Row> rows,
                double enough);

  [[nodiscard]] std::span<const double> point() const { return point_; }
  /// A lower estimate of the minimum.
  [[nodiscard]] double value() const { return value_; }
  /// For each side of the box and then each row; positive at an upper end.
  [[nodiscard]] std::span<const double> multipliers() const { return multipliers_; }
  /// Floating-point operations so far.
  [[nodiscard]] std::uint64_t operations() const { return operations_; }

 private:
  /// sign * (constraint's body) <= sign * (its end).
  struct Side {
    std::size_t constraint;
    double sign;
    double excess;
  };

  void recover_point();
  [[nodiscard]] Side most_violated(std::span<const Interval> box, std::span<const Row> rows);
  double project(std::size_t count);
  [[nodiscard]] bool enforce(Side side, double enough);
  void drop(std::size_t place);

  std::size_t size_ = 0;
  std::vector<double> factor_;
  std::vector<double> image_;  // L' t, in which the objective is a squared distance
  std::vector<double> point_;
  std::vector<double> multipliers_;
  std::vector<Side> active_;
  std::vector<double> weights_;   // of the active sides
  std::vector<double> normals_;   // of the active sides and the entering one, in terms of the image
  std::vector<double> basis_;     // orthonormal, from the normals
  std::vector<double> triangle_;  // each normal in terms of the basis
  std::vector<double> exchange_;
  double value_ = 0;
  std::uint64_t operations_ = 0;
};

}  // namespace enclose
