#include "bnb/relax/curve.hpp"

#include <numbers>
#include <utility>

#include "bnb/relax/form.hpp"

namespace enclose::relax {

Curve::Curve(const Instruction& instruction, Interval range)
    : rules_(instruction.unary), parameter_(&instruction.parameter), range_(range) {
  if (range.is_point() || !is_unbroken()) return;
  add_piece(range);
  if (shape(1) != Shape::mixed) return;
  piece_count_ = 0;
  if (range.magnitude() < 1e9) split_at_inflections();
}

/// Whether f is continuous on the range, except that it may be undefined at an end that is zero.
bool Curve::is_unbroken() const {
  if (rules_->regularity(range_, *parameter_) >= Regularity::continuous) return true;
  if (rules_ == &element::integer_power) return range_.lower() == 0 || range_.upper() == 0;
  return range_.lower() == 0 &&
         (rules_ == &element::log || rules_ == &element::x_log_x || rules_ == &element::real_power);
}

void Curve::add_piece(Interval range) {
  pieces_[piece_count_++] = {range, rules_->interval.curvature(range, value(range), *parameter_)};
}

/// The places are only guesses: each piece is judged by its own curvature.
void Curve::split_at_inflections() {
  constexpr double pi = std::numbers::pi;
  double from = range_.lower();
  const auto cut = [&](double place) {
    if (!(from < place && place < range_.upper())) return;
    add_piece({from, place});
    from = place;
  };
  if (rules_ == &element::sin || rules_ == &element::cos || rules_ == &element::tan) {
    if (range_.width() > 3.5 * pi) return;
    const double phase = rules_ == &element::cos ? pi / 2 : 0;
    const double first = std::ceil((from - phase) / pi - 1e-6);
    for (std::size_t k = 0; k < most_inflections; ++k) {
      const double place = phase + (first + static_cast<double>(k)) * pi;
      cut(place - 1e-13 * std::abs(place));
      cut(place + 1e-13 * std::abs(place));
    }
  } else {
    cut(0);
  }
  add_piece({from, range_.upper()});
}

Shape Curve::shape(double sign) const {
  if (piece_count_ != 1) return piece_count_ == 0 ? Shape::broken : Shape::mixed;
  const Interval curvature = times(sign, pieces_[0].curvature);
  if (curvature.lower() >= 0) return Shape::convex;
  return curvature.upper() <= 0 ? Shape::concave : Shape::mixed;
}

/// The end itself, or a sliver of the range beside it if f is undefined there.
Interval Curve::end_of(Interval range, double end) const {
  if (end != 0 || rules_->regularity(0.0, *parameter_) >= Regularity::defined) return end;
  return intersect(range, {-1e-100, 1e-100});
}

std::optional<Line> Curve::tangent(double sign, double at) const {
  const Interval height = value(at);
  const Interval slope = times(sign, rules_->interval.slope(at, height, *parameter_));
  // At a kink the slope is wide, and the LP would count on a line that the proof does not have.
  if (!slope.is_bounded() || slope.width() > 1e-9 * std::max(slope.magnitude(), 1e-3)) return std::nullopt;
  // A convex function lies above its tangents.
  const double offset = (times(sign, height) - slope * at).lower();
  return std::isfinite(offset) ? std::optional<Line>({slope, offset}) : std::nullopt;
}

/// The slope at `at` of the lower hull of some samples.
double Curve::envelope_slope(double sign, double at) const {
  constexpr int steps = 12;
  std::array<double, steps + 1> x{};
  std::array<double, steps + 1> y{};
  const double height = rules_->point.value(at, *parameter_);
  double from_left = -infinity;
  double to_right = infinity;
  for (int k = 0; k <= steps; ++k) {
    x[k] = k == steps ? range_.upper() : range_.lower() + range_.width() * k / steps;
    y[k] = sign * rules_->point.value(x[k], *parameter_);
    if (x[k] < at) from_left = std::max(from_left, (sign * height - y[k]) / (at - x[k]));
    if (x[k] > at) to_right = std::min(to_right, (y[k] - sign * height) / (x[k] - at));
  }
  if (from_left <= to_right) {
    return std::clamp(sign * rules_->point.slope(at, height, *parameter_), from_left, to_right);
  }
  int left = 0;
  int right = 0;
  while (right < steps && x[right] <= at) {
    left = std::exchange(right, steps);
    double least = infinity;
    for (int k = left + 1; k <= steps; ++k) {
      if (const double chord = (y[k] - y[left]) / (x[k] - x[left]); chord <= least) {
        least = chord;
        right = k;
      }
    }
  }
  return settled_chord(sign, {x[left], x[right]}, range_.width() / steps);
}

/// The slope of a chord after its ends have slid, by at most `reach`, to where it touches.
double Curve::settled_chord(double sign, std::array<double, 2> ends, double reach) const {
  const UnaryCalculus<double>& f = rules_->point;
  for (int round = 0;; ++round) {
    const std::array<double, 2> heights{f.value(ends[0], *parameter_), f.value(ends[1], *parameter_)};
    const double slope = (heights[1] - heights[0]) / (ends[1] - ends[0]);
    if (round == 2) return sign * slope;
    for (std::size_t k = 0; k < 2; ++k) {
      const double curvature = f.curvature(ends[k], heights[k], *parameter_);
      const double step = (slope - f.slope(ends[k], heights[k], *parameter_)) / curvature;
      if (sign * curvature > 0 && std::abs(step) < reach) {
        ends[k] = std::clamp(ends[k] + step, range_.lower(), range_.upper());
      }
    }
  }
}

/// Roughly where a convex sign * f has the given slope, by Newton steps within a bracket.
double Curve::touching_point(double sign, double slope, Interval range) const {
  const UnaryCalculus<double>& f = rules_->point;
  const auto excess = [&](double x, double y) { return sign * f.slope(x, y, *parameter_) - slope; };
  double low = range.lower();
  double high = range.upper();
  for (const double end : {low, high}) {
    const double inward = (end == low ? 1 : -1) * excess(end, f.value(end, *parameter_));
    if (inward >= 0 && inward < infinity) return end;
  }
  double x = range.midpoint();
  for (int step = 0; step < 12; ++step) {
    const double y = f.value(x, *parameter_);
    const double error = excess(x, y);
    if (std::abs(error) <= 1e-6 * std::abs(slope)) break;
    (error > 0 ? high : low) = x;
    const double next = x - error / (sign * f.curvature(x, y, *parameter_));
    x = low < next && next < high ? next : Interval(low, high).midpoint();
  }
  return x;
}

/// A lower bound of sign * f(x) - slope * x on a piece; NaN or -infinity if none is known.
double Curve::least_offset(double sign, double slope, const Piece& piece) const {
  const Interval curvature = times(sign, piece.curvature);
  const auto least_on = [&](Interval x) { return (times(sign, value(x)) - slope * x).lower(); };
  if (curvature.upper() <= 0) {
    // A concave function is least at an end.
    const double left = least_on(end_of(piece.range, piece.range.lower()));
    const double right = least_on(end_of(piece.range, piece.range.upper()));
    return std::isnan(right) ? right : std::min(left, right);
  }
  // Taylor's theorem, with the least curvature.
  const bool is_convex = curvature.lower() >= 0;
  if (!is_convex && !(curvature.lower() > -infinity)) return -infinity;
  const double at = is_convex ? touching_point(sign, slope, piece.range) : piece.range.midpoint();
  const Interval height = value(at);
  const Interval tilt = times(sign, rules_->interval.slope(at, height, *parameter_)) - slope;
  const Interval step = piece.range - at;
  const Interval bend = is_convex ? Interval(0) : 0.5 * square(step) * curvature.lower();
  return (times(sign, height) - Interval(slope) * at + tilt * step + bend).lower();
}

std::optional<Line> Curve::support(double sign, double at) const {
  const Shape kind = shape(sign);
  if (kind == Shape::convex) return tangent(sign, at);
  if (kind == Shape::broken || !range_.is_bounded()) return std::nullopt;
  const auto end_value = [&](double end) { return rules_->point.value(end_of(range_, end).midpoint(), *parameter_); };
  const double slope = kind == Shape::concave
                           ? sign * (end_value(range_.upper()) - end_value(range_.lower())) / range_.width()
                           : envelope_slope(sign, at);
  if (!std::isfinite(slope)) return std::nullopt;
  double offset = infinity;
  for (std::size_t k = 0; k < piece_count_; ++k) {
    const double least = least_offset(sign, slope, pieces_[k]);
    if (!std::isfinite(least)) return std::nullopt;
    offset = std::min(offset, least);
  }
  return Line{slope, offset};
}

}  // namespace enclose::relax
