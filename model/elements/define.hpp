#pragma once

// What the files of this folder need to turn a struct of static functions into an element's rules.

#include <cmath>

#include "interval/functions.hpp"
#include "interval/reverse.hpp"
#include "model/elements/rules.hpp"

namespace enclose::formulas {

// With these, one formula serves doubles and, by argument-dependent lookup, intervals.
using std::abs, std::sqrt, std::cbrt, std::exp, std::log, std::erf, std::pow;
using std::floor, std::ceil, std::trunc, std::round;
using std::sin, std::cos, std::tan, std::asin, std::acos, std::atan, std::atan2;
using std::sinh, std::cosh, std::tanh, std::asinh, std::acosh, std::atanh;

inline double square(double x) { return x * x; }

inline constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

using Constant = const Parameter&;

/// For elements that are smooth on the whole line.
struct Smooth {
  static Regularity regularity(Interval /*x*/, Constant /*unused*/) { return Regularity::smooth; }
};

/// For elements whose third derivative has one sign on each connected part of their domain.
struct MonotoneCurvature {
  static bool has_monotone_curvature(Interval /*x*/, Constant /*unused*/) { return true; }
};

template <class Element>
bool has_monotone_curvature(Interval x, Constant parameter) {
  if constexpr (requires { Element::has_monotone_curvature; }) return Element::has_monotone_curvature(x, parameter);
  return false;
}

template <class Element>
constexpr UnaryRules unary_rules(std::string_view name, CFormulas c, std::string_view equivalent = {}) {
  return {name,
          {Element::value, Element::slope, Element::curvature},
          {Element::value, Element::slope, Element::curvature},
          Element::regularity,
          Element::reverse,
          has_monotone_curvature<Element>,
          {c, equivalent}};
}

template <class Element>
constexpr BinaryRules binary_rules(std::string_view name, CFormulas c, std::string_view equivalent = {}) {
  return {name,
          {Element::value, Element::slopes, Element::curvatures},
          {Element::value, Element::slopes, Element::curvatures},
          Element::regularity,
          Element::reverse_a,
          Element::reverse_b,
          {c, equivalent}};
}

}  // namespace enclose::formulas

namespace enclose::element {

using formulas::binary_rules, formulas::unary_rules;

}  // namespace enclose::element
