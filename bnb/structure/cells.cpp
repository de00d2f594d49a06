#include "bnb/structure/cells.hpp"

#include <algorithm>

#include "interval/linear_system.hpp"
#include "model/lane_evaluator.hpp"

namespace enclose::structure {
namespace {

/// Sums of products of slopes and radii below this cannot overflow.
constexpr double huge = 1e100;

/// What is known of the terms on one tile.
struct Sample {
  Interval range;
  Interval at_centre;
  bool is_continuous;
  std::array<Interval, widest_bag> gradient;
  std::array<const Cell*, widest_bag> cells;
};

void bound_tile(const Sample& sample, std::size_t size, Tile& tile) {
  if (sample.range.is_empty()) {
    tile.bound = {};
    return;
  }
  // By the mean-value theorem f(x) >= f(c) + mid(G) (x - c) - rad(G) |x - c|.
  Underestimate plane{.value = sample.at_centre.lower()};
  bool has_plane = sample.is_continuous && sample.at_centre.is_bounded();
  double reach = 0;
  for (std::size_t k = 0; k < size && has_plane; ++k) {
    const Cell& cell = *sample.cells[k];
    const Interval slope = sample.gradient[k];
    if (cell.range.is_point() || slope == Interval(0)) continue;
    has_plane = slope.magnitude() < huge && cell.takes_slopes;
    plane.slopes[k] = slope.midpoint();
    plane.value = sub_down(plane.value, mul_up(radius_about(slope, plane.slopes[k]), cell.radius));
    reach = add_up(reach, mul_up(std::abs(plane.slopes[k]), cell.radius));
  }

  const double floor = std::max(tile.bound.floor, sample.range.lower());
  has_plane = has_plane && plane.value + reach > floor;
  plane.floor = std::max(floor, sub_down(plane.value, reach));
  tile.bound = has_plane ? plane : Underestimate{floor, floor};
  tile.at_centre = sample.at_centre.is_empty() ? infinity : sample.at_centre.upper();
  tile.error = std::clamp(has_plane ? tile.at_centre - plane.value : 0.5 * (sample.range.upper() - floor), 0.0, huge);
}

}  // namespace

Cell Cell::of(Interval range, bool integer) {
  const double centre = integer ? std::round(range.midpoint()) : range.midpoint();
  const double radius = radius_about(range, centre);
  return {range, centre, radius < huge ? radius : 0, radius < huge};
}

void bound_tiles(const Bag& bag, std::span<const Cell> cells, std::span<Tile> tiles) {
  LaneEvaluator over_tiles(bag.tape);
  LaneEvaluator at_centres(bag.tape);
  const std::size_t size = bag.variables.size();
  std::array<Sample, lane_count> samples{};
  for (std::size_t first = 0; first < tiles.size(); first += lane_count) {
    const std::size_t count = std::min(lane_count, tiles.size() - first);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      for (std::size_t k = 0; k < size; ++k) {
        const Cell& cell = cells[tiles[first + std::min(lane, count - 1)].cells[k]];
        samples[lane].cells[k] = &cell;
        over_tiles.inputs()[k].set(lane, cell.range);
        at_centres.inputs()[k].set(lane, cell.centre);
      }
    }
    over_tiles.evaluate();
    at_centres.evaluate();
    const LaneMask continuous = over_tiles.lanes_with(0, Regularity::continuous);
    const std::span<const IntervalLanes> gradient = over_tiles.gradient(0);
    for (std::size_t lane = 0; lane < count; ++lane) {
      Sample& sample = samples[lane];
      sample.range = over_tiles.value(0).get(lane);
      sample.at_centre = at_centres.value(0).get(lane);
      sample.is_continuous = ((continuous >> lane) & 1U) != 0;
      for (const Slot k : bag.tape.variables(0)) sample.gradient[k] = gradient[k].get(lane);
      bound_tile(sample, size, tiles[first + lane]);
    }
  }
}

}  // namespace enclose::structure
