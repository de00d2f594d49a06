#pragma once

#include <memory>

#include "bnb/fit/separation.hpp"
#include "bnb/search/point_finder.hpp"
#include "bnb/search/specialist.hpp"

namespace enclose::fit {

/// What the specialists of one search share. All of it must outlive them.
struct FitSearch {
  const SeparatedFit* fit;
  const Problem* constraints;  ///< the problem without its objective
  Budget* budget;
  double width;  ///< boxes are not split below this relative width
  /// Minimizers are kept only to locate the best fit, so a box is listed once little more can be gained from it.
  bool only_locates = false;
};

[[nodiscard]] std::unique_ptr<Specialist> make_specialist(const FitSearch& search, Incumbent& incumbent,
                                                          PointFinder& finder);

}  // namespace enclose::fit
