#pragma once

#include <boost/numeric/interval/arith.hpp>
#include <boost/numeric/interval/interval.hpp>
#include <boost/numeric/interval/utility.hpp>
#include <limits>

#include "interval/rounding.hpp"

namespace enclose::detail {

/// Boost.Interval's rounding policy for a thread that already rounds upward.
struct UpwardPolicy {
  using unprotected_rounding = UpwardPolicy;
  static double add_down(double a, double b) { return enclose::add_down(a, b); }
  static double add_up(double a, double b) { return enclose::add_up(a, b); }
  static double sub_down(double a, double b) { return enclose::sub_down(a, b); }
  static double sub_up(double a, double b) { return enclose::sub_up(a, b); }
  static double mul_down(double a, double b) { return enclose::mul_down(a, b); }
  static double mul_up(double a, double b) { return enclose::mul_up(a, b); }
  static double div_down(double a, double b) { return enclose::div_down(a, b); }
  static double div_up(double a, double b) { return enclose::div_up(a, b); }
};

/// Boost.Interval's checking policy: the empty set is a pair of NaNs, and nothing throws.
struct TotalPolicy {
  static double pos_inf() { return std::numeric_limits<double>::infinity(); }
  static double neg_inf() { return -pos_inf(); }
  static double nan() { return std::numeric_limits<double>::quiet_NaN(); }
  static bool is_nan(double x) { return std::isnan(x); }
  static double empty_lower() { return nan(); }
  static double empty_upper() { return nan(); }
  static bool is_empty(double lower, double upper) { return !(lower <= upper); }
};

struct Policies {
  using rounding = UpwardPolicy;
  using checking = TotalPolicy;
};

using BoostInterval = boost::numeric::interval<double, Policies>;

}  // namespace enclose::detail
