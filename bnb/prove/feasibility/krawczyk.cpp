#include "bnb/prove/feasibility/krawczyk.hpp"

#include "local/factorizations.hpp"

namespace enclose::feasibility {
namespace {

/// Krawczyk's operator for f = condition - limit around the candidate x, in offsets from x.
class Krawczyk {
 public:
  Krawczyk(Conditions& conditions, const Candidate& candidate, const SquareSystem& system)
      : conditions_(conditions),
        candidate_(candidate),
        system_(system),
        size_(system.variables.size()),
        columns_(candidate.x.size(), size_) {
    for (std::size_t c = 0; c < size_; ++c) columns_[system.variables[c]] = c;
  }

  std::optional<Box> run() {
    Box box = candidate_.box();
    conditions_.evaluate(box);
    if (!invert()) return std::nullopt;
    Box newton_step(size_);
    for (std::size_t r = 0; r < size_; ++r) {
      const std::size_t index = system_.conditions[r];
      subtract_column(r, conditions_.value(index) - candidate_.held[index]->range(), newton_step);
    }
    Box image = newton_step;
    Box offsets(size_);
    for (int round = 0; round < 6; ++round) {
      for (std::size_t c = 0; c < size_; ++c) {
        const double x = candidate_.x[system_.variables[c]];
        offsets[c] = Interval(-1, 1) * (2 * image[c].magnitude() + epsilon * std::abs(x) + 1e-100);
        box[system_.variables[c]] = x + offsets[c];
      }
      conditions_.evaluate(box);
      image = newton_step;
      if (!add_remainder(offsets, image)) return std::nullopt;
      // If f is continuous on x + X and -C f(x) + (I - C f'(x + X)) X lies in the interior of X, it holds a zero's
      // offset.
      if (std::ranges::equal(offsets, image, [](Interval x, Interval y) { return x.contains_in_interior(y); })) {
        for (std::size_t c = 0; c < size_; ++c)
          box[system_.variables[c]] = candidate_.x[system_.variables[c]] + image[c];
        return box;
      }
    }
    return std::nullopt;
  }

 private:
  /// Sets C to an approximate inverse of the Jacobian at the last evaluation.
  bool invert() {
    SparseMatrix jacobian;
    jacobian.reset(size_);
    inverse_.reset(size_, size_);
    for (std::size_t r = 0; r < size_; ++r) {
      const std::size_t index = system_.conditions[r];
      if (conditions_.regularity(index) < Regularity::continuous) return false;
      double norm = 0;
      for (const auto& [j, slope] : conditions_.gradient(index)) {
        if (columns_[j] == size_) continue;
        jacobian.add(columns_[j], slope.midpoint());
        norm = std::max(norm, std::abs(slope.midpoint()) * conditions_.unit(j, candidate_.x[j]));
      }
      jacobian.end_row();
      for (SparseMatrix::Entry& entry : jacobian.row(r)) entry.value /= norm;
      inverse_(r, r) = 1 / norm;
    }
    Lu lu;
    if (!lu.factor(jacobian)) return false;
    for (std::size_t r = 0; r < size_; ++r) lu.solve(inverse_.column(r));
    conditions_.add_work(lu.factor_work() + size_ * lu.solve_work());
    return largest_magnitude({inverse_.data(), size_ * size_}) < infinity;
  }

  /// to -= factor * column r of C.
  void subtract_column(std::size_t r, Interval factor, Box& to) {
    for (std::size_t c = 0; c < size_; ++c) {
      if (inverse_(c, r) != 0) to[c] -= inverse_(c, r) * factor;
    }
    conditions_.add_work(size_);
  }

  /// Adds (I - C f') offsets, with f' over the box of the last evaluation; false unless f is continuous there.
  bool add_remainder(const Box& offsets, Box& image) {
    std::vector<std::vector<std::pair<std::size_t, Interval>>> slopes(size_);
    for (std::size_t r = 0; r < size_; ++r) {
      if (conditions_.regularity(system_.conditions[r]) < Regularity::continuous) return false;
      for (const auto& [j, slope] : conditions_.gradient(system_.conditions[r])) {
        if (columns_[j] < size_) slopes[columns_[j]].emplace_back(r, slope);
      }
    }
    Box column;
    for (std::size_t k = 0; k < size_; ++k) {
      column.assign(size_, 0.0);
      column[k] = 1.0;
      for (const auto& [r, slope] : slopes[k]) subtract_column(r, slope, column);
      for (std::size_t c = 0; c < size_; ++c) image[c] += column[c] * offsets[k];
    }
    return true;
  }

  Conditions& conditions_;
  const Candidate& candidate_;
  const SquareSystem& system_;
  std::size_t size_;
  std::vector<std::size_t> columns_;  // of each variable; size_ outside the system
  Matrix inverse_;
};

}  // namespace

std::optional<Box> enclose_solution(Conditions& conditions, const Candidate& candidate, const SquareSystem& system) {
  if (system.conditions.empty()) return candidate.box();
  return Krawczyk(conditions, candidate, system).run();
}

}  // namespace enclose::feasibility
