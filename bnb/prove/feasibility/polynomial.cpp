#include "bnb/prove/feasibility/polynomial.hpp"

#include <functional>

namespace enclose::feasibility {

Polynomial Polynomial::unknown(std::uint32_t number) {
  Polynomial result;
  result.add_term({number}, 1);
  return result;
}

std::optional<Number> Polynomial::constant() const {
  if (degree() > 0) return std::nullopt;
  return terms_.empty() ? Number(0) : terms_.begin()->second;
}

void Polynomial::add_term(const Monomial& monomial, const Number& coefficient) {
  const auto [place, is_new] = terms_.try_emplace(monomial, coefficient);
  if (!is_new) place->second = place->second + coefficient;
  if (place->second.is(0)) terms_.erase(place);
}

void Polynomial::add(const Number& weight, const Polynomial& other) {
  for (const auto& [monomial, coefficient] : other.terms_) add_term(monomial, weight * coefficient);
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  Polynomial::Monomial monomial;
  for (const auto& [left, left_coefficient] : a.terms_) {
    for (const auto& [right, right_coefficient] : b.terms_) {
      monomial.resize(left.size() + right.size());
      std::ranges::merge(left, right, monomial.begin(), std::greater{});
      result.add_term(monomial, left_coefficient * right_coefficient);
    }
  }
  return result;
}

std::optional<Polynomial::Monomial> Echelon::insert(Polynomial zero) {
  reduce(zero);
  if (zero.degree() == 0) return std::nullopt;
  const auto leading = zero.terms_.extract(zero.terms_.begin());
  if (!leading.mapped().certainly_nonzero()) return std::nullopt;
  Polynomial& tail = tails_[leading.key()];
  const Number divisor = -leading.mapped();
  for (const auto& [monomial, coefficient] : zero.terms_) tail.add_term(monomial, coefficient / divisor);
  operations_ += zero.size();
  return leading.key();
}

bool Echelon::reduce(Polynomial& polynomial) {
  bool changed = false;
  Polynomial::Terms& terms = polynomial.terms_;
  for (auto term = terms.begin(); term != terms.end();) {
    const auto tail = tails_.find(term->first);
    if (tail == tails_.end()) {
      ++term;
      continue;
    }
    // A tail has only later monomials, so one pass is enough.
    const auto replaced = terms.extract(term);
    polynomial.add(replaced.mapped(), tail->second);
    term = terms.upper_bound(replaced.key());
    operations_ += 2 * tail->second.size();
    changed = true;
  }
  return changed;
}

}  // namespace enclose::feasibility
