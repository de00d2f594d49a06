#pragma once

#include <optional>

#include "bnb/fit/residual_bound.hpp"

namespace enclose::fit {

/// Chooses the split that promises to win back most of what a ResidualBound lost. It only proposes.
class Splitter {
 public:
  struct Choice {
    std::size_t variable;
    double point;
  };

  /// A side is not split once its relative width is at most `width`.
  Splitter(const SeparatedFit& fit, Box domain, double width);

  /// Takes stock after `bound` gave `lower` on `box`, and returns an estimate of all that its relaxation lost.
  double assess(ResidualBound& bound, const Box& box, double lower, double ceiling,
                std::span<const IntervalLanes> denominators);
  /// Nothing if the box is too small to split.
  [[nodiscard]] std::optional<Choice> choose(const Box& box) const;

 private:
  [[nodiscard]] double extent(const Box& box, std::size_t variable) const;
  [[nodiscard]] double point_in(const Box& box, std::size_t variable) const;
  void charge_radii(ResidualBound& bound, const Box& box, double level);
  void charge_chords(ResidualBound& bound, const Box& box, double level, std::span<const IntervalLanes> denominators);
  void charge_ranges(const ResidualBound& bound, const Box& box, double shortfall);
  void charge_term(LinearizedRows& rows, const Box& box, std::size_t output, double loss);

  const SeparatedFit* fit_;
  Box domain_;
  double width_;
  std::vector<double> scores_;  // of the variables
  std::vector<double> losses_;  // of the terms
  std::vector<double> shares_;
  RowVector weights_;
};

}  // namespace enclose::fit
