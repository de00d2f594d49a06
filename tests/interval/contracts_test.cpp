#include <cfenv>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "interval/decimal.hpp"
#include "interval/functions.hpp"
#include "interval/reverse.hpp"
#include "operations.hpp"

namespace enclose::test {

using enum Regularity;

TEST_CASE("the rounding guard sets its mode and gives the caller's back") {
  const auto third = [] { return div_up(1, 3); };
  const auto negative_third = [] { return div_up(-1, 3); };
  for (const int mode : {FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO, FE_TONEAREST}) {
    std::fesetround(mode);
    const std::pair before(third(), negative_third());
    CHECK(rounding_self_test());
    {
      const RoundUpward upward;
      {
        const RoundNearest nearest;
        CHECK(third() == -negative_third());
      }
      CHECK(third() > -negative_third());
    }
    CHECK(std::pair(third(), negative_third()) == before);
  }
}

#if defined(__x86_64__)
TEST_CASE("the rounding guard defeats flush-to-zero") {
  constexpr unsigned flush_and_ignore_subnormals = 0x8040;
  const unsigned saved = _mm_getcsr();
  _mm_setcsr(saved | flush_and_ignore_subnormals);
  const double flushed = mul_up(0x1p-1022, 0.5);
  const bool works = rounding_self_test();
  const unsigned after = _mm_getcsr();
  _mm_setcsr(saved);
  CHECK(flushed == 0);
  CHECK(works);
  CHECK((after & flush_and_ignore_subnormals) == flush_and_ignore_subnormals);
}
#endif

TEST_CASE("regularity tells a box from the open sets around it") {
  const RoundUpward upward;
  CHECK(abs_regularity({0, 1}) == lipschitz);
  CHECK(abs_regularity({0.1, 1}) == smooth);
  CHECK(sqrt_regularity({0, 1}) == continuous);
  CHECK(sqrt_regularity({-1, 1}) == unknown);
  CHECK(sqrt_regularity({1, infinity}) == smooth);
  CHECK(cbrt_regularity({-1, 1}) == continuous);
  CHECK(log_regularity({0, 1}) == unknown);
  CHECK(asin_regularity({0, 1}) == continuous);
  CHECK(acosh_regularity({1, 2}) == continuous);
  CHECK(atanh_regularity({0, 1}) == unknown);
  CHECK(tan_regularity({1.5, 1.6}) == unknown);
  CHECK(tan_regularity({1.6, 4.7}) == smooth);
  CHECK(tan_regularity({0, 6.3}) == unknown);
  CHECK(floor_regularity({1, 1.5}) == continuous);
  CHECK(floor_regularity({1.2, 1.5}) == smooth);
  CHECK(floor_regularity({1.5, 2}) == defined);
  CHECK(ceil_regularity({1.5, 2}) == continuous);
  CHECK(trunc_regularity({-0.5, 0.5}) == smooth);
  CHECK(trunc_regularity({-1.5, -1}) == continuous);
  CHECK(round_regularity({0.5, 1}) == continuous);
  CHECK(round_regularity({0.6, 1.4}) == smooth);
  CHECK(sign_regularity(0) == continuous);
  CHECK(sign_regularity({0, 1}) == defined);
  CHECK(integer_power_regularity({-1, 1}, -2) == unknown);
  CHECK(pow_regularity({0, 1}, 2.5) == continuous);
  CHECK(general_power_regularity({0, 1}, {0, 1}) == defined);
  CHECK(general_power_regularity({-2, -1}, 3) == continuous);
  CHECK(general_power_regularity({-2, -1}, {2, 3}) == unknown);
  CHECK(atan2_regularity({0, 1}, {-2, -1}) == continuous);
  CHECK(atan2_regularity({-1, 0}, {-2, -1}) == defined);
  CHECK(extremum_regularity({0, 1}, {1, 2}) == lipschitz);
}

TEST_CASE("reverse operations cut at gaps, steps and branches") {
  const RoundUpward upward;
  CHECK(multiply_reverse({1, 2}, {-0.5, 9}, {-1, 1}) == Interval(1, 9));
  CHECK(square_reverse({4, 9}, {-1, 9}) == Interval(2, 3));
  CHECK(floor_reverse({0.5, 2.5}, {-9, 9}) == Interval(1, 3));
  CHECK(floor_reverse(1, {2, 3}).is_empty());
  CHECK(trunc_reverse(0, {-9, 9}) == Interval(-1, 1));
  CHECK(round_reverse(-2, {-9, 9}) == Interval(-2.5, -1.5));
  CHECK(sign_reverse(1, {-1, 0}).is_empty());
  CHECK(general_power_reverse_exponent(-8, -2, {0, 9}) == 3);
  CHECK(x_log_x_reverse({-9, -0.4}, {0, 9}).is_empty());
  CHECK(Interval(0.0279, 0.8942).contains(x_log_x_reverse({-9, -0.1}, {0, infinity})));
  on_every_target([] {
    const IntervalLanes half(0.5);
    CHECK(Interval(6.8, 15.2).contains(lanes::sin_reverse(half, IntervalLanes({3, 16})).get(3)));
    CHECK(Interval(-7.34, -1.04).contains(lanes::cos_reverse(half, IntervalLanes({-9, 1})).get(3)));
    CHECK(lanes::sin_reverse(half, IntervalLanes({3, 6})).get(3).is_empty());
  });
}

TEST_CASE("decimals are enclosed tightly under any rounding mode") {
  for (const int mode : {FE_DOWNWARD, FE_UPWARD, FE_TONEAREST}) {
    std::fesetround(mode);
    const Interval tenth(0x1.9999999999999p-4, 0x1.999999999999ap-4);
    CHECK(enclose_decimal("0.1") == tenth);
    CHECK(enclose_decimal("-.100000000000000000000000") == -tenth);
    CHECK(enclose_decimal("1.e9") == Interval(1e9));
    CHECK(enclose_decimal("+25E-2") == Interval(0.25));
    CHECK(enclose_decimal("9007199254740993") == Interval(0x1p53, 0x1p53 + 2));
    CHECK(enclose_decimal("1e99999999999999999999999") == Interval(largest_double, infinity));
    CHECK(enclose_decimal("1e-400") == Interval(0, 0x1p-1074));
    CHECK(enclose_decimal("0e999") == Interval(0));
  }
  for (const char* text : {"", ".", "-", "1e", "1e+", "e5", "1.2.3", " 1", "1 ", "0x10", "inf", "nan", "+-1", "1,5"}) {
    CHECK_FALSE(enclose_decimal(text));
  }
}

TEST_CASE("decimals are printed outward") {
  CHECK(decimal_down(0.1, 3) == "0.1");
  CHECK(decimal_up(0.1, 3) == "0.101");
  CHECK(decimal_down(-0.1, 3) == "-0.101");
  CHECK(decimal_up(999.5, 3) == "1000");
  CHECK(decimal_up(1.25e-7, 2) == "1.3e-07");
  CHECK(decimal_down(-infinity, 5) == "-inf");
  Sampler sampler;
  for (int trial = 0; trial < 2000; ++trial) {
    const double x = sampler.number();
    REQUIRE(enclose_decimal(decimal_down(x, 1 + trial % 20)).value().upper() <= x);
    REQUIRE(enclose_decimal(decimal_up(x, 1 + trial % 20)).value().lower() >= x);
  }
}

}  // namespace enclose::test
