#include "bnb/roots/clusters.hpp"

#include "bnb/roots/system.hpp"
#include "bnb/search/split.hpp"

namespace enclose::roots {
namespace {

bool are_near(const Box& a, const Box& b, double width) {
  return std::ranges::equal(a, b, [&](Interval x, Interval y) {
    const double gap = (x - y).mignitude();
    const double size = std::max(1.0, std::min(x.mignitude(), y.mignitude()));
    constexpr double widest_fringe = 1e-2;
    return gap <= std::max(width * size, std::min(std::max(x.width(), y.width()), widest_fringe * size));
  });
}

}  // namespace

std::vector<Cluster> merge_into_clusters(std::vector<Box> boxes, double width) {
  std::vector<Cluster> clusters;
  for (Box& box : boxes) {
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
  return clusters;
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
