#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "interval/interval.hpp"

namespace enclose {

/// One real number, always enclosed, and known exactly while it is a rational of moderate size.
/// Works under any rounding mode.
class Number {
 public:
  Number() = default;
  Number(int value) : range_(value), nearest_(value) {}
  /// That very double. Throws std::invalid_argument unless it is finite.
  Number(double value);

  /// The real number that a decimal such as "-1.5e-3" spells; nothing if `text` is not one.
  [[nodiscard]] static std::optional<Number> from_decimal(std::string_view text);
  [[nodiscard]] static Number pi();
  /// A number in `range`. Equal formulas must mean equal numbers; an empty one equals nothing but its own copies.
  [[nodiscard]] static Number from_formula(Interval range, std::string formula);

  [[nodiscard]] Interval range() const { return range_; }
  [[nodiscard]] double nearest() const { return nearest_; }
  [[nodiscard]] bool is_rational() const;
  [[nodiscard]] bool is(double value) const { return range_.lower() == value && range_.upper() == value; }
  [[nodiscard]] bool certainly_positive() const { return range_.lower() > 0; }
  [[nodiscard]] bool certainly_negative() const { return range_.upper() < 0; }
  [[nodiscard]] bool certainly_nonzero() const { return certainly_positive() || certainly_negative(); }
  [[nodiscard]] bool certainly_integer() const { return range_.is_point() && nearest_ == std::floor(nearest_); }
  /// The value, if it is an integer of at most 2^30 in size.
  [[nodiscard]] std::optional<int> to_int() const;
  /// Text that identifies the number, such as "1/10" or "sqrt(2)".
  [[nodiscard]] std::string formula() const;
  [[nodiscard]] std::size_t hash() const;

  /// Requires, for a negative exponent, that the number is certainly not zero.
  [[nodiscard]] Number power(int exponent) const;

  friend Number operator-(const Number& x);
  friend Number operator+(const Number& x, const Number& y);
  friend Number operator-(const Number& x, const Number& y) { return x + -y; }
  friend Number operator*(const Number& x, const Number& y);
  /// Requires: y is certainly not zero.
  friend Number operator/(const Number& x, const Number& y);
  friend bool certainly_equal(const Number& x, const Number& y);
  friend bool certainly_at_most(const Number& x, const Number& y);

 private:
  struct Identity;
  friend struct NumberArithmetic;

  Interval range_;
  double nearest_ = 0;
  std::shared_ptr<const Identity> identity_;  // null for a double
};

}  // namespace enclose
