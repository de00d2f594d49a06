#include "bnb/prove/feasibility.hpp"

#include "local/factorizations.hpp"
#include "model/evaluator.hpp"

namespace enclose {

struct FeasibilityProver::Steps {
  explicit Steps(const Problem& of) : problem(of), at_point(of.tape), over_box(of.tape) {}

  /// The proof, if every constraint other than the `solved` ones holds on all of the box.
  std::optional<FeasibleBox> conclude(const Box& box, const std::vector<bool>& solved) {
    over_box.evaluate(box);
    work += problem.tape.work();
    for (std::size_t i = 0; i < problem.tape.output_count(); ++i) {
      if (over_box.regularity(i) < Regularity::defined) return std::nullopt;
      if (i < solved.size() && !solved[i] && !problem.constraints[i].inner().contains(over_box.value(i))) {
        return std::nullopt;
      }
    }
    return FeasibleBox{box, problem.has_objective() ? over_box.value(problem.objective()) : Interval::entire()};
  }

  std::optional<FeasibleBox> prove(std::span<const double> point) {
    const std::size_t size = problem.variable_count();
    std::vector<double> x(point.begin(), point.end());
    Box box(size);
    std::vector<std::size_t> movable;
    for (std::size_t j = 0; j < size; ++j) {
      const Interval inner = problem.bounds[j].inner();
      if (!std::isfinite(x[j])) return std::nullopt;
      if (problem.bounds[j].is_equality() && !problem.integer[j]) {
        box[j] = problem.bounds[j].outer();
        x[j] = box[j].lower();
        continue;
      }
      x[j] = problem.integer[j] ? std::round(x[j]) : std::min(std::max(x[j], inner.lower()), inner.upper());
      if (!inner.contains(x[j])) return std::nullopt;
      box[j] = x[j];
      if (!problem.integer[j] && x[j] - inner.lower() > 1e-11 && inner.upper() - x[j] > 1e-11) movable.push_back(j);
    }
    std::vector<bool> solved(problem.constraint_count());
    if (auto proof = conclude(box, solved)) return proof;

    std::vector<std::size_t> rows;
    std::vector<Interval> targets;
    for (std::size_t i = 0; i < solved.size(); ++i) {
      const Limits& limits = problem.constraints[i];
      const double value = over_box.value(i).midpoint();
      const double margin = 1e-13 * (1 + std::abs(value));
      const auto is_movable = [&](Slot j) { return std::ranges::binary_search(movable, std::size_t{j}); };
      if (std::ranges::none_of(problem.tape.variables(i), is_movable)) continue;
      const double target = std::min(std::max(value, limits.inner().lower() + margin), limits.inner().upper() - margin);
      if (!limits.is_equality() && target == value) continue;
      rows.push_back(i);
      targets.push_back(limits.is_equality() ? limits.outer() : Interval(target));
      solved[i] = limits.is_equality();
    }
    const std::size_t count = rows.size();
    if (count > movable.size() || count == 0 || count > 300) return std::nullopt;
    std::vector<double> gradient(size);
    Matrix jacobian(count, movable.size());
    at_point.evaluate(x);
    for (std::size_t r = 0; r < count; ++r) {
      at_point.gradient(rows[r], gradient);
      if (largest_magnitude(gradient) == infinity) return std::nullopt;
      for (std::size_t c = 0; c < movable.size(); ++c) jacobian(r, c) = gradient[movable[c]];
    }
    work += count * count * size;
    const std::vector<std::size_t> basis = independent_columns(jacobian, 1e-12);
    if (basis.size() < count) return std::nullopt;
    SparseMatrix square;
    square.reset(count);
    for (std::size_t r = 0; r < count; ++r) {
      for (std::size_t c = 0; c < count; ++c) square.add(c, jacobian(r, basis[c]));
      square.end_row();
    }
    Lu lu;
    if (!lu.factor(square)) return std::nullopt;
    Matrix inverse(count, count);
    for (std::size_t c = 0; c < count; ++c) {
      inverse(c, c) = 1;
      lu.solve(inverse.column(c));
    }
    Box start(count);
    for (std::size_t c = 0; c < count; ++c) {
      for (std::size_t r = 0; r < count; ++r) start[c] -= inverse(c, r) * (over_box.value(rows[r]) - targets[r]);
    }
    // Krawczyk: if x - C f(x) + (I - C f'(X)) (X - x) lies in the interior of X, then f has a zero there.
    Box image = start;
    Box offsets(count);
    Box slopes(size);
    for (int round = 0; round < 4; ++round) {
      for (std::size_t c = 0; c < count; ++c) {
        const std::size_t j = movable[basis[c]];
        offsets[c] = Interval(-1, 1) * (2 * image[c].magnitude() + 1e-15 * std::abs(x[j]) + 1e-100);
        box[j] = x[j] + offsets[c];
      }
      over_box.evaluate(box);
      std::vector<Box> contraction(count, Box(count));
      for (std::size_t r = 0; r < count; ++r) {
        if (over_box.regularity(rows[r]) < Regularity::continuous) return std::nullopt;
        over_box.gradient(rows[r], slopes);
        contraction[r][r] += 1.0;
        for (std::size_t k = 0; k < count; ++k) {
          const Interval slope = slopes[movable[basis[k]]];
          if (is_zero(slope)) continue;
          for (std::size_t c = 0; c < count; ++c) contraction[c][k] -= inverse(c, r) * slope;
        }
      }
      bool inside = true;
      for (std::size_t c = 0; c < count; ++c) {
        image[c] = start[c];
        for (std::size_t k = 0; k < count; ++k) image[c] += contraction[c][k] * offsets[k];
        inside = inside && offsets[c].contains_in_interior(image[c]);
      }
      if (!inside) continue;
      for (std::size_t c = 0; c < count; ++c) {
        const std::size_t j = movable[basis[c]];
        box[j] = x[j] + image[c];
        if (!problem.bounds[j].inner().contains(box[j])) return std::nullopt;
      }
      return conclude(box, solved);
    }
    return std::nullopt;
  }

  const Problem& problem;
  Evaluator<double> at_point;
  Evaluator<Interval> over_box;
  std::uint64_t work = 0;
};

FeasibilityProver::FeasibilityProver(const Problem& problem) : steps_(std::make_unique<Steps>(problem)) {}
FeasibilityProver::FeasibilityProver(FeasibilityProver&&) noexcept = default;
FeasibilityProver::~FeasibilityProver() = default;

std::optional<FeasibleBox> FeasibilityProver::prove(std::span<const double> point) { return steps_->prove(point); }
std::uint64_t FeasibilityProver::work() const { return steps_->work; }

}  // namespace enclose
