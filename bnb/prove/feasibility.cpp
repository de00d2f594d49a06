#include "bnb/prove/feasibility.hpp"

#include <utility>

#include "bnb/prove/feasibility/exact_point.hpp"
#include "bnb/prove/feasibility/factors.hpp"
#include "bnb/prove/feasibility/krawczyk.hpp"
#include "bnb/prove/feasibility/projection.hpp"

namespace enclose {
namespace {

using feasibility::Candidate;
using feasibility::SquareSystem;

/// Which variables an attempt fixes before it starts. Distances are relative to a variable's size, or to 1 if larger.
struct Snapping {
  double to_bound;     ///< those this near to a bound; negative for none
  double to_fraction;  ///< those this near to a fraction
  int denominator;     ///< of at most this
  bool only_flat;      ///< and only if an active constraint hardly depends on them
};

constexpr Snapping snappings[] = {
    {0, -1, 0, false},         // the face of the box that a local method ended on
    {1e-12, 1e-12, 1, false},  // without its rounding residue
    {-1, -1, 0, false},        // the interior
    {1e-6, 1e-7, 100, false},  // a degenerate point that has simple coordinates
    {1e-12, 3e-3, 10, true},   // a multiple root, which no local method finds accurately
};

/// The first convergent of the continued fraction of x that is near enough.
std::optional<Number> simple_fraction(double x, double tolerance, int most_denominator) {
  double numerators[] = {0, 1};
  double denominators[] = {1, 0};
  for (double rest = x;;) {
    const double whole = std::round(rest);
    numerators[0] = std::exchange(numerators[1], whole * numerators[1] + numerators[0]);
    denominators[0] = std::exchange(denominators[1], whole * denominators[1] + denominators[0]);
    if (!(std::abs(denominators[1]) <= most_denominator) || !std::isfinite(numerators[1])) return std::nullopt;
    if (std::abs(numerators[1] / denominators[1] - x) <= tolerance) return Number(numerators[1]) / denominators[1];
    rest = 1 / (rest - whole);
  }
}

}  // namespace

struct FeasibilityProver::Steps {
  explicit Steps(const Problem& of) : problem(of), conditions(of), projection(conditions) {}

  std::optional<FeasibleBox> prove(std::span<const double> point) {
    conditions.drop_factors();
    if (!begin(point)) return std::nullopt;
    Box box = start.box();
    conditions.evaluate(box);
    if (open_conditions(start, {}).empty() && conditions.certainly_defined()) return conclude(std::move(box));
    if (!survey()) return std::nullopt;
    std::vector<std::vector<bool>> tried;
    bool met_tight = false;
    for (const Snapping& snapping : snappings) {
      Candidate candidate = snapped(snapping);
      std::vector<bool> pattern;
      for (const std::optional<Number>& value : candidate.fixed) pattern.push_back(value.has_value());
      if (std::ranges::find(tried, pattern) != tried.end()) continue;
      tried.push_back(std::move(pattern));
      if (std::optional<FeasibleBox> proof = attempt(candidate)) return proof;
      met_tight = met_tight || std::ranges::count(candidate.is_ignored, true) > 0;
    }
    if (met_tight) {
      Candidate candidate = start;
      candidate.holds_tight = false;
      if (std::optional<FeasibleBox> proof = attempt(candidate)) return proof;
    }
    Candidate candidate = snapped(snappings[0]);
    return hold_factors(conditions, candidate) ? attempt(candidate) : std::nullopt;
  }

  /// Sets `start` to the point within its bounds, with the variables fixed that have no choice.
  bool begin(std::span<const double> point) {
    start.holds_tight = true;
    start.x.assign(point.begin(), point.end());
    start.fixed.assign(point.size(), std::nullopt);
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Limits& bounds = problem.bounds[j];
      const Interval allowed = problem.integer[j] ? problem.domain[j] : bounds.inner();
      if (!std::isfinite(point[j]) || problem.domain[j].is_empty()) return false;
      if (!allowed.is_empty()) start.x[j] = std::clamp(point[j], allowed.lower(), allowed.upper());
      if (problem.integer[j]) {
        start.fix(j, std::round(start.x[j]));
      } else if (allowed.is_empty() || bounds.is_equality()) {
        start.fix(j, bounds.lower() ? *bounds.lower() : *bounds.upper());
      }
    }
    return true;
  }

  /// Looks at the constraints at `start`; false if one is missed by far.
  bool survey() {
    constexpr double near = 1e-5;
    constexpr double flat = 1e-3;
    start.held.assign(conditions.size(), nullptr);
    start.margins.assign(conditions.size(), 0.0);
    start.is_ignored.assign(conditions.size(), false);
    is_flat.assign(start.x.size(), false);
    for (std::size_t i = 0; i < problem.constraint_count(); ++i) {
      const Limits& limits = conditions[i].limits;
      if (limits.outer().is_empty()) return false;
      if (limits.is_equality()) start.held[i] = &*limits.lower();
      if (conditions.value(i).is_empty()) continue;
      const double value = conditions.value(i).midpoint();
      const double miss = std::max(limits.outer().lower() - value, value - limits.outer().upper());
      if (miss < -near) continue;
      double reach = 1 + std::abs(value);
      for (const auto& [j, slope] : conditions.gradient(i)) {
        const double change = slope.magnitude() * std::max(std::abs(start.x[j]), 1.0);
        reach += change;
        if (change < flat) is_flat[j] = true;
      }
      if (miss > near * reach) return false;
    }
    return true;
  }

  [[nodiscard]] Candidate snapped(const Snapping& snapping) const {
    Candidate candidate = start;
    for (std::size_t j = 0; j < start.x.size(); ++j) {
      if (start.fixed[j]) continue;
      const Limits& bounds = problem.bounds[j];
      const double x = start.x[j];
      const double size = std::max(std::abs(x), 1.0);
      const double below = x - bounds.inner().lower();
      const double above = bounds.inner().upper() - x;
      std::optional<Number> value;
      if (std::min(below, above) <= snapping.to_bound * size) {
        value = below < above ? bounds.lower() : bounds.upper();
      } else if (is_flat[j] || !snapping.only_flat) {
        value = simple_fraction(x, snapping.to_fraction * size, snapping.denominator);
      }
      if (value && feasibility::certainly_within(*value, bounds)) candidate.fix(j, *value);
    }
    return candidate;
  }

  /// The conditions that neither the system nor the last evaluation proves.
  [[nodiscard]] std::vector<std::size_t> open_conditions(const Candidate& candidate, const SquareSystem& system) const {
    std::vector<std::size_t> open;
    for (std::size_t index = 0; index < conditions.size(); ++index) {
      const auto& [slot, limits] = conditions[index];
      if (conditions.certainly_holds(index)) continue;
      const Number* value = nullptr;
      if (conditions.is_bound(index) && candidate.fixed[slot]) value = &*candidate.fixed[slot];
      if (std::ranges::find(system.conditions, index) != system.conditions.end()) value = candidate.held[index];
      if (value == nullptr || !feasibility::certainly_within(*value, limits)) open.push_back(index);
    }
    return open;
  }

  /// Solves the held conditions, and widens the margins of the others until they hold on the solution's box.
  std::optional<FeasibleBox> attempt(Candidate& candidate) {
    constexpr int rounds = 4;
    for (int round = 1; round <= rounds; ++round) {
      const std::optional<SquareSystem> system = projection.project(candidate);
      if (!system) break;
      const std::vector<Interval> before(conditions.slot_values().begin(), conditions.slot_values().end());
      std::optional<Box> box = enclose_solution(conditions, candidate, *system);
      if (!box) break;
      conditions.evaluate(*box);
      const std::vector<std::size_t> open = open_conditions(candidate, *system);
      const auto is_held = [&](std::size_t index) {
        return candidate.held[index] != nullptr || candidate.is_ignored[index];
      };
      const auto is_close = [&](std::size_t index) {
        return overlap(conditions.value(index), conditions[index].limits.outer());
      };
      std::vector<std::size_t> left = open;
      if (!open.empty() && std::ranges::all_of(open, is_close))
        left = prove_exactly(conditions, candidate, *system, open);
      if (left.empty()) {
        if (!conditions.certainly_defined(open)) break;
        return conclude(std::move(*box));
      }
      if (std::ranges::any_of(left, is_held)) break;
      for (const std::size_t index : left) {
        const double spread = hull(conditions.value(index), before[conditions[index].slot]).width();
        if (spread < infinity) candidate.margins[index] = std::max(8 * candidate.margins[index], 4 * spread);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<FeasibleBox> conclude(Box box) const {
    for (std::size_t j = 0; j < box.size(); ++j) {
      if (problem.integer[j] && !(box[j].is_point() && box[j].lower() == std::floor(box[j].lower())))
        return std::nullopt;
    }
    if (!problem.has_objective()) return FeasibleBox{std::move(box), Interval::entire()};
    return FeasibleBox{std::move(box), conditions.slot_values()[problem.tape.output(problem.objective())]};
  }

  const Problem& problem;
  feasibility::Conditions conditions;
  feasibility::Projection projection;
  Candidate start;
  std::vector<bool> is_flat;
};

FeasibilityProver::FeasibilityProver(const Problem& problem) : steps_(std::make_unique<Steps>(problem)) {}
FeasibilityProver::FeasibilityProver(FeasibilityProver&&) noexcept = default;
FeasibilityProver::~FeasibilityProver() = default;

std::optional<FeasibleBox> FeasibilityProver::prove(std::span<const double> point) { return steps_->prove(point); }
std::uint64_t FeasibilityProver::work() const { return steps_->conditions.work(); }

}  // namespace enclose
