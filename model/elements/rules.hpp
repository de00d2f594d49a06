#pragma once

#include <array>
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

/// An element in C. In each formula {0} is its argument, {1} its second argument or its parameter, and {2} its value.
/// The value is NaN where the element or an argument is undefined. They may call the functions of <math.h> and those
/// of report/convert/c_elements.cpp.
struct CFormulas {
  std::string_view value;
  std::string_view slope = {};  ///< empty for 0
  std::string_view second_slope = {};
};

/// How a converted model states an element.
struct Spelling {
  CFormulas c;
  /// For a language that lacks the element: a formula with exactly its values and its domain, or empty if none exists.
  /// It has no blanks. Its parts are x, y (the second argument or the parameter), fractions such as 1/3, -A, (A+B),
  /// (A*B), the quotient (A:B), other elements by name, and if_positive, if_nonnegative and if_zero(A,THEN,ELSE).
  std::string_view equivalent = {};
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
  Spelling spelling = {};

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
  Spelling spelling = {};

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

template <class... Rules>
constexpr auto addresses_of(const Rules&... rules) {
  return std::array{&rules...};
}

// Declares elements and lists them, so that none can be missing from its list.
#define ENCLOSE_ELEMENTS(Rules, list, ...) \
  extern const Rules __VA_ARGS__;          \
  inline constexpr std::array list = addresses_of(__VA_ARGS__)

// clang-format off
ENCLOSE_ELEMENTS(UnaryRules, all_unary,
                 integer_power,  // x^n for the parameter n
                 real_power,     // x^p for a parameter p that is no integer
                 quadratic,      // x (x + c) for the parameter c
                 xlog,           // x ln x for x > 0, and 0 elsewhere
                 cbrt, exp, log, x_log_x, erf,
                 sin, cos, tan, asin, acos, atan, sinc,
                 sinh, cosh, tanh, asinh, acosh, atanh, atanhc, atanhccc,
                 abs, sign, floor, ceil, trunc, round,
                 is_positive, is_nonnegative, is_zero);  // 1 where the test holds, else 0
// clang-format on
ENCLOSE_ELEMENTS(BinaryRules, all_binary, power, atan2, min, max);

#undef ENCLOSE_ELEMENTS

/// The element of that name in one of those lists; null if there is none.
template <class Rules, std::size_t Count>
[[nodiscard]] const Rules* named(const std::array<const Rules*, Count>& list, std::string_view name) {
  for (const Rules* rules : list) {
    if (rules->name == name) return rules;
  }
  return nullptr;
}

}  // namespace element
}  // namespace enclose
