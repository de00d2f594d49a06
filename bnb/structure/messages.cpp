#include "bnb/structure/messages.hpp"

#include <algorithm>
#include <unordered_map>

namespace enclose::structure {
namespace {

using Radii = std::array<double, widest_bag>;

/// Ties the tiles of one bag to the entries of a separator.
struct Side {
  std::vector<std::size_t> places;     ///< of the separator's variables in the bag
  std::vector<std::uint32_t> entries;  ///< of each tile
  std::vector<Underestimate> inbox;    ///< from the other side, for each entry
};

/// The separator of a bag and its parent.
struct Edge {
  Side child;
  Side parent;
  /// For each entry, the least sum at centres of the child and the bags below it, and the child's tile that has it.
  std::vector<double> least;
  std::vector<std::uint32_t> best;
};

double reach_of(const Underestimate& bound, const Radii& radii, std::size_t size) {
  double reach = 0;
  for (std::size_t k = 0; k < size; ++k) reach = add_up(reach, mul_up(std::abs(bound.slopes[k]), radii[k]));
  return reach;
}

/// Adds a message to a bound over the tile, and pays for the rounding of the slopes.
void add(Underestimate& total, const Underestimate& message, std::span<const std::size_t> places, const Radii& radii) {
  total.floor = add_down(total.floor, message.floor);
  total.value = add_down(total.value, message.value);
  for (std::size_t k = 0; k < places.size(); ++k) {
    double& slope = total.slopes[places[k]];
    const double least = add_down(slope, message.slopes[k]);
    slope = add_up(slope, message.slopes[k]);
    total.value = sub_down(total.value, mul_up(sub_up(slope, least), radii[places[k]]));
  }
}

/// The least of `bound` over the variables that are not at `places`. A plane that is nowhere above the floor gives way.
Underestimate project(Underestimate bound, std::span<const std::size_t> places, const Radii& radii, std::size_t size) {
  Underestimate result;
  double kept_reach = 0;
  for (std::size_t k = 0; k < places.size(); ++k) {
    result.slopes[k] = std::exchange(bound.slopes[places[k]], 0);
    kept_reach = add_up(kept_reach, mul_up(std::abs(result.slopes[k]), radii[places[k]]));
  }
  result.value = sub_down(bound.value, reach_of(bound, radii, size));
  result.floor = std::max(bound.floor, sub_down(result.value, kept_reach));
  return result.value + kept_reach > result.floor ? result : Underestimate{result.floor, result.floor};
}

/// Lowers `message`, without turning it, until it lies below `bound` on their cells.
void lower_to(Underestimate& message, const Underestimate& bound, std::span<const std::size_t> places,
              const Radii& radii) {
  double by_plane = bound.value;
  double by_floor = bound.floor;
  for (std::size_t k = 0; k < places.size(); ++k) {
    const double turn =
        std::max(sub_up(bound.slopes[k], message.slopes[k]), sub_up(message.slopes[k], bound.slopes[k]));
    by_plane = sub_down(by_plane, mul_up(turn, radii[places[k]]));
    by_floor = sub_down(by_floor, mul_up(std::abs(message.slopes[k]), radii[places[k]]));
  }
  message.value = std::min(message.value, std::max(by_plane, by_floor));
  message.floor = std::min(message.floor, bound.floor);
}

class MessagePassing {
 public:
  MessagePassing(const JunctionTree& tree, Tiling& tiling) : bags_(tree.bags), tiling_(tiling), edges_(bags_.size()) {}

  Sweep run() {
    const std::size_t root = bags_.size() - 1;
    edges_[root].child = {.entries = std::vector<std::uint32_t>(tiling_.tiles[root].size()), .inbox = {{0, 0}}};
    for (std::size_t bag = 0; bag <= root; ++bag) {
      for (const std::size_t child : bags_[bag].children) connect(child, bag);
    }
    for (std::size_t bag = 0; bag <= root; ++bag) {
      load_radii(bag);
      send(bag, edges_[bag].child, edges_[bag].parent.inbox, edges_[bag].child.inbox.size());
      find_best_centres(bag);
    }
    for (std::size_t bag = root + 1; bag-- > 0;) {
      load_radii(bag);
      for (const std::size_t child : bags_[bag].children) {
        send(bag, edges_[child].parent, edges_[child].child.inbox, edges_[child].parent.inbox.size());
      }
      set_marginals(bag);
    }
    return {edges_[root].parent.inbox[0].floor, best_point()};
  }

 private:
  /// Numbers the combinations of cells that the tiles on either side have on the separator.
  void connect(std::size_t child, std::size_t parent) {
    Edge& edge = edges_[child];
    edge.parent.places = bags_[child].places_in_parent;
    const std::size_t size = edge.parent.places.size();
    for (std::size_t k = 1; k <= size; ++k) edge.child.places.push_back(k);
    std::unordered_map<std::uint64_t, std::uint32_t> numbers;
    const auto number = [&](Side& side, const std::vector<Tile>& tiles) {
      side.entries.reserve(tiles.size());
      for (const Tile& tile : tiles) {
        std::uint64_t key = 0;
        for (const std::size_t place : side.places) key = key * most_cells + tile.cells[place];
        side.entries.push_back(size == 1 ? static_cast<std::uint32_t>(key)
                                         : numbers.try_emplace(key, numbers.size()).first->second);
      }
    };
    number(edge.child, tiling_.tiles[child]);
    number(edge.parent, tiling_.tiles[parent]);
    edge.child.inbox.resize(size == 1 ? tiling_.cells[bags_[child].variables[1]].size() : numbers.size());
  }

  void load_radii(std::size_t bag) {
    const std::vector<std::size_t>& variables = bags_[bag].variables;
    const std::vector<Tile>& tiles = tiling_.tiles[bag];
    radii_.resize(tiles.size());
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const std::vector<Cell>& cells = tiling_.cells[variables[k]];
      for (std::size_t tile = 0; tile < tiles.size(); ++tile) radii_[tile][k] = cells[tiles[tile].cells[k]].radius;
    }
  }

  /// The tile's own bound plus the messages to it, except that on the side `left_out`.
  [[nodiscard]] Underestimate gather(std::size_t bag, std::size_t tile, const Side* left_out) const {
    Underestimate total = tiling_.tiles[bag][tile].bound;
    const auto take = [&](const Side& side) {
      if (&side == left_out || total.floor == infinity) return;
      const Underestimate& message = side.inbox[side.entries[tile]];
      if (message.floor == infinity) {
        total = message;
      } else {
        add(total, message, side.places, radii_[tile]);
      }
    };
    take(edges_[bag].child);
    for (const std::size_t child : bags_[bag].children) take(edges_[child].parent);
    return total;
  }

  /// Each entry of the message takes its slopes from the tile that is lowest at its centre.
  void send(std::size_t bag, const Side& side, std::vector<Underestimate>& message, std::size_t entry_count) {
    const std::size_t count = tiling_.tiles[bag].size();
    message.assign(entry_count, {});
    offers_.resize(count);
    for (std::size_t tile = 0; tile < count; ++tile) {
      offers_[tile] = project(gather(bag, tile, &side), side.places, radii_[tile], bags_[bag].variables.size());
      Underestimate& entry = message[side.entries[tile]];
      if (offers_[tile].value < entry.value) entry = offers_[tile];
    }
    for (std::size_t tile = 0; tile < count; ++tile) {
      if (offers_[tile].floor < infinity)
        lower_to(message[side.entries[tile]], offers_[tile], side.places, radii_[tile]);
    }
  }

  void set_marginals(std::size_t bag) {
    std::vector<Tile>& tiles = tiling_.tiles[bag];
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
      const Underestimate total = gather(bag, tile, nullptr);
      const double reach = reach_of(total, radii_[tile], bags_[bag].variables.size());
      tiles[tile].marginal = std::max(total.floor, sub_down(total.value, reach));
    }
  }

  void find_best_centres(std::size_t bag) {
    Edge& edge = edges_[bag];
    edge.least.assign(edge.child.inbox.size(), infinity);
    edge.best.resize(edge.least.size());
    for (std::uint32_t tile = 0; tile < tiling_.tiles[bag].size(); ++tile) {
      double sum = tiling_.tiles[bag][tile].at_centre;
      for (const std::size_t child : bags_[bag].children)
        sum += edges_[child].least[edges_[child].parent.entries[tile]];
      const std::uint32_t entry = edge.child.entries[tile];
      if (!(sum < edge.least[entry])) continue;
      edge.least[entry] = sum;
      edge.best[entry] = tile;
    }
  }

  [[nodiscard]] std::vector<double> best_point() const {
    if (edges_.back().least[0] == infinity) return {};
    std::vector<double> point(bags_.size());
    std::vector<std::size_t> chosen(bags_.size());
    chosen.back() = edges_.back().best[0];
    for (std::size_t bag = bags_.size(); bag-- > 0;) {
      const std::size_t variable = bags_[bag].variables[0];
      point[variable] = tiling_.cells[variable][tiling_.tiles[bag][chosen[bag]].cells[0]].centre;
      for (const std::size_t child : bags_[bag].children) {
        chosen[child] = edges_[child].best[edges_[child].parent.entries[chosen[bag]]];
      }
    }
    return point;
  }

  const std::vector<Bag>& bags_;
  Tiling& tiling_;
  std::vector<Edge> edges_;   // from each bag to its parent; the root's has one entry and no parent
  std::vector<Radii> radii_;  // of the tiles of the bag in hand
  std::vector<Underestimate> offers_;
};

}  // namespace

Sweep pass_messages(const JunctionTree& tree, Tiling& tiling) { return MessagePassing(tree, tiling).run(); }

}  // namespace enclose::structure
