#pragma once

#include "bnb/search/minimize.hpp"

namespace enclose::structure {

/// What the searches of one model without constraints work on. All of it must outlive them.
struct SearchContext {
  const Problem& problem;
  const SearchSettings& settings;
  Budget& budget;
  Incumbent& incumbent;
};

/// A search of one box that can be paused. Requires a live RoundUpward.
class ResumableSearch {
 public:
  ResumableSearch() = default;
  ResumableSearch(const ResumableSearch&) = delete;
  ResumableSearch& operator=(const ResumableSearch&) = delete;
  virtual ~ResumableSearch() = default;

  /// Goes on for about `work` more, in the unit of Tape::work(). Returns false if it can go no further: it is done,
  /// or has reached the limits of precision, of memory or of the budget.
  virtual bool run(std::uint64_t work) = 0;
  /// At most the minimum of the problem, if the box holds a minimizer.
  [[nodiscard]] virtual double lower() = 0;
  [[nodiscard]] virtual std::uint64_t work() const = 0;
};

}  // namespace enclose::structure
