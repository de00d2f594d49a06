#include "bnb/relax/form.hpp"

namespace enclose::relax {

void Form::add(Interval factor, const Form& other) {
  for (const auto& [column, weight] : other.terms) terms.push_back({column, factor * weight});
  constant += factor * other.constant;
}

void Form::merge() {
  std::ranges::stable_sort(terms, {}, &Entry<Interval>::index);
  std::size_t kept = 0;
  for (const Entry<Interval> term : terms) {
    if (kept > 0 && terms[kept - 1].index == term.index) {
      terms[kept - 1].value += term.value;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
  std::erase_if(terms, [](const Entry<Interval>& term) { return term.value == Interval(0); });
}

Form product_without_monomial(const Form& a, const Form& b) {
  const auto [x, v] = a.terms[0];
  const auto [y, w] = b.terms[0];
  return {{{x, v * b.constant}, {y, w * a.constant}}, a.constant * b.constant};
}

Interval Form::range(std::span<const Interval> columns) const {
  Interval total = constant;
  for (const auto& [column, weight] : terms) total += weight * columns[column];
  return total;
}

}  // namespace enclose::relax
