#pragma once

#include "bnb/relax/sparse_rows.hpp"
#include "interval/interval.hpp"

namespace enclose::relax {

/// An affine function of the columns. A statement about a form holds at each point for some choice of numbers from its
/// intervals.
struct Form {
  std::vector<Entry<Interval>> terms;
  Interval constant;

  [[nodiscard]] static Form of(Index column) { return {{{column, 1.0}}, 0.0}; }

  [[nodiscard]] bool is_column() const { return terms.size() == 1 && terms[0].value == 1.0 && constant == 0.0; }

  /// Adds factor * other; `merge` then joins the terms of one column.
  void add(Interval factor, const Form& other);
  void merge();

  [[nodiscard]] Interval range(std::span<const Interval> columns) const;
  [[nodiscard]] double value(std::span<const double> point) const;
};

/// (v x + c) (w y + d) less v w x y. Requires: each form has one term.
[[nodiscard]] Form product_without_monomial(const Form& a, const Form& b);

/// The middle of a narrow, bounded interval.
[[nodiscard]] inline double centre(Interval x) { return 0.5 * (x.lower() + x.upper()); }

/// Requires: the factor is finite and not zero.
[[nodiscard]] inline Interval times(double factor, Interval x) {
  return Interval::unchecked(mul_down(factor, factor > 0 ? x.lower() : x.upper()),
                             mul_up(factor, factor > 0 ? x.upper() : x.lower()));
}

inline double Form::value(std::span<const double> point) const {
  double total = centre(constant);
  for (const auto& [column, weight] : terms) total += centre(weight) * point[column];
  return total;
}

}  // namespace enclose::relax
