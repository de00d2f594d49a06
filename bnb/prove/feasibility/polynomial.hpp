#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "model/number.hpp"

namespace enclose::feasibility {

/// A polynomial with exact coefficients in numbered unknowns.
class Polynomial {
 public:
  /// Its unknowns, descending and repeated.
  using Monomial = std::vector<std::uint32_t>;
  /// Higher degrees come first, then higher unknowns.
  struct Order {
    bool operator()(const Monomial& a, const Monomial& b) const {
      return a.size() != b.size() ? a.size() > b.size() : a > b;
    }
  };
  using Terms = std::map<Monomial, Number, Order>;

  Polynomial() = default;
  explicit Polynomial(const Number& constant) { add_term({}, constant); }
  [[nodiscard]] static Polynomial unknown(std::uint32_t number);

  /// None has the coefficient zero.
  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] std::size_t size() const { return terms_.size(); }
  [[nodiscard]] std::size_t degree() const { return terms_.empty() ? 0 : terms_.begin()->first.size(); }
  [[nodiscard]] std::optional<Number> constant() const;

  /// Adds weight * other, which must be another object.
  void add(const Number& weight, const Polynomial& other);
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);

 private:
  friend class Echelon;

  void add_term(const Monomial& monomial, const Number& coefficient);

  Terms terms_;
};

/// Polynomials that are known to vanish, with distinct leading monomials.
class Echelon {
 public:
  /// Returns the leading monomial that the equation added; nothing if it says nothing new, or nothing usable.
  std::optional<Polynomial::Monomial> insert(Polynomial zero);
  /// Subtracts multiples of the equations until none of their leading monomials is left. Returns whether it changed.
  bool reduce(Polynomial& polynomial);
  void clear() { tails_.clear(); }
  /// Operations on coefficients so far.
  [[nodiscard]] std::uint64_t operations() const { return operations_; }

 private:
  std::map<Polynomial::Monomial, Polynomial> tails_;  // what each leading monomial equals
  std::uint64_t operations_ = 0;
};

}  // namespace enclose::feasibility
