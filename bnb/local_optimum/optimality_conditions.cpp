#include "bnb/local_optimum/proofs.hpp"
#include "bnb/prove/holds.hpp"
#include "interval/functions.hpp"
#include "interval/linear_system.hpp"
#include "model/hessian.hpp"

namespace enclose::local_optimum {
namespace {

/// The matrices are dense.
constexpr std::size_t most_unknowns = 400;

using IntervalMatrix = std::vector<Box>;

/// Of each symmetric matrix within these intervals, by elimination on the lower triangle.
bool certainly_positive_definite(IntervalMatrix matrix) {
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    if (!(matrix[k][k].lower() > 0)) return false;
    for (std::size_t row = k + 1; row < matrix.size(); ++row) {
      const Interval factor = matrix[row][k] / matrix[k][k];
      for (std::size_t column = k + 1; column <= row; ++column) matrix[row][column] -= factor * matrix[column][k];
    }
  }
  return true;
}

/// A constraint or variable that is held at one of its limits.
struct Held {
  std::size_t index;
  Interval limit;
  int side;  ///< 1 for the upper limit, -1 for the lower, 0 for an equality
};

std::optional<Held> held_near(std::size_t index, const Limits& limits, double value, double tolerance) {
  if (limits.is_equality()) return Held{index, limits.outer(), 0};
  const auto distance = [&](const std::optional<Number>& limit) {
    return limit ? std::abs(value - limit->nearest()) / std::max(1.0, std::abs(limit->nearest())) : infinity;
  };
  const bool is_upper = distance(limits.upper()) < distance(limits.lower());
  const std::optional<Number>& limit = is_upper ? limits.upper() : limits.lower();
  // Limits that may be in the wrong order allow nothing.
  if (!limit || !(distance(limit) <= tolerance) || limits.is_strict() || limits.inner().is_empty()) return std::nullopt;
  return Held{index, limit->range(), is_upper ? 1 : -1};
}

/// The unknowns are the variables off their bounds, and then the multipliers of the active constraints.
class OptimalitySystem {
 public:
  OptimalitySystem(const Problem& problem, const HessianPattern& pattern, const LocalResult& proposal, double tolerance)
      : problem_(problem),
        pattern_(pattern),
        evaluator_(problem.tape),
        hessian_(pattern),
        box_(proposal.point.begin(), proposal.point.end()),
        weights_(problem.tape.output_count()) {
    evaluator_.evaluate(box_);
    for (std::size_t k = 0; k < box_.size(); ++k) {
      std::optional<Held> held = held_near(k, problem.bounds[k], proposal.point[k], tolerance);
      if (problem.tape.users(k).empty() && problem.bounds[k].inner().contains(box_[k])) held = Held{k, box_[k], 0};
      if (held) {
        box_[k] = fixed_.emplace_back(*held).limit;
      } else {
        free_.push_back(k);
        centre_.push_back(proposal.point[k]);
      }
    }
    for (std::size_t row = 0; row < problem.constraint_count(); ++row) {
      if (const auto held = held_near(row, problem.constraints[row], evaluator_.value(row).midpoint(), tolerance)) {
        active_.push_back(*held);
        centre_.push_back(row < proposal.multipliers.size() ? proposal.multipliers[row] : 0);
      }
    }
    weights_[problem.objective()] = 1;
  }

  std::optional<FeasibleBox> prove() {
    if (centre_.size() > most_unknowns || !enclose_solution()) return std::nullopt;
    if (!is_strictly_complementary() || !has_positive_curvature()) return std::nullopt;
    return FeasibleBox{box_, evaluator_.value(problem_.objective())};
  }

 private:
  /// Evaluates the model on the centre +- radii. False unless the Lagrangian is smooth there.
  bool load(std::span<const double> radii) {
    const auto unknown = [&](std::size_t k) { return centre_[k] + Interval(-radii[k], radii[k]); };
    for (std::size_t k = 0; k < free_.size(); ++k) box_[free_[k]] = unknown(k);
    for (std::size_t k = 0; k < active_.size(); ++k) weights_[active_[k].index] = unknown(free_.size() + k);
    evaluator_.evaluate(box_);
    const auto is_smooth = [&](std::size_t output) { return evaluator_.regularity(output) == Regularity::smooth; };
    return is_smooth(problem_.objective()) &&
           std::ranges::all_of(active_, [&](const Held& held) { return is_smooth(held.index); });
  }

  Box negated_residuals() {
    Box residuals;
    const std::span<const Interval> slopes = evaluator_.adjoints(weights_);
    for (const std::size_t variable : free_) residuals.push_back(-slopes[variable]);
    for (const Held& held : active_) residuals.push_back(held.limit - evaluator_.value(held.index));
    return residuals;
  }

  IntervalMatrix jacobian() {
    IntervalMatrix matrix(centre_.size(), Box(centre_.size()));
    std::vector<std::optional<std::size_t>> places(box_.size());
    for (std::size_t k = 0; k < free_.size(); ++k) places[free_[k]] = k;
    const Interval* value = hessian_.compute(evaluator_, weights_).data();
    for (const HessianPattern::Entry entry : pattern_.entries()) {
      const std::optional<std::size_t> row = places[entry.row];
      const std::optional<std::size_t> column = places[entry.column];
      if (row && column) matrix[*row][*column] = matrix[*column][*row] = *value;
      ++value;
    }
    Box gradient(box_.size());
    for (std::size_t row = free_.size(); row < centre_.size(); ++row) {
      evaluator_.gradient(active_[row - free_.size()].index, gradient);
      for (std::size_t k = 0; k < free_.size(); ++k) matrix[row][k] = matrix[k][row] = gradient[free_[k]];
    }
    return matrix;
  }

  /// Krawczyk's operator on the centre +- radii, minus the centre.
  std::optional<Box> newton_step(std::span<const double> radii) {
    if (!load(std::vector<double>(radii.size()))) return std::nullopt;
    const Box targets = negated_residuals();
    if (!std::ranges::all_of(targets, &Interval::is_bounded) || !load(radii)) return std::nullopt;
    LinearSystem system;
    system.start(centre_.size());
    for (const Box& row : jacobian()) {
      if (!std::ranges::all_of(row, &Interval::is_bounded)) return std::nullopt;
      for (std::uint32_t column = 0; column < row.size(); ++column) {
        if (!is_zero(row[column])) system.add_entry(column, row[column]);
      }
      system.end_row();
    }
    if (system.factor() < centre_.size()) return std::nullopt;
    Box step(centre_.size());
    const SparseFactors::Pivot* pivot = system.factors().pivots().data();
    for (const LinearSystem::Row& row : system.precondition(targets, radii))
      step[(pivot++)->column] = row.target + Interval(-row.rest, row.rest);
    return std::ranges::all_of(step, &Interval::is_bounded) ? std::optional(step) : std::nullopt;
  }

  /// A box that Krawczyk's operator maps into its interior holds a solution. On success it is the one that is loaded.
  bool enclose_solution() {
    constexpr int point_steps = 5;
    constexpr int inflations = 6;
    std::vector<double> radii(centre_.size());
    if (centre_.empty()) return load(radii);
    for (int round = 0; round < point_steps + inflations; ++round) {
      const std::optional<Box> step = newton_step(radii);
      if (!step) return false;
      if (std::ranges::equal(*step, radii, [](Interval x, double radius) { return x.magnitude() < radius; }))
        return true;
      for (std::size_t k = 0; k < radii.size(); ++k) {
        if (round < point_steps) {
          centre_[k] += (*step)[k].midpoint();
        } else {
          radii[k] = 4 * (*step)[k].magnitude() + 1e-15 * std::abs(centre_[k]) + 1e-20;
        }
      }
    }
    return false;
  }

  bool is_strictly_complementary() {
    const auto has_sign = [](Interval x, int side) { return side == 0 || (static_cast<double>(side) * x).lower() > 0; };
    const std::span<const Interval> slopes = evaluator_.adjoints(weights_);
    for (std::size_t row = 0; row < problem_.constraint_count(); ++row) {
      const auto held = std::ranges::find(active_, row, &Held::index);
      const bool holds =
          held != active_.end() ? has_sign(weights_[row], held->side) : certainly_holds(problem_, row, evaluator_);
      if (!holds) return false;
    }
    return std::ranges::all_of(fixed_, [&](const Held& held) { return has_sign(-slopes[held.index], held.side); }) &&
           std::ranges::all_of(free_, [&](std::size_t k) { return problem_.bounds[k].inner().contains(box_[k]); });
  }

  /// If H + w J'J is positive definite for some w, then H is so on the null space of J.
  bool has_positive_curvature() {
    const IntervalMatrix whole = jacobian();
    const std::size_t count = free_.size();
    const auto largest_in = [&](const Box& row) {
      double largest = 1e-100;
      for (std::size_t k = 0; k < count; ++k) largest = std::max(largest, row[k].magnitude());
      return largest;
    };
    double scale = 1e-6;
    for (std::size_t row = 0; row < count; ++row) scale = std::max(scale, largest_in(whole[row]));
    for (const double weight : {1.0, 1e2, 1e4, 1e6}) {
      IntervalMatrix matrix(whole.begin(), whole.begin() + static_cast<std::ptrdiff_t>(count));
      for (std::size_t row = count; row < whole.size(); ++row) {
        const double factor = weight * scale / std::pow(largest_in(whole[row]), 2);
        for (std::size_t i = 0; i < count; ++i) {
          for (std::size_t j = 0; j <= i; ++j) matrix[i][j] += factor * whole[row][i] * whole[row][j];
        }
      }
      if (certainly_positive_definite(std::move(matrix))) return true;
    }
    return false;
  }

  const Problem& problem_;
  const HessianPattern& pattern_;
  Evaluator<Interval> evaluator_;
  Hessian<Interval> hessian_;
  Box box_;
  Box weights_;  // of the outputs in the Lagrangian
  std::vector<std::size_t> free_;
  std::vector<Held> fixed_;
  std::vector<Held> active_;
  std::vector<double> centre_;
};

}  // namespace

std::optional<FeasibleBox> prove_by_optimality_conditions(const Problem& problem, const LocalResult& proposal) {
  const std::optional<HessianPattern> pattern = HessianPattern::of(problem.tape);
  if (!pattern) return std::nullopt;
  // What counts as active is a guess, which the proof then checks.
  for (const double tolerance : {1e-7, 1e-4, 1e-11}) {
    if (auto proved = OptimalitySystem(problem, *pattern, proposal, tolerance).prove()) return proved;
  }
  return std::nullopt;
}

}  // namespace enclose::local_optimum
