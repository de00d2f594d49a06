#include "bnb/prove/winding.hpp"

#include <map>

#include "interval/boxes.hpp"

namespace enclose {
namespace {

/// A box of the unknowns, oriented by the order of its sides that are not points, and counted `weight` times.
struct Cell {
  Box sides;
  int weight = 1;
};
using Chain = std::vector<Cell>;

struct Cut {
  std::size_t axis = 0;
  double place = 0;
};

/// Adds the parts of a cell on either side of a cut. Requires: the cell is not flat along its axis.
void divide(const Cell& cell, Cut cut, Chain& below, Chain& above) {
  const Interval side = cell.sides[cut.axis];
  if (side.lower() < cut.place) {
    below.emplace_back(cell).sides[cut.axis] = {side.lower(), std::min(side.upper(), cut.place)};
  }
  if (side.upper() > cut.place) {
    above.emplace_back(cell).sides[cut.axis] = {std::max(side.lower(), cut.place), side.upper()};
  }
}

/// The face of a cell that cuts the hull of all most evenly. Nothing if they are all the same box.
std::optional<Cut> inner_face(const Chain& cells) {
  Box all = cells[0].sides;
  for (const Cell& cell : cells) all = hull(std::move(all), cell.sides);
  std::optional<Cut> best;
  double best_share = 0;
  for (const Cell& cell : cells) {
    for (std::size_t axis = 0; axis < all.size(); ++axis) {
      for (const double place : {cell.sides[axis].lower(), cell.sides[axis].upper()}) {
        const double gap = std::min(place - all[axis].lower(), all[axis].upper() - place);
        if (gap <= 0 || (best && gap / all[axis].width() <= best_share)) continue;
        best = Cut{axis, place};
        best_share = gap / all[axis].width();
      }
    }
  }
  return best;
}

/// Adds the sum of cells that lie in one plane to `sum`, as cells that do not overlap.
void add_up_cells(Chain cells, Chain& sum) {
  std::vector<Chain> pending;
  pending.push_back(std::move(cells));
  while (!pending.empty()) {
    const Chain group = std::move(pending.back());
    pending.pop_back();
    if (const std::optional<Cut> cut = inner_face(group)) {
      pending.resize(pending.size() + 2);
      for (const Cell& cell : group) divide(cell, *cut, pending[pending.size() - 2], pending.back());
      continue;
    }
    int weight = 0;
    for (const Cell& cell : group) weight += cell.weight;
    if (weight != 0) sum.push_back({group[0].sides, weight});
  }
}

/// The oriented faces of the cells, without the parts that cancel.
Chain boundary_of(const Chain& chain) {
  // A plane is named by the values of its flat sides, with infinity for the others.
  std::map<std::vector<double>, Chain> planes;
  for (const Cell& cell : chain) {
    std::vector<double> plane;
    for (const Interval side : cell.sides) plane.push_back(side.is_point() ? side.lower() : infinity);
    int weight = cell.weight;
    for (std::size_t axis = 0; axis < plane.size(); ++axis) {
      const Interval side = cell.sides[axis];
      if (side.is_point()) continue;
      for (const bool is_upper : {false, true}) {
        Cell face{cell.sides, is_upper ? weight : -weight};
        face.sides[axis] = plane[axis] = is_upper ? side.upper() : side.lower();
        planes[plane].push_back(std::move(face));
      }
      plane[axis] = infinity;
      weight = -weight;
    }
  }
  Chain boundary;
  for (auto& [plane, faces] : planes) add_up_cells(std::move(faces), boundary);
  return boundary;
}

/// Finds the signs of equations that are continuous on a box, on cells within it.
class SignFinder {
 public:
  SignFinder(const Problem& problem, const Subsystem& system, const Box& box, std::uint64_t most_work)
      : problem_(problem),
        system_(system),
        whole_(box),
        over_cell_(problem.tape),
        at_middle_(problem.tape),
        gradient_(box.size()),
        evaluations_left_(most_work / (50 + 4 * problem.tape.work())) {}

  /// The cells of a subdivision on which equation `first` is positive. On each of the others it is negative, or a later
  /// equation is not zero.
  std::optional<Chain> positive_part(Chain pending, std::size_t first) {
    Chain positive;
    while (!pending.empty()) {
      Cell cell = std::move(pending.back());
      pending.pop_back();
      if (evaluations_left_ == 0) return std::nullopt;
      --evaluations_left_;
      evaluate(cell);
      bool is_clear = false;
      for (std::size_t k = first + 1; k < system_.equations.size() && !is_clear; ++k) is_clear = sign(k) != 0;
      const int own = sign(first);
      if (own > 0) {
        positive.push_back(std::move(cell));
      } else if (own == 0 && !is_clear) {
        const std::optional<Cut> cut = halving(cell);
        if (!cut) return std::nullopt;
        divide(cell, *cut, pending, pending);
      }
    }
    return positive;
  }

 private:
  void evaluate(const Cell& cell) {
    box_ = middle_ = whole_;
    for (std::size_t k = 0; k < cell.sides.size(); ++k) {
      box_[system_.unknowns[k]] = cell.sides[k];
      middle_[system_.unknowns[k]] = cell.sides[k].midpoint();
    }
    over_cell_.evaluate(box_);
    at_middle_.evaluate(middle_);
  }

  /// Of an equation on the cell that was evaluated last, or zero if it is not known.
  int sign(std::size_t equation) {
    const std::uint32_t row = system_.equations[equation];
    const Interval target = problem_.constraints[row].outer();
    Interval range = over_cell_.value(row) - target;
    if (range.contains(0.0) && over_cell_.regularity(row) >= Regularity::continuous) {
      over_cell_.gradient(row, gradient_);
      range = at_middle_.value(row) - target;
      for (const Slot unknown : system_.unknowns) range += gradient_[unknown] * (box_[unknown] - middle_[unknown]);
    }
    if (range.is_empty() || range.contains(0.0)) return 0;
    return range.lower() > 0 ? 1 : -1;
  }

  /// Across the side that has kept the largest share of its width, among those with a double inside.
  [[nodiscard]] std::optional<Cut> halving(const Cell& cell) const {
    std::optional<Cut> best;
    double best_share = 0;
    for (std::size_t axis = 0; axis < cell.sides.size(); ++axis) {
      const Interval side = cell.sides[axis];
      // Off the middle, where an equation tends to vanish: an edge there would have no sign of its own.
      const double middle = side.lower() + 0.4472 * side.width();
      const double share = side.width() / whole_[system_.unknowns[axis]].width();
      if (!(side.lower() < middle && middle < side.upper() && share > best_share)) continue;
      best = Cut{axis, middle};
      best_share = share;
    }
    return best;
  }

  const Problem& problem_;
  const Subsystem& system_;
  const Box& whole_;
  Evaluator<Interval> over_cell_;
  Evaluator<Interval> at_middle_;
  Box box_;
  Box middle_;
  std::vector<Interval> gradient_;
  std::uint64_t evaluations_left_;
};

}  // namespace

std::optional<int> topological_degree(const Problem& problem, const Subsystem& system, const Box& box,
                                      std::uint64_t most_work) {
  if (system.unknowns.empty() || system.unknowns.size() != system.equations.size()) return std::nullopt;
  Chain chain(1);
  for (const Slot unknown : system.unknowns) {
    if (box[unknown].is_empty() || box[unknown].is_point() || !box[unknown].is_bounded()) return std::nullopt;
    chain[0].sides.push_back(box[unknown]);
  }
  Evaluator<Interval> evaluator(problem.tape);
  evaluator.evaluate(box);
  for (const std::uint32_t row : system.equations) {
    if (evaluator.regularity(row) < Regularity::continuous) return std::nullopt;
  }
  SignFinder signs(problem, system, box, most_work);
  for (std::size_t first = 0; first < system.equations.size(); ++first) {
    std::optional<Chain> positive = signs.positive_part(boundary_of(chain), first);
    if (!positive) return std::nullopt;
    chain = std::move(*positive);
  }
  int degree = 0;
  for (const Cell& point : chain) degree += point.weight;
  return degree;
}

}  // namespace enclose
