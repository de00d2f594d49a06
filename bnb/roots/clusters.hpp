#pragma once

#include <vector>

#include "interval/interval.hpp"

namespace enclose::roots {

/// Undecided boxes that lie close together.
struct Cluster {
  Box hull;
  std::vector<Box> boxes;
};

/// Groups boxes whose gaps are at most a relative `width`, or small beside the groups themselves, since rounding
/// errors fray the edge of a cluster.
[[nodiscard]] std::vector<Cluster> merge_into_clusters(std::vector<Box> boxes, double width);

/// Keeps a depth-first search from drowning where nothing can be decided, as on a curve of solutions, around a root of
/// high multiplicity or beyond the range of doubles: the more boxes pile up in one place, the wider the next may be.
class Coarsening {
 public:
  /// The relative_width to which this box should be split, if `width` is the usual one.
  [[nodiscard]] double width_for(const Box& box, double width) const;
  void add(const Box& undecided, double width);

 private:
  struct Pile {
    Box hull;
    int count = 0;
  };

  std::vector<Pile> piles_;  // the latest last
};

}  // namespace enclose::roots
