#pragma once

#include <array>
#include <optional>

#include "model/tape.hpp"

namespace enclose::relax {

enum class Shape : std::uint8_t { convex, concave, mixed, broken };

/// At each x, for some slope in its interval: the function is at least slope * x + offset.
struct Line {
  Interval slope;
  double offset;
};

/// Lines below sign * f over a range, for a unary element f and a sign of 1 or -1. They hold wherever f is defined.
class Curve {
 public:
  Curve(const Instruction& instruction, Interval range);

  [[nodiscard]] Shape shape(double sign) const;
  /// A line that is close to the convex envelope at the point `at` of the range.
  [[nodiscard]] std::optional<Line> support(double sign, double at) const;

 private:
  struct Piece {
    Interval range;
    Interval curvature;
  };

  [[nodiscard]] bool is_unbroken() const;
  void add_piece(Interval range);
  void split_at_inflections();
  [[nodiscard]] Interval value(Interval x) const { return rules_->interval.value(x, *parameter_); }
  [[nodiscard]] Interval end_of(Interval range, double end) const;
  [[nodiscard]] std::optional<Line> tangent(double sign, double at) const;
  [[nodiscard]] double envelope_slope(double sign, double at) const;
  [[nodiscard]] double settled_chord(double sign, std::array<double, 2> ends, double reach) const;
  [[nodiscard]] double touching_point(double sign, double slope, Interval range) const;
  [[nodiscard]] double least_offset(double sign, double slope, const Piece& piece) const;

  static constexpr std::size_t most_inflections = 4;

  const UnaryRules* rules_;
  const Parameter* parameter_;
  Interval range_;
  std::array<Piece, 2 * most_inflections + 1> pieces_;
  std::size_t piece_count_ = 0;
};

}  // namespace enclose::relax
