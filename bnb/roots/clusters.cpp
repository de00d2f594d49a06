#include "bnb/roots/clusters.hpp"

#include "bnb/roots/system.hpp"

namespace enclose::roots {
namespace {

constexpr double widest_fringe = 1e-2;

/// Whether the gap is at most `length`, and within the limits that are relative to the size of the numbers.
bool is_within(Interval x, Interval y, double length, double width) {
  const double size = std::max(1.0, std::min(x.mignitude(), y.mignitude()));
  return (x - y).mignitude() <= std::max(width * size, std::min(length, widest_fringe * size));
}

bool are_near(const Box& a, const Box& b, double width) {
  return std::ranges::equal(
      a, b, [&](Interval x, Interval y) { return is_within(x, y, std::max(x.width(), y.width()), width); });
}

/// The axis on which most boxes of a sample lie apart.
std::size_t most_telling_axis(const std::vector<Box>& boxes) {
  constexpr std::size_t sample_size = 64;
  const std::size_t stride = 1 + boxes.size() / sample_size;
  std::vector<int> gaps(boxes[0].size());
  for (std::size_t k = stride; k < boxes.size(); k += stride) {
    for (std::size_t axis = 0; axis < gaps.size(); ++axis) {
      gaps[axis] += is_within(boxes[k - stride][axis], boxes[k][axis], infinity, 0) ? 0 : 1;
    }
  }
  return std::ranges::max_element(gaps) - gaps.begin();
}

}  // namespace

std::vector<Cluster> merge_into_clusters(std::vector<Box> boxes, double width) {
  if (boxes.empty()) return {};
  if (boxes[0].empty()) return {{{}, std::move(boxes)}};
  // A sweep along one axis leaves behind the clusters that no later box can reach.
  const std::size_t axis = most_telling_axis(boxes);
  std::ranges::stable_sort(boxes, {}, [&](const Box& box) { return box[axis].lower(); });
  std::vector<Cluster> passed;
  std::vector<Cluster> clusters;
  for (Box& box : boxes) {
    const auto is_in_reach = [&](const Cluster& cluster) {
      return is_within(cluster.hull[axis], box[axis], infinity, width);
    };
    const auto behind = std::partition(clusters.begin(), clusters.end(), is_in_reach);
    std::move(behind, clusters.end(), std::back_inserter(passed));
    clusters.erase(behind, clusters.end());
    Cluster grown{box, {}};
    grown.boxes.push_back(std::move(box));
    for (std::size_t k = clusters.size(); k-- > 0;) {
      if (!are_near(clusters[k].hull, grown.hull, width)) continue;
      if (clusters[k].boxes.size() > grown.boxes.size()) std::swap(clusters[k], grown);
      grown.hull = hull(grown.hull, clusters[k].hull);
      std::ranges::move(clusters[k].boxes, std::back_inserter(grown.boxes));
      clusters.erase(clusters.begin() + static_cast<std::ptrdiff_t>(k));
      k = clusters.size();
    }
    clusters.push_back(std::move(grown));
  }
  std::ranges::move(clusters, std::back_inserter(passed));
  return passed;
}

double Coarsening::width_for(const Box& box, double width) const {
  constexpr int boxes_per_doubling = 16;
  constexpr int patient_count = 1000;
  constexpr double coarse = 1e-3;
  for (auto pile = piles_.rbegin(); pile != piles_.rend(); ++pile) {
    if (!are_near(pile->hull, box, width)) continue;
    double grown = std::min(std::ldexp(width, pile->count / boxes_per_doubling), coarse);
    if (pile->count > patient_count)
      grown = std::ldexp(coarse, (pile->count - patient_count) / (4 * boxes_per_doubling));
    return std::max(width, std::min(grown, widest_side(pile->hull) / 2));
  }
  return width;
}

void Coarsening::add(const Box& undecided, double width) {
  Pile grown{undecided, 1};
  std::erase_if(piles_, [&](const Pile& pile) {
    if (!are_near(pile.hull, undecided, width)) return false;
    grown.hull = hull(grown.hull, pile.hull);
    grown.count += pile.count;
    return true;
  });
  constexpr std::size_t most_piles = 32;
  if (piles_.size() == most_piles) piles_.erase(std::ranges::min_element(piles_, {}, &Pile::count));
  piles_.push_back(std::move(grown));
}

}  // namespace enclose::roots
