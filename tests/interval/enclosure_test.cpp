#include "interval/functions.hpp"
#include "interval/quotients.hpp"
#include "interval/reverse.hpp"
#include "operations.hpp"

namespace enclose::test {
namespace {

/// Sixteen points, the tightest intervals around the values there, and intervals around each of these.
struct Planted {
  IntervalLanes x, y, value;
  IntervalLanes wide_x, wide_y, wide_value;
};

std::vector<Planted> plant(const Operation& operation, std::size_t blocks) {
  Sampler sampler;
  std::vector<Planted> planted(blocks);
  for (Planted& block : planted) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const double x = sampler.number();
      const double y = sampler.number();
      const Interval value = operation.exact(x, y);
      block.x.set(lane, x);
      block.y.set(lane, y);
      block.value.set(lane, value);
      block.wide_x.set(lane, sampler.around(x));
      block.wide_y.set(lane, sampler.around(y));
      block.wide_value.set(lane, value.is_empty() ? value : hull(value, sampler.around(value.midpoint())));
    }
  }
  return planted;
}

bool is_well_formed(Interval x) {
  if (std::isnan(x.lower())) return std::isnan(x.upper());
  return x.lower() <= x.upper() && x.lower() < infinity && x.upper() > -infinity;
}

/// Requires each lane of `result` to hold that of `wanted`, where the planted point lies in the domain.
void require_kept(const Planted& block, const IntervalLanes& result, const IntervalLanes& wanted) {
  for (std::size_t i = 0; i < lane_count; ++i) {
    if (is_well_formed(result.get(i)) && (block.value.get(i).is_empty() || result.get(i).contains(wanted.get(i)))) {
      continue;
    }
    FAIL(result.get(i) << " loses " << wanted.get(i) << " at x " << block.x.get(i) << " in " << block.wide_x.get(i)
                       << ", y " << block.y.get(i) << " in " << block.wide_y.get(i) << ", value in "
                       << block.wide_value.get(i));
  }
}

LaneBinary lane_by_lane(const Binary& f) {
  return [=](const IntervalLanes& x, const IntervalLanes& y) { return lanes::each(f, x, y); };
}

LaneTernary lane_by_lane(const Ternary& f) {
  return
      [=](const IntervalLanes& v, const IntervalLanes& x, const IntervalLanes& y) { return lanes::each(f, v, x, y); };
}

/// Checks the scalar form, then the lane form on every target.
template <class Scalar, class InLanes, class Check>
void in_every_form(const Scalar& scalar, const InLanes& in_lanes, Check check) {
  if (scalar) check(lane_by_lane(scalar));
  if (in_lanes) on_every_target([&] { check(in_lanes); });
}

const Operation& any_operation() { return operations()[GENERATE(range<std::size_t>(0, operations().size()))]; }

}  // namespace

TEST_CASE("every operation holds MPFR's value, at a point and on intervals around it") {
  const Operation& operation = any_operation();
  INFO(operation.name);
  const RoundUpward upward;
  const std::vector<Planted> planted = plant(operation, 200);
  in_every_form(operation.scalar, operation.in_lanes, [&](const LaneBinary& function) {
    for (const Planted& block : planted) {
      require_kept(block, function(block.x, block.y), block.value);
      require_kept(block, function(block.wide_x, block.wide_y), block.value);
    }
    SUCCEED();
  });
}

TEST_CASE("every reverse operation keeps a planted point") {
  const Operation& operation = any_operation();
  INFO(operation.name);
  const RoundUpward upward;
  const std::vector<Planted> planted = plant(operation, 100);
  const auto keeps = [&](IntervalLanes Planted::*argument) {
    return [&planted, argument](const LaneTernary& reverse) {
      for (const Planted& block : planted) {
        require_kept(block, reverse(block.value, block.wide_x, block.wide_y), block.*argument);
        require_kept(block, reverse(block.wide_value, block.wide_x, block.wide_y), block.*argument);
        require_kept(block, reverse(block.value, block.wide_x, block.y), block.*argument);
      }
      SUCCEED();
    };
  };
  in_every_form(operation.reverse_x, operation.reverse_x_in_lanes, keeps(&Planted::x));
  in_every_form(operation.reverse_y, operation.reverse_y_in_lanes, keeps(&Planted::y));
}

TEST_CASE("no operation is called defined on a box with a point outside its domain") {
  const Operation& operation = any_operation();
  INFO(operation.name);
  const RoundUpward upward;
  for (const Planted& block : plant(operation, 40)) {
    for (std::size_t i = 0; i < lane_count; ++i) {
      if (!block.value.get(i).is_empty()) continue;
      REQUIRE(operation.regularity(block.wide_x.get(i), block.wide_y.get(i)) == Regularity::unknown);
    }
  }
}

TEST_CASE("every operation is tight at a point") {
  const Operation& operation = any_operation();
  INFO(operation.name);
  const RoundUpward upward;
  Sampler sampler;
  for (int trial = 0; trial < 30; ++trial) {
    const double size = std::array{1e-5, 1.0, 6.0}[trial % 3];
    const auto draw = [&](Interval range) { return Interval(sampler.uniform(range.lower(), range.upper())); };
    const IntervalLanes x = lanes::each(draw, IntervalLanes({-size, size}));
    const IntervalLanes y = lanes::each(draw, IntervalLanes({-size, size}));
    const auto exact = [&](Interval a, Interval b) { return operation.exact(a.lower(), b.lower()); };
    const IntervalLanes tightest = lanes::each(exact, x, y);
    in_every_form(operation.scalar, operation.in_lanes, [&](const LaneBinary& function) {
      const IntervalLanes result = function(x, y);
      for (std::size_t i = 0; i < lane_count; ++i) {
        if (within_ulps(result.get(i), tightest.get(i), operation.ulps)) continue;
        FAIL(result.get(i) << " is far from " << tightest.get(i) << " at " << x.get(i) << ", " << y.get(i));
      }
      SUCCEED();
    });
  }
}

TEST_CASE("a reverse operation recovers the argument of a strictly monotone function") {
  const Operation& operation = any_operation();
  INFO(operation.name);
  const RoundUpward upward;
  for (const double x : {0.11, 0.3, 0.77, 1.3, 2.9}) {
    const Interval near(x - 0.05, x + 0.05);
    const Interval y = operation.name == "min" ? 3.25 : (operation.name == "max" ? -1 : 1.25);
    const Interval value = operation.exact(x, y.lower());
    if (value.is_empty() || operation.scalar(near, y).is_point()) continue;
    in_every_form(operation.reverse_x, operation.reverse_x_in_lanes, [&](const LaneTernary& reverse) {
      CHECK(reverse(IntervalLanes(value), IntervalLanes(near), IntervalLanes(y)).get(5).width() < 1e-10);
    });
  }
}

TEST_CASE("exact values stay exact") {
  const RoundUpward upward;
  for (const Interval one :
       {exp(0), cos(0), cosh(0), exp2(0), pow(1, {-7.3, 2.1}), pow({2, 3}, 0), general_power(0, 0)}) {
    CHECK(one == 1);
  }
  for (const Interval zero : {log(1), sin(0), tan(0), atan(0), asin(0), acos(1), sinh(0), tanh(0), asinh(0), acosh(1),
                              atanh(0), x_log_x(1), log10(1), pow(0, 0.3)}) {
    CHECK(zero == 0);
  }
  for (const Interval three :
       {sqrt(9), cbrt(27), log10(1000), log2(8), pow(9, 0.5), integer_power_reverse(81, Interval::nonnegative(), 4)}) {
    CHECK(three == 3);
  }
  CHECK(exp10(2) == 100);
  CHECK(exp2(-3) == 0.125);
  CHECK(general_power(-2, 3) == -8);
  on_every_target([] {
    CHECK(lanes::exp(IntervalLanes(0)).get(0) == 1);
    CHECK(lanes::log(IntervalLanes(1)).get(7) == 0);
    CHECK(lanes::sin(IntervalLanes(0)).get(15) == 0);
  });
}

TEST_CASE("lanes intersect, join, scale and compare as scalars do") {
  const RoundUpward upward;
  Sampler sampler;
  const auto draw = [&](Interval) {
    return sampler.uniform(0, 1) < 0.1 ? Interval::empty() : sampler.around(sampler.number());
  };
  on_every_target([&] {
    for (int trial = 0; trial < 100; ++trial) {
      const IntervalLanes x = lanes::each(draw, IntervalLanes(0));
      const IntervalLanes y = lanes::each(draw, IntervalLanes(0));
      Interval odd_lanes = Interval::empty();
      for (std::size_t i = 0; i < lane_count; ++i) {
        REQUIRE(lanes::intersect(x, y).get(i) == intersect(x.get(i), y.get(i)));
        REQUIRE(lanes::hull(x, y).get(i) == hull(x.get(i), y.get(i)));
        REQUIRE(lanes::integers_in(x).get(i) == integers_in(x.get(i)));
        REQUIRE((y.get(0) * x).get(i) == y.get(0) * x.get(i));
        REQUIRE((x * y).get(i) == x.get(i) * y.get(i));
        REQUIRE((x / y).get(i) == x.get(i) / y.get(i));
        REQUIRE((lanes::within(x, 0, 5) >> i & 1) == (x.get(i).lower() >= 0 && x.get(i).upper() <= 5));
        if (i % 2 == 1) odd_lanes = hull(odd_lanes, x.get(i));
      }
      REQUIRE(lanes::hull_of(x, 0xaaaa) == odd_lanes);
      REQUIRE(lanes::hull_of(x, 0).is_empty());
    }
  });
}

TEST_CASE("the quotients and their derivatives hold MPFR's differences, and are tight") {
  using Quotient = Interval (*)(Interval, int);
  const Quotient quotient = GENERATE(as<Quotient>(), sinc, atanhc, atanhccc);
  const int order = GENERATE(0, 1, 2);
  // A central difference with a step of 2^-150 is far more accurate than a double.
  const auto difference = [&](mpfr_ptr out, mpfr_srcptr x, mpfr_srcptr, mpfr_rnd_t mode) {
    MPFR_DECL_INIT(sum, 1200);
    MPFR_DECL_INIT(t, 1200);
    MPFR_DECL_INIT(term, 1200);
    mpfr_set_zero(sum, 1);
    for (int i = 0; i <= order; ++i) {
      mpfr_add_d(t, x, (0.5 * order - i) * 0x1p-150, mode);
      (quotient == sinc ? mpfr_sin : mpfr_atanh)(term, t, mode);
      if (quotient == atanhccc) mpfr_sub(term, term, t, mode);
      for (int power = quotient == atanhccc ? 3 : 1; power > 0; --power) mpfr_div(term, term, t, mode);
      mpfr_mul_d(term, term, std::ldexp(i == 1 ? -order : 1, 150 * order), mode);
      mpfr_add(sum, sum, term, mode);
    }
    mpfr_set(out, sum, mode);
  };
  const Operation operation{"", 0, difference};
  const RoundUpward upward;
  Sampler sampler;
  for (int trial = 0; trial < 150; ++trial) {
    const double x = sampler.uniform(-1, 1) * (trial % 5 == 0 ? 1e-9 : (quotient == sinc ? 9 : 0.999));
    const Interval value = operation.exact(x, 0);
    REQUIRE(quotient(x, order).contains(value));
    REQUIRE(quotient(sampler.around(x), order).contains(value));
    REQUIRE(quotient(x, order).width() <= 1e-11 * value.magnitude());
  }
  CHECK(sinc(0) == 1);
  CHECK(atanhc(0) == 1);
  CHECK(atanhccc({1, 2}).is_empty());
}

}  // namespace enclose::test
