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

const UnaryRules sinc = formulas::unary_rules<formulas::Sinc>("sinc");
const UnaryRules atanhc = formulas::unary_rules<formulas::Atanhc>("atanhc");
const UnaryRules atanhccc = formulas::unary_rules<formulas::Atanhccc>("atanhccc");

}  // namespace enclose::element
