// One suite of laws that every element must pass. Two enclosures of one real number must overlap, so the laws of
// soundness need no tolerance; only the comparisons with floating-point values have one.

#include <catch2/catch.hpp>

#include "interval/functions.hpp"
#include "model/elements/rules.hpp"
#include "tests/model/sampling.hpp"

namespace enclose {
namespace {

using test::is_near;
using test::Sampler;

constexpr int samples = 1000;
constexpr double step = 1e-6;

struct UnaryCase {
  const UnaryRules* rules;
  double (*reference)(double);
  double parameter = 0;
};

const std::vector<UnaryCase> unary_cases{
    {&element::integer_power, [](double x) { return x * x; }, 2},
    {&element::integer_power, [](double x) { return std::pow(x, 5); }, 5},
    {&element::integer_power, [](double x) { return 1 / x; }, -1},
    {&element::integer_power, [](double x) { return std::pow(x, -4); }, -4},
    {&element::real_power, [](double x) { return std::sqrt(x); }, 0.5},
    {&element::real_power, [](double x) { return std::pow(x, 0.3); }, 0.3},
    {&element::real_power, [](double x) { return std::pow(x, 1.5); }, 1.5},
    {&element::real_power, [](double x) { return std::pow(x, 2.7); }, 2.7},
    {&element::real_power, [](double x) { return std::pow(x, -0.5); }, -0.5},
    {&element::quadratic, [](double x) { return x * x - 3 * x; }, -3},
    {&element::quadratic, [](double x) { return x * x + 0.1 * x; }, 0.1},
    {&element::cbrt, [](double x) { return std::cbrt(x); }},
    {&element::exp, [](double x) { return std::exp(x); }},
    {&element::log, [](double x) { return std::log(x); }},
    {&element::x_log_x, [](double x) { return x * std::log(x); }},
    {&element::xlog, [](double x) { return x > 0 ? x * std::log(x) : 0; }},
    {&element::erf, [](double x) { return std::erf(x); }},
    {&element::sin, [](double x) { return std::sin(x); }},
    {&element::cos, [](double x) { return std::cos(x); }},
    {&element::tan, [](double x) { return std::tan(x); }},
    {&element::asin, [](double x) { return std::asin(x); }},
    {&element::acos, [](double x) { return std::acos(x); }},
    {&element::atan, [](double x) { return std::atan(x); }},
    {&element::sinc, [](double x) { return x == 0 ? 1 : std::sin(x) / x; }},
    {&element::sinh, [](double x) { return std::sinh(x); }},
    {&element::cosh, [](double x) { return std::cosh(x); }},
    {&element::tanh, [](double x) { return std::tanh(x); }},
    {&element::asinh, [](double x) { return std::asinh(x); }},
    {&element::acosh, [](double x) { return std::acosh(x); }},
    {&element::atanh, [](double x) { return std::atanh(x); }},
    {&element::atanhc, [](double x) { return x == 0 ? 1 : std::atanh(x) / x; }},
    {&element::atanhccc,
     [](double x) { return std::abs(x) < 0.005 ? 1.0 / 3 + x * x / 5 : (std::atanh(x) - x) / (x * x * x); }},
    {&element::abs, [](double x) { return std::abs(x); }},
    {&element::sign, [](double x) { return x == 0 ? 0 : std::copysign(1.0, x); }},
    {&element::floor, [](double x) { return std::floor(x); }},
    {&element::ceil, [](double x) { return std::ceil(x); }},
    {&element::trunc, [](double x) { return std::trunc(x); }},
    {&element::round, [](double x) { return std::round(x); }},
    {&element::is_positive, [](double x) { return x > 0 ? 1.0 : 0.0; }},
    {&element::is_nonnegative, [](double x) { return x >= 0 ? 1.0 : 0.0; }},
    {&element::is_zero, [](double x) { return x == 0 ? 1.0 : 0.0; }},
};

/// An element as a function of one argument; a binary one has its other argument fixed.
struct Curve {
  std::string name;
  std::function<double(double)> reference, point_value, point_slope, point_curvature;
  std::function<Interval(Interval)> value, slope, curvature;
  std::function<Regularity(Interval)> regularity;
  std::function<Interval(Interval, Interval)> reverse;
};

Curve curve_of(const UnaryCase& unary) {
  const UnaryRules& r = *unary.rules;
  const Parameter p{unary.parameter, unary.parameter};
  return {std::string(r.name) + " with " + std::to_string(unary.parameter),
          unary.reference,
          [&r, p](double x) { return r.point.value(x, p); },
          [&r, p](double x) { return r.point.slope(x, r.point.value(x, p), p); },
          [&r, p](double x) { return r.point.curvature(x, r.point.value(x, p), p); },
          [&r, p](Interval x) { return r.interval.value(x, p); },
          [&r, p](Interval x) { return r.interval.slope(x, r.interval.value(x, p), p); },
          [&r, p](Interval x) { return r.interval.curvature(x, r.interval.value(x, p), p); },
          [&r, p](Interval x) { return r.regularity(x, p); },
          [&r, p](Interval y, Interval x) { return r.reverse(y, x, p); }};
}

Curve curve_of(const BinaryRules& r, double (*reference)(double, double), bool first, double other) {
  const auto call = [=]<class T>(auto function, T x) { return first ? function(x, T(other)) : function(T(other), x); };
  const auto value = [&r, call]<class T>(T x) { return call(r.on<T>().value, x); };
  const auto slope = [&r, call, value, first]<class T>(T x) {
    const Slopes<T> both = call([&](T a, T b) { return r.on<T>().slopes(a, b, value(x)); }, x);
    return first ? both.a : both.b;
  };
  const auto curvature = [&r, call, value, first]<class T>(T x) {
    const Curvatures<T> all = call([&](T a, T b) { return r.on<T>().curvatures(a, b, value(x)); }, x);
    return first ? all.aa : all.bb;
  };
  return {std::string(r.name) + (first ? " with b = " : " with a = ") + std::to_string(other),
          [=](double x) { return call(reference, x); },
          value,
          slope,
          curvature,
          value,
          slope,
          curvature,
          [&r, call](Interval x) { return call(r.regularity, x); },
          [&r, first, other](Interval y, Interval x) {
            return first ? r.reverse_a(y, x, other) : r.reverse_b(y, other, x);
          }};
}

const std::vector<std::pair<const BinaryRules*, double (*)(double, double)>> binary_cases{
    {&element::power, [](double a, double b) { return std::pow(a, b); }},
    {&element::atan2, [](double a, double b) { return a == 0 && b == 0 ? NAN : std::atan2(a + 0.0, b); }},
    {&element::min, [](double a, double b) { return std::min(a, b); }},
    {&element::max, [](double a, double b) { return std::max(a, b); }},
};

/// Calls law(curve, sampler) many times for each element. It returns whether the law held.
template <class Law>
void check_for_all_curves(Law law) {
  std::vector<Curve> curves;
  std::ranges::transform(unary_cases, std::back_inserter(curves), [](const UnaryCase& c) { return curve_of(c); });
  for (const auto& [rules, reference] : binary_cases) {
    for (const double other : {-2.0, -0.7, 0.0, 1.0, 2.5}) {
      for (const bool first : {true, false}) curves.push_back(curve_of(*rules, reference, first, other));
    }
  }
  for (const Curve& curve : curves) {
    Sampler sampler;
    CAPTURE(curve.name);
    for (int sample = 0; sample < samples; ++sample) {
      const double x = sampler.point();
      const Interval box = sampler.around(x);
      const double other = sampler.member(box);
      if (law(curve, x, box, other)) continue;
      FAIL_CHECK("x = " << x << ", box = [" << box.lower() << ", " << box.upper() << "], other = " << other);
      break;
    }
  }
  SUCCEED();
}

/// Runs an interval computation from code that rounds to nearest.
template <class Function>
auto upward(const Function& function, Interval x) {
  const RoundUpward guard;
  return function(x);
}

bool is_tight_around(Interval enclosure, double value) {
  return is_near(enclosure.lower(), value, 1e-8) && is_near(enclosure.upper(), value, 1e-8);
}

TEST_CASE("every element has a name of its own, and a case for the laws") {
  for (const UnaryRules* rules : element::all_unary) {
    CAPTURE(rules->name);
    CHECK(element::named(element::all_unary, rules->name) == rules);
    CHECK(element::named(element::all_binary, rules->name) == nullptr);
    CHECK(std::ranges::count(unary_cases, rules, &UnaryCase::rules) > 0);
  }
  for (const BinaryRules* rules : element::all_binary) {
    CAPTURE(rules->name);
    CHECK(element::named(element::all_binary, rules->name) == rules);
    CHECK(std::ranges::any_of(binary_cases, [&](const auto& entry) { return entry.first == rules; }));
  }
}

TEST_CASE("an element has the value and the domain of its function") {
  check_for_all_curves([](const Curve& f, double x, Interval, double) {
    const double expected = f.reference(x);
    if (!std::isfinite(expected)) return !std::isfinite(f.point_value(x)) && upward(f.value, x).is_empty();
    return is_near(f.point_value(x), expected, 1e-9) && is_tight_around(upward(f.value, x), expected) &&
           upward(f.regularity, x) >= Regularity::defined;
  });
}

TEST_CASE("an element's range holds its values, and is defined where it says so") {
  check_for_all_curves([](const Curve& f, double, Interval box, double member) {
    const RoundUpward guard;
    const Interval value = f.value(member);
    return value.is_empty() ? f.regularity(box) == Regularity::unknown : overlap(f.value(box), value);
  });
}

TEST_CASE("an element's derivatives agree with finite differences") {
  check_for_all_curves([](const Curve& f, double x, Interval, double) {
    if (upward(f.regularity, Interval(x - 0.02, x + 0.02)) != Regularity::smooth) return true;
    const auto difference = [&](const auto& g) { return (g(x + step) - g(x - step)) / (2 * step); };
    return is_near(f.point_slope(x), difference(f.point_value), 1e-5) &&
           is_near(f.point_curvature(x), difference(f.point_slope), 1e-5) &&
           is_tight_around(upward(f.slope, x), f.point_slope(x)) &&
           is_tight_around(upward(f.curvature, x), f.point_curvature(x));
  });
}

TEST_CASE("where an element is continuous, its derivatives hold every difference quotient") {
  check_for_all_curves([](const Curve& f, double x, Interval box, double other) {
    const RoundUpward guard;
    if (x == other || f.regularity(box) < Regularity::continuous) return true;
    const auto quotient = [&](const auto& g) { return (g(x) - g(other)) / (Interval(x) - other); };
    const auto holds = [](Interval derivative, Interval q) { return q.is_empty() || overlap(derivative, q); };
    return holds(f.slope(box), quotient(f.value)) && holds(f.curvature(box), quotient(f.slope));
  });
}

TEST_CASE("an element's reverse keeps a planted point and never widens") {
  check_for_all_curves([](const Curve& f, double x, Interval box, double other) {
    const RoundUpward guard;
    if (f.value(x).is_empty()) return true;
    const Interval narrowed = f.reverse(f.value(x), box);
    return narrowed.contains(x) && box.contains(narrowed) &&
           f.reverse(hull(f.value(x), f.value(other)), box).contains(x) && f.reverse(Interval::empty(), box).is_empty();
  });
}

TEST_CASE("an element's reverse narrows where the element is steep") {
  check_for_all_curves([](const Curve& f, double x, Interval, double) {
    const RoundUpward guard;
    const Interval box(x - 0.01, x + 0.01);
    // These have no inverse in closed form, and their reverses only bound the argument.
    if (f.name.starts_with("sinc") || f.name.starts_with("atanhc")) return true;
    if (f.regularity(box) != Regularity::smooth || f.slope(box).mignitude() < 0.01) return true;
    return f.reverse(f.value(x), box).width() < 1e-8;
  });
}

TEST_CASE("a binary element holds a planted point when both arguments vary") {
  const BinaryRules& rules = *GENERATE(from_range(binary_cases)).first;
  CAPTURE(rules.name);
  Sampler sampler;
  const RoundUpward guard;
  for (int sample = 0; sample < samples; ++sample) {
    const double a = sampler.point();
    const double b = sampler.point();
    const Interval box_a = sampler.around(a);
    const Interval box_b = sampler.around(b);
    CAPTURE(a, b, box_a.lower(), box_a.upper(), box_b.lower(), box_b.upper());
    const Interval value = rules.interval.value(a, b);
    const Regularity regularity = rules.regularity(box_a, box_b);
    if (value.is_empty()) {
      REQUIRE(regularity == Regularity::unknown);
      continue;
    }
    const Interval range = rules.interval.value(box_a, box_b);
    REQUIRE(overlap(range, value));
    REQUIRE(rules.reverse_a(value, box_a, box_b).contains(a));
    REQUIRE(rules.reverse_b(value, box_a, box_b).contains(b));
    const double next_b = sampler.member(box_b);
    if (regularity != Regularity::smooth || next_b == b) continue;
    const auto slope_a = [&](double at) { return rules.interval.slopes(a, at, rules.interval.value(a, at)).a; };
    REQUIRE(overlap(rules.interval.slopes(box_a, box_b, range).a, slope_a(b)));
    REQUIRE(overlap(rules.interval.curvatures(box_a, box_b, range).ab,
                    (slope_a(next_b) - slope_a(b)) / (Interval(next_b) - b)));
  }
}

}  // namespace
}  // namespace enclose
