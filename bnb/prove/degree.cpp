#include "bnb/prove/degree.hpp"

#include "bnb/prove/winding.hpp"
#include "interval/boxes.hpp"

namespace enclose {
namespace {

/// The roots of `curve` as the variable `along` runs through its side of the box.
struct Path {
  Subsystem curve;
  Slot along;
  std::uint32_t last_equation;
};

std::optional<Box> enclose_crossing(const Problem& problem, const Path& path, const Box& box, RootProver& prover) {
  std::optional<Box> tube = prover.enclose_root(path.curve, box);
  if (!tube) return std::nullopt;
  Evaluator<Interval> evaluator(problem.tape);
  const auto residual_at = [&](double end) {
    Box slice = *tube;
    slice[path.along] = end;
    const std::optional<Box> point = prover.enclose_root(path.curve, slice);
    // Outside the tube, it could be a point of another curve.
    if (!point || !prover.certainly_injective(path.curve, hull(slice, *point))) return Interval::entire();
    evaluator.evaluate(*point);
    return evaluator.value(path.last_equation) - problem.constraints[path.last_equation].outer();
  };
  const Interval first = residual_at(box[path.along].lower());
  const Interval last = residual_at(box[path.along].upper());
  if (!(first.upper() <= 0 && last.lower() >= 0) && !(first.lower() >= 0 && last.upper() <= 0)) return std::nullopt;
  evaluator.evaluate(*tube);
  return evaluator.regularity(path.last_equation) >= Regularity::continuous ? tube : std::nullopt;
}

/// At the edge of a cluster the signs are still lost in rounding errors, so a proof needs a margin around it.
Interval widened(Interval side, double margin, const Limits& bounds) {
  const double reach = margin * (side.width() + 0x1p-50 * side.magnitude() + 1e-100);
  return intersect(side + Interval(-reach, reach), bounds.inner());
}

std::optional<Box> enclose_on_curve(const Problem& problem, const Subsystem& system, const Box& cluster,
                                    RootProver& prover) {
  constexpr std::uint64_t most_work = 50'000'000;
  const std::uint64_t last_work = prover.work() + most_work;
  for (std::size_t left_out = 0; left_out < system.equations.size() && prover.work() < last_work; ++left_out) {
    Subsystem others = system;
    others.equations.erase(others.equations.begin() + static_cast<std::ptrdiff_t>(left_out));
    Subsystem curve = others.equations.empty() ? Subsystem{} : prover.square_part(others, cluster);
    if (curve.equations.size() < others.equations.size()) continue;
    const Slot along = *std::ranges::find_if(
        system.unknowns, [&](Slot unknown) { return std::ranges::count(curve.unknowns, unknown) == 0; });
    const Path path{std::move(curve), along, system.equations[left_out]};
    for (const double margin : {0.0, 1.0, 8.0}) {
      Box box = cluster;
      box[along] = widened(box[along], margin, problem.bounds[along]);
      if (!box[along].is_bounded()) break;
      if (std::optional<Box> root = enclose_crossing(problem, path, box, prover)) return root;
    }
  }
  return std::nullopt;
}

std::optional<Box> enclose_by_winding(const Problem& problem, const Subsystem& system, const Box& cluster) {
  constexpr std::size_t most_unknowns = 6;
  constexpr std::uint64_t most_work = 3'000'000;
  if (system.unknowns.size() > most_unknowns) return std::nullopt;
  if (!std::ranges::all_of(cluster, &Interval::is_bounded)) return std::nullopt;
  for (const double margin : {1.0, 32.0}) {
    Box box = cluster;
    for (const Slot unknown : system.unknowns) box[unknown] = widened(box[unknown], margin, problem.bounds[unknown]);
    if (const std::optional<int> degree = topological_degree(problem, system, box, most_work)) {
      return *degree != 0 ? std::optional(box) : std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Box> enclose_by_degree(const Problem& problem, const Subsystem& system, const Box& cluster,
                                     RootProver& prover) {
  std::optional<Box> root = enclose_on_curve(problem, system, cluster, prover);
  return root ? root : enclose_by_winding(problem, system, cluster);
}

}  // namespace enclose
