#include "interval/quotients.hpp"

#include "model/elements/define.hpp"

namespace enclose::formulas {
namespace {

/// An element whose value and derivatives all come from one interval function.
template <Interval (*function)(Interval, int)>
struct Quotient {
  static Interval derivative(Interval x, int order) { return function(x, order); }
  static double derivative(double x, int order) {
    const RoundUpward upward;
    const Interval value = std::isfinite(x) ? function(x, order) : Interval::empty();
    return value.is_empty() ? undefined : opaque(value.midpoint());
  }
  template <class T>
  static T value(T x, Constant) {
    return derivative(x, 0);
  }
  template <class T>
  static T slope(T x, T /*y*/, Constant) {
    return derivative(x, 1);
  }
  template <class T>
  static T curvature(T x, T /*y*/, Constant) {
    return derivative(x, 2);
  }
};

struct Sinc : Quotient<sinc>, Smooth {
  static Interval reverse(Interval y, Interval x, Constant) {
    // |sin(x) / x| <= 1 / |x|.
    const double reach = div_up(1, std::abs(y.mignitude()));
    return y.is_empty() ? y : intersect(x, Interval(-reach, reach));
  }
};

template <Interval (*function)(Interval, int)>
struct AtanhQuotient : Quotient<function> {
  static Regularity regularity(Interval x, Constant) { return atanh_regularity(x); }
  static Interval reverse(Interval y, Interval x, Constant) { return y.is_empty() ? y : intersect(x, Interval(-1, 1)); }
};

using Atanhc = AtanhQuotient<atanhc>;
using Atanhccc = AtanhQuotient<atanhccc>;

}  // namespace
}  // namespace enclose::formulas

namespace enclose::element {

const UnaryRules sinc = unary_rules<formulas::Sinc>("sinc", {"({0} == 0 ? 1 : sin({0}) / {0})", "sinc_slope({0})"},
                                                    "if_zero(x,1,(sin(x):x))");
const UnaryRules atanhc = unary_rules<formulas::Atanhc>("atanhc", {"atanh_rest({0}, 1, 0)", "atanh_rest({0}, 1, 1)"},
                                                        "if_zero(x,1,(atanh(x):x))");
const UnaryRules atanhccc = unary_rules<formulas::Atanhccc>(
    "atanhccc", {"atanh_rest({0}, 3, 0)", "atanh_rest({0}, 3, 1)"}, "if_zero(x,1/3,((atanh(x)+-x):power(x,3)))");

}  // namespace enclose::element
