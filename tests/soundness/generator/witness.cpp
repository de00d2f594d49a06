#include "tests/soundness/generator/witness.hpp"

#include <cmath>

namespace enclose::soundness {
namespace {

using Vector = std::vector<long double>;
using Condition = Program::Condition;

long double inner_product(const Vector& a, const Vector& b) {
  long double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += a[k] * b[k];
  return sum;
}

Ball ball_of(long double value) {
  if (!std::isfinite(value)) return {};
  // Two factors reach beyond the range of the doubles.
  int exponent = 0;
  const auto fraction = static_cast<double>(std::frexp(value, &exponent));
  return Ball(std::ldexp(fraction, exponent / 2)) * Ball(std::ldexp(1.0, std::min(exponent - exponent / 2, 1000)));
}

class Newton {
 public:
  Newton(const Program& program, const Box& box, Interval values)
      : program_(program), box_(box), conditions_(program.conditions) {
    if (program.has_objective() && values.upper() < infinity)
      conditions_.push_back({program.objective, Formula{.nearest = values.upper()}});
  }

  /// Full steps diverge at a cube root, so some attempts take a share of each.
  /// The variables in `held` stay where they start, as one on a jump or on the edge of a domain must.
  Witness from(Point point, long double share, const std::vector<bool>& held) {
    constexpr int most_steps = 70;
    std::vector<bool> is_active(conditions_.size());
    Vector scales(point.size());
    for (std::size_t k = 0; k < point.size(); ++k)
      scales[k] = program_.source.unknowns[k].integer || held[k]
                      ? 0
                      : std::min(box_[k].upper() - box_[k].lower(), std::max(1e30, std::abs(box_[k].midpoint())));
    Vector first_misses(conditions_.size());
    for (int step = 0; step < most_steps; ++step) {
      if (const Ball::State state = value_of(program_.objective, point).state(); state != Ball::State::known)
        return verdict_on(state);
      bool is_solved = true;
      for (std::size_t row = 0; row < conditions_.size(); ++row) {
        const Ball miss = excess(row, point);
        if (!miss.is_known()) return verdict_on(miss.state());
        if (!certainly_less(0, miss) && !(conditions_[row].is_equation && certainly_less(miss, 0))) {
          is_active[row] = is_active[row] || conditions_[row].is_equation;
          continue;
        }
        is_active[row] = true;
        first_misses[row] = std::max(first_misses[row], std::abs(miss.middle()));
        is_solved = is_solved && std::abs(miss.middle()) <= 0x1p-24L * std::min(first_misses[row], 1.0L);
      }
      if (is_solved) return Witness::found;
      if (!move(point, is_active, scales, share)) break;
    }
    return Witness::none;
  }

 private:
  static Witness verdict_on(Ball::State state) {
    return state == Ball::State::unsure ? Witness::unsure : Witness::none;
  }

  [[nodiscard]] Ball excess(std::size_t row, const Point& point) const {
    return value_of(conditions_[row].left, point) - value_of(conditions_[row].right, point);
  }

  [[nodiscard]] Vector gradient(std::size_t row, Point point, const Vector& scales) const {
    Vector slopes(point.size());
    const Ball value = excess(row, point);
    for (std::size_t k = 0; k < point.size(); ++k) {
      if (scales[k] == 0) continue;
      const Ball start = point[k];
      for (const long double step : {0x1p-110L, -0x1p-110L}) {
        point[k] = (start + ball_of(step * scales[k])).centre();
        const Ball beside = excess(row, point);
        if (!beside.is_known()) continue;
        const long double change = (beside.centre() - value.centre()).middle();
        if (std::abs(change) > beside.radius() + value.radius()) slopes[k] = change / step;
        break;
      }
      point[k] = start;
    }
    return slopes;
  }

  /// The shortest step onto the active conditions, by Gram and Schmidt. It ends at the sides of the box.
  bool move(Point& point, const std::vector<bool>& is_active, const Vector& scales, long double share) const {
    std::vector<Vector> basis;
    Vector step(point.size());
    for (const bool takes_equations : {true, false}) {
      for (std::size_t row = 0; row < conditions_.size(); ++row) {
        if (!is_active[row] || conditions_[row].is_equation != takes_equations) continue;
        const Vector slopes = gradient(row, point, scales);
        const long double miss = excess(row, point).middle() + inner_product(slopes, step);
        if (!takes_equations && miss < 0) continue;
        Vector rest = slopes;
        for (const Vector& unit : basis) {
          const long double along = inner_product(rest, unit);
          for (std::size_t k = 0; k < rest.size(); ++k) rest[k] -= along * unit[k];
        }
        const long double length = std::sqrt(inner_product(rest, rest));
        if (!(length > 1e-16L * std::sqrt(inner_product(slopes, slopes)))) continue;
        for (std::size_t k = 0; k < rest.size(); ++k) step[k] -= miss / length * (rest[k] /= length);
        basis.push_back(rest);
      }
    }
    bool has_moved = false;
    for (std::size_t k = 0; k < point.size(); ++k) {
      if (step[k] == 0) continue;
      const Ball start = point[k];
      point[k] = (point[k] + ball_of(share * step[k] * scales[k])).centre();
      if (certainly_less(point[k], box_[k].lower())) point[k] = box_[k].lower();
      if (certainly_less(box_[k].upper(), point[k])) point[k] = box_[k].upper();
      has_moved = has_moved || (point[k] - start).middle() != 0;
    }
    return has_moved;
  }

  const Program& program_;
  const Box& box_;
  std::vector<Condition> conditions_;
};

}  // namespace

Witness find_witness(const Program& program, const Box& box, Interval values) {
  Newton newton(program, box, values);
  Witness best = Witness::none;
  std::uint64_t bits = 1;
  // Only a box without a witness takes them all.
  constexpr int attempts = 500;
  for (int attempt = 0; attempt < attempts && best != Witness::found; ++attempt) {
    Point start;
    std::vector<bool> held;
    for (std::size_t k = 0; k < box.size(); ++k) {
      bits = bits * 6364136223846793005 + 1442695040888963407;
      const double middle = program.source.unknowns[k].integer ? std::round(box[k].midpoint()) : box[k].midpoint();
      const Ball& planted = program.planted.at(attempt / 4 % 2)[k];
      const double aside =
          middle + (static_cast<int>(bits >> 59) - 16) *
                       (program.source.unknowns[k].integer ? 1 : std::min(0.3, (box[k].upper() - box[k].lower()) / 32));
      const double share = static_cast<double>((bits >> 20) % 4096) / 4096;
      const double anywhere = box[k].is_bounded() ? (1 - share) * box[k].lower() + share * box[k].upper() : aside;
      const double whole = program.source.unknowns[k].integer ? std::round(anywhere) : anywhere;
      // Later attempts also go deep into a side without an end.
      const double far = std::round(std::copysign(std::exp2(40 * share), middle));
      const std::array<Ball, 10> choices{planted,
                                         middle,
                                         box[k].lower(),
                                         box[k].upper(),
                                         std::round(middle),
                                         Ball::spelled(std::to_string(middle)),
                                         aside,
                                         aside,
                                         whole,
                                         far};
      const Ball& choice = choices.at(attempt == 0 ? 0 : attempt <= 2 ? 1 : (bits >> 40) % choices.size());
      const bool fits = std::isfinite(choice.middle()) && !certainly_less(choice, box[k].lower()) &&
                        !certainly_less(box[k].upper(), choice) &&
                        (!program.source.unknowns[k].integer || choice.middle() == std::floor(choice.middle()));
      start.push_back(fits ? choice : Ball(middle));
      held.push_back(attempt >= 20 && fits && &choice == choices.data());
    }
    best = std::min(best, newton.from(start, attempt % 3 == 2 ? 0.3L : 1, held));
    if (best == Witness::unsure && attempt >= 2) break;
  }
  return best;
}

}  // namespace enclose::soundness
