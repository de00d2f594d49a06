#pragma once

#include <string_view>
#include <type_traits>

#include "interval/regularity.hpp"

namespace enclose {

/// The constant that completes an element, such as the exponent of a power.
struct Parameter {
  Interval range;
  double nearest = 0;

  template <class T>
  [[nodiscard]] T as() const {
    if constexpr (std::is_same_v<T, double>) {
      return nearest;
    } else {
      return range;
    }
  }
  [[nodiscard]] int integer() const { return static_cast<int>(nearest); }
};

/// A function of one argument with its derivatives. For doubles, a value that is not finite means undefined.
/// For intervals on which the function is continuous, `slope` holds every difference quotient and generalized
/// gradient, and `curvature` every difference quotient of the slope: if it is >= 0, the function is convex there.
/// Where a derivative exists nowhere in x, its interval may be empty.
template <class T>
struct UnaryCalculus {
  T (*value)(T x, const Parameter& parameter);
  T (*slope)(T x, T value, const Parameter& parameter);
  T (*curvature)(T x, T value, const Parameter& parameter);
};

/// All rules of one element of one argument.
struct UnaryRules {
  std::string_view name;
  UnaryCalculus<double> point;
  UnaryCalculus<Interval> interval;
  Regularity (*regularity)(Interval x, const Parameter& parameter);
  /// The part of x that the element can map into `value`.
  Interval (*reverse)(Interval value, Interval x, const Parameter& parameter);
  /// Whether the second derivative is certainly monotone on an x where the element is continuous.
  bool (*has_monotone_curvature)(Interval x, const Parameter& parameter);

  template <class T>
  [[nodiscard]] const UnaryCalculus<T>& on() const {
    if constexpr (std::is_same_v<T, double>) {
      return point;
    } else {
      return interval;
    }
  }
};

template <class T>
struct Slopes {
  T a, b;
};

template <class T>
struct Curvatures {
  T aa, ab, bb;
};

template <class T>
struct BinaryCalculus {
  T (*value)(T a, T b);
  Slopes<T> (*slopes)(T a, T b, T value);
  Curvatures<T> (*curvatures)(T a, T b, T value);
};

/// All rules of one element of two arguments, with the contracts of UnaryRules.
struct BinaryRules {
  std::string_view name;
  BinaryCalculus<double> point;
  BinaryCalculus<Interval> interval;
  Regularity (*regularity)(Interval a, Interval b);
  Interval (*reverse_a)(Interval value, Interval a, Interval b);
  Interval (*reverse_b)(Interval value, Interval a, Interval b);

  template <class T>
  [[nodiscard]] const BinaryCalculus<T>& on() const {
    if constexpr (std::is_same_v<T, double>) {
      return point;
    } else {
      return interval;
    }
  }
};

/// An element is identified by the address of its rules.
namespace element {

/// x^n for the parameter n; x^p for a parameter p that is no integer; x (x + c) for the parameter c.
extern const UnaryRules integer_power, real_power, quadratic, cbrt;
extern const UnaryRules exp, log, x_log_x, erf;
extern const UnaryRules sin, cos, tan, asin, acos, atan, sinc;
extern const UnaryRules sinh, cosh, tanh, asinh, acosh, atanh, atanhc, atanhccc;
extern const UnaryRules abs, sign, floor, ceil, trunc, round;
/// 1 where the test holds, else 0.
extern const UnaryRules is_positive, is_nonnegative, is_zero;

extern const BinaryRules power, atan2, min, max;

}  // namespace element
}  // namespace enclose
