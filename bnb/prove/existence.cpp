#include "bnb/prove/existence.hpp"

#include "interval/boxes.hpp"

namespace enclose {
namespace {

/// Keeps radii positive without making them subnormal.
constexpr double least_radius = 1e-200;

/// A power of two that brings a row of extreme size near 1, so that ratios of rows neither overflow nor underflow.
/// Multiplying an equation by it changes no root.
double scale_for(double size) {
  const bool is_extreme = size > 1e50 || (size > 0 && size < 1e-50);
  return is_extreme ? std::ldexp(1.0, -std::clamp(std::ilogb(size), -1000, 1000)) : 1;
}

}  // namespace

RootProver::RootProver(const Problem& problem, StopRequest stop)
    : problem_(&problem), stop_(std::move(stop)), at_point_(problem.tape), over_box_(problem.tape) {}

/// False unless every equation is continuous with bounded slopes, which each theorem below needs.
template <class T>
bool RootProver::factor_jacobian(const Subsystem& system, Evaluator<T>& evaluator, std::span<const T> inputs) {
  const Tape& tape = problem_->tape;
  columns_.assign(inputs.size(), -1);
  for (std::size_t k = 0; k < system.unknowns.size(); ++k) columns_[system.unknowns[k]] = static_cast<std::int32_t>(k);
  evaluator.evaluate(inputs);
  work_ += 3 * tape.work();
  linear_.start(system.unknowns.size());
  row_scales_.clear();
  std::vector<T> gradient;
  for (const std::uint32_t equation : system.equations) {
    if (std::is_same_v<T, Interval> && evaluator.regularity(equation) < Regularity::continuous) return false;
    const std::span<const Slot> variables = tape.variables(equation);
    gradient.resize(variables.size());
    evaluator.sparse_gradient(equation, gradient);
    double size = 0;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      if (columns_[variables[k]] < 0) continue;
      if (!Interval(gradient[k]).is_bounded()) return false;
      size = std::max(size, Interval(gradient[k]).magnitude());
    }
    const double scale = row_scales_.emplace_back(scale_for(size));
    for (std::size_t k = 0; k < variables.size(); ++k) {
      if (columns_[variables[k]] < 0) continue;
      linear_.add_entry(columns_[variables[k]], scale == 1 ? gradient[k] : gradient[k] * scale);
    }
    linear_.end_row();
  }
  linear_.factor(stop_);
  return true;
}

bool RootProver::factor_in_full(const Subsystem& system, const Box& box) {
  return factor_jacobian<Interval>(system, over_box_, box) &&
         linear_.factors().pivots().size() == system.unknowns.size();
}

Subsystem RootProver::square_part(const Subsystem& system, const Box& box) {
  Subsystem part;
  if (!factor_jacobian<double>(system, at_point_, midpoint_of(box))) return part;
  for (const auto [row, column] : linear_.factors().pivots()) {
    part.equations.push_back(system.equations[row]);
    part.unknowns.push_back(system.unknowns[column]);
  }
  return part;
}

/// Moves point_ by Newton steps, and leaves the factors of a point near the last. False if they lead nowhere.
bool RootProver::converge(const Subsystem& system) {
  const RoundNearest nearest;
  constexpr int most_steps = 16;
  std::vector<double> step(system.unknowns.size());
  double last_change = infinity;
  for (int count = 0; count < most_steps; ++count) {
    if (!factor_jacobian<double>(system, at_point_, point_)) return false;
    const std::span<const SparseFactors::Pivot> pivots = linear_.factors().pivots();
    if (pivots.size() < step.size()) return false;
    for (std::size_t k = 0; k < step.size(); ++k) {
      const std::uint32_t equation = system.equations[pivots[k].row];
      step[k] = at_point_.value(equation) - problem_->constraints[equation].outer().midpoint();
      step[k] *= row_scales_[pivots[k].row];
    }
    linear_.factors().solve(step);
    double change = 0;
    for (std::size_t k = 0; k < step.size(); ++k) {
      double& x = point_[system.unknowns[pivots[k].column]];
      x -= step[k];
      if (!std::isfinite(x)) return false;
      change = std::max(change, std::abs(step[k]) / (std::abs(x) + 1e-30));
    }
    // A coordinate whose root is zero never settles in relative terms, so a proof is tried after the last step too.
    if (change < 1e-10 || (change < 1e-6 && change > 0.5 * last_change)) break;
    last_change = change;
  }
  return true;
}

// Krawczyk and Rump: if -C f(x) + (I - C J) [-r, r] lies inside (-r, r), for J the slopes on x +- r, then f has exactly
// one root in x +- r, and it is x plus a member of that set.
std::optional<Box> RootProver::enclose_root(const Subsystem& system, const Box& box) {
  point_ = midpoint_of(box);
  if (!converge(system)) return std::nullopt;
  Box trial = box;
  for (const Slot unknown : system.unknowns) trial[unknown] = point_[unknown];
  over_box_.evaluate(trial);
  std::vector<Interval> residuals;
  for (const std::uint32_t equation : system.equations) {
    residuals.push_back(problem_->constraints[equation].outer() - over_box_.value(equation));
    if (!residuals.back().is_bounded()) return std::nullopt;
  }

  constexpr int most_inflations = 7;
  std::vector<Interval> targets(residuals.size());
  std::vector<double> radii(system.unknowns.size());
  for (int inflation = 0; inflation < most_inflations; ++inflation) {
    // The first round only estimates the radii, with the factors of the last Newton step.
    if (inflation > 0 && !factor_in_full(system, trial)) return std::nullopt;
    for (std::size_t k = 0; k < targets.size(); ++k) {
      targets[k] = residuals[k] * row_scales_[k];
      if (!targets[k].is_bounded()) return std::nullopt;
    }
    const std::span<const LinearSystem::Row> rows = linear_.precondition(targets, radii, stop_);
    if (rows.size() < radii.size()) return std::nullopt;
    bool inside = inflation > 0;
    Box root = box;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const std::uint32_t column = linear_.factors().pivots()[k].column;
      const Slot unknown = system.unknowns[column];
      const Interval step = rows[k].target + Interval(-rows[k].rest, rows[k].rest);
      if (!step.is_bounded()) return std::nullopt;
      inside = inside && step.magnitude() < radii[column];
      root[unknown] = point_[unknown] + step;
      radii[column] = 2 * step.magnitude() + 0x1p-52 * std::abs(point_[unknown]) + least_radius;
      trial[unknown] = point_[unknown] + Interval(-radii[column], radii[column]);
    }
    if (inside) return root;
  }
  return std::nullopt;
}

// If |I - C J| v < v for some v > 0, every matrix of slopes is regular, so f(x) = f(y) only for x = y.
bool RootProver::certainly_injective(const Subsystem& system, const Box& box) {
  if (!factor_in_full(system, box)) return false;
  const std::vector<Interval> zeros(system.equations.size());
  std::vector<double> weights;
  for (const Slot unknown : system.unknowns) {
    weights.push_back(box[unknown].is_bounded() ? std::min(box[unknown].width(), 1e100) + least_radius : 1);
  }
  // Steps of the power method bring v nearer to the best one.
  constexpr int most_steps = 4;
  for (int step = 0; step < most_steps; ++step) {
    const std::span<const LinearSystem::Row> rows = linear_.precondition(zeros, weights, stop_);
    if (rows.size() < weights.size()) return false;
    std::size_t shrunk = 0;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      double& weight = weights[linear_.factors().pivots()[k].column];
      shrunk += rows[k].rest < weight ? 1 : 0;
      weight = rows[k].rest + 0.1 * weight;
    }
    if (shrunk == rows.size() || shrunk == 0) return shrunk == rows.size();
  }
  return false;
}

Box RootProver::exclusion_region(const Subsystem& system, const Box& root, const Box& limit) {
  const auto region = [&](double share) {
    Box box = root;
    for (const Slot unknown : system.unknowns) {
      const double size = std::max(1.0, root[unknown].magnitude());
      const double reach = share == 1 ? infinity : share * std::min(limit[unknown].width(), 4 * size);
      box[unknown] = hull(root[unknown], intersect(limit[unknown], root[unknown] + Interval(-reach, reach)));
    }
    return box;
  };
  for (double share = 1; share > 1e-9; share *= share > 1e-3 ? 0.25 : 0.01) {
    if (Box box = region(share); certainly_injective(system, box)) return box;
  }
  return root;
}

}  // namespace enclose
