#include "bnb/search/minimizers.hpp"

#include <algorithm>

#include "bnb/search/point_finder.hpp"
#include "interval/boxes.hpp"

namespace enclose {
namespace {

/// Contraction leaves slits between the boxes of one cluster, so nearness is judged beside their size.
bool are_neighbours(const Problem& problem, const Box& a, const Box& b) {
  for (std::size_t variable = 0; variable < a.size(); ++variable) {
    const double size = std::min(std::max(a[variable].width(), b[variable].width()), 1e-2);
    const double reach = problem.integer[variable] ? 0 : size + 1e-6 * std::max(1.0, a[variable].mignitude());
    if (!overlap(a[variable] + Interval(-reach, reach), b[variable])) return false;
  }
  return true;
}

std::vector<Box> merge_clusters(const Problem& problem, std::vector<Box> boxes) {
  constexpr std::size_t most_apart = 3'000;  // only a search that was cut short leaves more
  std::vector<Box> clusters;
  for (Box& box : boxes) {
    for (std::size_t k = 0; k < clusters.size();) {
      if (boxes.size() <= most_apart && !are_neighbours(problem, box, clusters[k])) {
        ++k;
        continue;
      }
      box = hull(std::move(box), clusters[k]);
      clusters.erase(clusters.begin() + static_cast<std::ptrdiff_t>(k));
      k = 0;
    }
    clusters.push_back(std::move(box));
  }
  std::ranges::sort(clusters, {}, [](const Box& box) { return midpoint_of(box); });
  return clusters;
}

}  // namespace

std::vector<Solution> enclose_minimizers(const Problem& problem, SearchSettings settings, Budget& budget,
                                         Minimum& minimum) {
  settings.keeps_minimizers = true;
  settings.trusts_near_points = false;
  settings.incumbent = minimum.proved;
  settings.lower = minimum.lower;
  Minimum second = minimize(problem, settings, budget);
  minimum.status = second.status;
  minimum.lower = std::max(minimum.lower, second.lower);
  minimum.proved = second.proved;

  std::vector<Solution> solutions;
  for (Box& cluster : merge_clusters(problem, std::move(second.minimizers))) {
    Incumbent inside(settings.gap, false);
    PointFinder finder(problem, settings.method, inside, budget, 0);
    finder.try_point(midpoint_of(cluster));
    finder.polish(midpoint_of(cluster), cluster);
    std::optional<FeasibleBox> point = inside.proved();
    if (minimum.proved && are_neighbours(problem, cluster, minimum.proved->box)) point = minimum.proved;
    const bool exists = point && settings.gap.is_closed(minimum.upper(), point->objective.upper()) &&
                        are_neighbours(problem, cluster, point->box);
    if (exists) cluster = hull(std::move(cluster), point->box);
    solutions.push_back({.proof = exists ? Proof::exists : Proof::none, .variables = std::move(cluster)});
  }
  // The point behind the upper bound comes first, and is listed even where it is only within the gap of a minimizer.
  const auto holds_best = [&](const Solution& solution) {
    return minimum.proved && std::ranges::equal(solution.variables, minimum.proved->box,
                                                [](Interval a, Interval b) { return a.contains(b); });
  };
  std::stable_partition(solutions.begin(), solutions.end(),
                        [](const Solution& solution) { return solution.proof == Proof::exists; });
  std::stable_partition(solutions.begin(), solutions.end(), holds_best);
  if (minimum.proved && (solutions.empty() || solutions[0].proof != Proof::exists)) {
    solutions.insert(solutions.begin(), {.proof = Proof::exists, .variables = minimum.proved->box});
  }
  return solutions;
}

}  // namespace enclose
