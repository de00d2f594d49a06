#include "bnb/structure/messages.hpp"

#include <algorithm>
#include <utility>

#include "bnb/search/workers.hpp"
#include "bnb/structure/message_order.hpp"

namespace enclose::structure {
namespace {

/// One underestimate for each patch of a separator.
using Message = std::vector<Underestimate>;

/// The cells of a tile or a patch.
struct Frame {
  [[nodiscard]] const Cell& operator[](std::size_t k) const { return all[ids[k]]; }

  const Cell* all;
  const CellIds& ids;
  std::size_t size;
};

double reach_of(const Underestimate& bound, const Frame& frame) {
  double reach = 0;
  for (std::size_t k = 0; k < frame.size; ++k)
    reach = add_up(reach, mul_up(std::abs(bound.slopes[k]), frame[k].radius));
  return reach;
}

/// Raises the floor to the plane's least value. A plane that is nowhere above the floor gives way to a flat one.
void tidy(Underestimate& bound, const Frame& frame) {
  const double reach = reach_of(bound, frame);
  bound.floor = std::max(bound.floor, sub_down(bound.value, reach));
  if (!(bound.value + reach > bound.floor)) bound = {bound.floor, bound.floor};
}

/// The greatest value at which a plane with the slopes of `plane` is proved to lie below `bound`.
double value_below(const Underestimate& plane, const Underestimate& bound, const Frame& frame) {
  double by_plane = bound.value;
  for (std::size_t k = 0; k < frame.size; ++k) {
    const double turn = std::max(sub_up(bound.slopes[k], plane.slopes[k]), sub_up(plane.slopes[k], bound.slopes[k]));
    by_plane = sub_down(by_plane, mul_up(turn, frame[k].radius));
  }
  return std::max(by_plane, sub_down(bound.floor, reach_of(plane, frame)));
}

/// At most the value at the centre of `to` of the plane that has `value` at the centre of `from`.
double moved_value(double value, const Underestimate& plane, const Frame& from, const Frame& to) {
  for (std::size_t k = 0; k < from.size; ++k) {
    if (plane.slopes[k] == 0) continue;
    value = add_down(value, (plane.slopes[k] * (Interval(to[k].centre) - from[k].centre)).lower());
  }
  return value;
}

/// Adds a message to a bound over a tile, and pays for the rounding of the slopes.
void add(Underestimate& total, const Underestimate& message, std::span<const std::size_t> places, const Frame& tile) {
  total.floor = add_down(total.floor, message.floor);
  total.value = add_down(total.value, message.value);
  for (std::size_t k = 0; k < places.size(); ++k) {
    double& slope = total.slopes[places[k]];
    const double least = add_down(slope, message.slopes[k]);
    slope = add_up(slope, message.slopes[k]);
    total.value = sub_down(total.value, mul_up(sub_up(slope, least), tile[places[k]].radius));
  }
}

/// The least of a bound over the tile's variables that are not at `places`.
Underestimate project(Underestimate bound, std::span<const std::size_t> places, const Frame& tile) {
  Underestimate result{.floor = bound.floor};
  for (std::size_t k = 0; k < places.size(); ++k) result.slopes[k] = std::exchange(bound.slopes[places[k]], 0);
  result.value = sub_down(bound.value, reach_of(bound, tile));
  return result;
}

/// One thread's share of a pass. The threads share the messages `up` and `down`.
class MessagePassing {
 public:
  MessagePassing(const JunctionTree& tree, Tiling& tiling, std::vector<Message>& up, std::vector<Message>& down)
      : bags_(tree.bags), tiling_(tiling), cells_(tiling.cells().data()), up_(up), down_(down) {}

  /// Returns the greatest lower bound that its bags' marginals gave.
  double run(MessageOrder& order, const std::function<bool()>& stop) {
    double lower = -infinity;
    while (const std::optional<MessageOrder::Task> task = order.tasks().take()) {
      if (task->side == nullptr) {
        lower = std::max(lower, set_marginals(task->bag));
      } else {
        (task->side->separator == task->bag ? up_ : down_)[task->side->separator] =
            message_from(task->bag, *task->side);
        order.deliver(*task);
      }
      if (stop()) order.tasks().close();
      order.tasks().release();
    }
    return lower;
  }

 private:
  [[nodiscard]] Frame frame_of(std::size_t bag, const Tile& tile) const {
    return {cells_, tile.cells, bags_[bag].variables.size()};
  }
  [[nodiscard]] Frame frame_of(const Side& side, std::size_t patch) const {
    return {cells_, tiling_.patches(side.separator)[patch].cells, side.places.size()};
  }

  /// The tile's own bound plus the messages to it, except that on the side `left_out`.
  [[nodiscard]] Underestimate gather(std::size_t bag, std::size_t index, const Side* left_out) const {
    const Tile& tile = tiling_.tiles(bag)[index];
    Underestimate total = tile.bound;
    for (const Side& side : tiling_.sides(bag)) {
      if (&side == left_out) continue;
      const Underestimate& message = (side.separator == bag ? down_ : up_)[side.separator][side.patches[index]];
      if (total.floor == infinity || message.floor == infinity) return {};
      add(total, message, side.places, frame_of(bag, tile));
    }
    return total;
  }

  Message message_from(std::size_t bag, const Side& side) {
    const std::span<const Tile> tiles = tiling_.tiles(bag);
    Message message(tiling_.patches(side.separator).size());
    offers_.resize(tiles.size());
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
      Underestimate& offer = offers_[tile];
      offer = project(gather(bag, tile, &side), side.places, frame_of(bag, tiles[tile]));
      tidy(offer, frame_of(side, side.patches[tile]));
      // Most offers are then beaten at once.
      if (offer.value < message[side.patches[tile]].value) message[side.patches[tile]] = offer;
    }
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
      meet(side, side.patches[tile], offers_[tile], message);
      settle_pending(side, message);
    }
    // A tile counts in every patch that it overlaps: those inside its own, and those around it.
    for (std::size_t patch = 0; patch < message.size(); ++patch) {
      hand_to_parts(side, patch, message[patch]);
      settle_pending(side, message);
    }
    for (std::size_t patch = message.size(); patch-- > 0;) collect_from_parts(side, patch, message);
    return message;
  }

  /// The bound that is lower at the centre stays. Where the two cross, the other moves on to the parts, since one plane
  /// below both would lose in proportion to the patch's width.
  void meet(const Side& side, std::size_t patch, Underestimate offer, Message& message) {
    Underestimate& held = message[patch];
    if (offer.value < held.value) std::swap(offer, held);
    if (offer.floor == infinity) return;
    const Frame frame = frame_of(side, patch);
    const double value = value_below(held, offer, frame);
    if (value >= held.value && offer.floor >= held.floor) return;
    if (tiling_.patches(side.separator)[patch].part_count > 0) return hand_to_parts(side, patch, offer);
    held.value = std::min(held.value, value);
    held.floor = std::min(held.floor, offer.floor);
    tidy(held, frame);
  }

  void hand_to_parts(const Side& side, std::size_t index, const Underestimate& whole) {
    if (whole.floor == infinity) return;
    const Patch& patch = tiling_.patches(side.separator)[index];
    for (std::size_t part = patch.first_part; part < patch.first_part + patch.part_count; ++part) {
      Underestimate& inherited = pending_.emplace_back(part, whole).second;
      inherited.value = moved_value(whole.value, whole, frame_of(side, index), frame_of(side, part));
      tidy(inherited, frame_of(side, part));
    }
  }

  void settle_pending(const Side& side, Message& message) {
    while (!pending_.empty()) {
      const auto [patch, offer] = pending_.back();
      pending_.pop_back();
      meet(side, patch, offer, message);
    }
  }

  /// The highest underestimate with the given slopes that lies below those of a patch's parts.
  [[nodiscard]] Underestimate below_parts(const Side& side, std::size_t index, const Message& message,
                                          const std::array<double, widest_bag>& slopes) const {
    const Patch& patch = tiling_.patches(side.separator)[index];
    const Frame frame = frame_of(side, index);
    Underestimate whole;
    for (std::size_t k = 0; k < frame.size; ++k) whole.slopes[k] = frame[k].takes_slopes ? slopes[k] : 0;
    for (std::size_t part = patch.first_part; part < patch.first_part + patch.part_count; ++part) {
      if (message[part].floor == infinity) continue;
      const Frame own = frame_of(side, part);
      whole.value = std::min(whole.value, moved_value(value_below(whole, message[part], own), whole, own, frame));
      whole.floor = std::min(whole.floor, message[part].floor);
    }
    return whole;
  }

  /// Of the slopes of the lowest part and the mean slopes, takes those that give more at the centre.
  void collect_from_parts(const Side& side, std::size_t index, Message& message) const {
    const Patch& patch = tiling_.patches(side.separator)[index];
    if (patch.part_count == 0) return;
    const std::span<const Underestimate> parts = std::span(message).subspan(patch.first_part, patch.part_count);
    const Underestimate& lowest = *std::ranges::min_element(parts, {}, &Underestimate::value);
    if (lowest.floor == infinity) return;
    std::array<double, widest_bag> mean{};
    for (const Underestimate& part : parts) {
      for (std::size_t k = 0; k < side.places.size(); ++k) mean[k] += part.slopes[k] / patch.part_count;
    }
    message[index] = std::ranges::max(below_parts(side, index, message, lowest.slopes),
                                      below_parts(side, index, message, mean), {}, &Underestimate::value);
    tidy(message[index], frame_of(side, index));
  }

  /// Returns the least.
  double set_marginals(std::size_t bag) {
    double least = infinity;
    const std::span<Tile> tiles = tiling_.tiles(bag);
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
      const Underestimate total = gather(bag, tile, nullptr);
      tiles[tile].marginal = std::max(total.floor, sub_down(total.value, reach_of(total, frame_of(bag, tiles[tile]))));
      least = std::min(least, tiles[tile].marginal);
    }
    return least;
  }

  const std::vector<Bag>& bags_;
  Tiling& tiling_;
  const Cell* cells_;
  std::vector<Message>& up_;    // from each bag to its parent
  std::vector<Message>& down_;  // to each bag from its parent
  std::vector<Underestimate> offers_;
  std::vector<std::pair<std::size_t, Underestimate>> pending_;  // offers on their way down, by patch
};

}  // namespace

std::optional<double> pass_messages(const JunctionTree& tree, Tiling& tiling, unsigned threads,
                                    const std::function<bool()>& stop) {
  std::vector<Message> up(tree.bags.size());
  std::vector<Message> down(tree.bags.size());
  down.back() = {{0, 0}};
  MessageOrder order(tiling, tree.bags.size());
  std::vector<double> lowers(threads, -infinity);
  run_workers(threads, [&](unsigned worker) {
    try {
      lowers[worker] = MessagePassing(tree, tiling, up, down).run(order, stop);
    } catch (...) {
      order.tasks().close();
      throw;
    }
  });
  if (order.tasks().is_closed()) return std::nullopt;
  return std::ranges::max(lowers);
}

std::vector<double> most_promising_point(const JunctionTree& tree, Tiling& tiling) {
  const std::span<const Cell> cells = tiling.cells();
  std::vector<const Cell*> narrowest(tree.bags.size());
  for (std::size_t bag = tree.bags.size(); bag-- > 0;) {
    const std::vector<std::size_t>& variables = tree.bags[bag].variables;
    const auto fits = [&](const Tile& tile) {
      for (std::size_t k = 1; k < variables.size(); ++k) {
        const Interval own = cells[tile.cells[k]].range;
        const Interval chosen = narrowest[variables[k]]->range;
        if (!own.contains(chosen) && !chosen.contains(own)) return false;
      }
      return true;
    };
    const Tile* best = nullptr;
    for (const Tile& tile : tiling.tiles(bag)) {
      const auto merit = [](const Tile& one) { return std::pair(one.marginal, one.at_centre); };
      if ((best == nullptr || merit(tile) < merit(*best)) && fits(tile)) best = &tile;
    }
    if (best == nullptr) best = &*std::ranges::min_element(tiling.tiles(bag), {}, &Tile::marginal);
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const Cell*& chosen = narrowest[variables[k]];
      if (k == 0 || chosen->range.contains(cells[best->cells[k]].range)) chosen = &cells[best->cells[k]];
    }
  }
  std::vector<double> point(narrowest.size());
  std::ranges::transform(narrowest, point.begin(), &Cell::centre);
  return point;
}

}  // namespace enclose::structure
