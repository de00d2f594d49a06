#pragma once

#include <optional>

#include "model/number.hpp"

namespace enclose {

/// The exact bounds of a variable or a constraint. A missing end is unbounded.
class Limits {
 public:
  Limits() = default;
  /// Strict limits exclude their ends.
  Limits(std::optional<Number> lower, std::optional<Number> upper, bool strict = false);

  [[nodiscard]] static Limits exactly(const Number& value) { return {value, value}; }
  [[nodiscard]] static Limits at_least(const Number& value) { return {value, std::nullopt}; }
  [[nodiscard]] static Limits at_most(const Number& value) { return {std::nullopt, value}; }

  [[nodiscard]] const std::optional<Number>& lower() const { return lower_; }
  [[nodiscard]] const std::optional<Number>& upper() const { return upper_; }
  [[nodiscard]] bool is_strict() const { return strict_; }
  [[nodiscard]] bool is_equality() const { return equality_; }

  /// Holds every allowed value; for an equality, the enclosure of its one value.
  [[nodiscard]] Interval outer() const { return outer_; }
  /// Holds only allowed values. Empty for an equality whose value is no double.
  [[nodiscard]] Interval inner() const { return inner_; }

  /// The limits on x that these limits on `scale * x + shift` amount to. Requires: scale is certainly not zero.
  [[nodiscard]] Limits solved(const Number& scale, const Number& shift) const;
  /// The values that both allow, where that can be said exactly.
  [[nodiscard]] std::optional<Limits> intersected(const Limits& other) const;

 private:
  std::optional<Number> lower_;
  std::optional<Number> upper_;
  bool strict_ = false;
  bool equality_ = false;
  Interval outer_ = Interval::entire();
  Interval inner_ = Interval::entire();
};

}  // namespace enclose
