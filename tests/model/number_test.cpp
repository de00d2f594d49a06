#include "model/number.hpp"

#include <catch2/catch.hpp>
#include <cfenv>

#include "model/expression.hpp"
#include "model/limits.hpp"

namespace enclose {
namespace {

Number root_of(int n) { return sqrt(Expression(n)).constant().value(); }

TEST_CASE("a decimal is the real number that it spells") {
  CHECK(decimal("0.1").formula() == "1/10");
  CHECK(decimal("-.25e+1").is(-2.5));
  CHECK(decimal("+012.50E-3").formula() == "1/80");
  CHECK(decimal("0.1").nearest() == 0.1);
  CHECK(decimal("0.1").range() == Interval(std::nextafter(0.1, 0.0), 0.1));
  CHECK_FALSE(certainly_equal(decimal("0.1"), 0.1));
  CHECK(certainly_equal(decimal("0.1") + decimal("0.2"), decimal("0.3")));
  CHECK((decimal("0.3") / decimal("0.1")).to_int() == 3);
  CHECK(decimal("0.1").power(-3).is(1000));
}

TEST_CASE("what is no finite number is refused") {
  for (const char* text : {"", ".", "e5", "1e", "1e+", "1.2.3", "0x10", "nan", "inf", " 1", "--1"}) {
    CAPTURE(text);
    CHECK_FALSE(Number::from_decimal(text));
  }
  CHECK_THROWS_AS(decimal("one"), std::invalid_argument);
  CHECK_THROWS_AS(Number(infinity), std::invalid_argument);
  CHECK_THROWS_AS(Number(1) / Number(0), std::invalid_argument);
}

TEST_CASE("decimals within one rounding error keep their order") {
  const Number low = decimal("0.10000000000000000000001");
  const Number high = decimal("0.10000000000000000000002");
  REQUIRE(low.range() == high.range());
  CHECK_FALSE(certainly_equal(low, high));
  CHECK(certainly_at_most(low, high));
  CHECK_FALSE(certainly_at_most(high, low));
  CHECK(certainly_equal(high - low, decimal("1e-23")));
}

TEST_CASE("numbers beyond the range of doubles stay enclosed") {
  CHECK(decimal("1e400").range() == Interval(largest_double, infinity));
  CHECK(decimal("1e-400").range() == Interval(0, std::numeric_limits<double>::denorm_min()));
  CHECK((decimal("1e400") * decimal("1e-400")).is(1));
  CHECK((decimal("1e400") * 0).is(0));
  CHECK(decimal("0e99999999999999999999").is(0));
  CHECK(decimal("-1e99999999999999999999").range() == Interval(-infinity, -largest_double));
  CHECK_FALSE(certainly_equal(decimal("1e5000"), decimal("1e6000")));
  CHECK_FALSE(certainly_at_most(decimal("1e6000"), decimal("1e5000")));
  CHECK((decimal("1e5000") - decimal("1e6000")).range().lower() == -infinity);
  CHECK(decimal("1.1").power(1 << 30).range().upper() == infinity);
  CHECK(std::isfinite(decimal("1e400").nearest()));
}

TEST_CASE("irrational numbers are equal only if their formulas are") {
  CHECK(certainly_equal(Number::pi(), Number::pi()));
  CHECK((Number::pi() - Number::pi()).is(0));
  CHECK((root_of(2) / root_of(2)).is(1));
  CHECK(certainly_equal(-(-root_of(2)), root_of(2)));
  CHECK(root_of(9).is(3));
  CHECK_FALSE(root_of(2).is_rational());

  const Number near_pi = decimal("3.14159265358979323846");
  REQUIRE(near_pi.range() == Number::pi().range());
  CHECK_FALSE(certainly_equal(near_pi, Number::pi()));
  CHECK_FALSE((near_pi - Number::pi()).is(0));

  const Number unknown = Number::from_formula({1, 2}, "");
  const Number other = Number::from_formula({1, 2}, "");
  CHECK(certainly_equal(unknown, Number(unknown)));
  CHECK((unknown - other).range() == Interval(-1, 1));
}

TEST_CASE("numbers do not depend on the rounding mode, and keep it") {
  const int mode = GENERATE(FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO);
  const auto compute = [] { return decimal("0.7") / 3 + root_of(3) * decimal("1e-5"); };
  const Number expected = compute();
  const RoundNearest restore;
  std::fesetround(mode);
  const Number found = compute();
  CHECK(std::fegetround() == mode);
  CHECK(certainly_equal(found, expected));
  CHECK(found.nearest() == expected.nearest());
}

TEST_CASE("limits lie between their inner and their outer interval") {
  const Limits limits(decimal("0.1"), decimal("0.3"));
  CHECK(limits.outer() == Interval(std::nextafter(0.1, 0.0), std::nextafter(0.3, 1.0)));
  CHECK(limits.inner() == Interval(0.1, 0.3));
  CHECK(Limits().inner() == Interval::entire());
  CHECK(Limits::at_most(2).outer() == Interval(-infinity, 2));
  CHECK(Limits::at_least(decimal("1e400")).inner().is_empty());
  CHECK_FALSE(Limits::at_least(decimal("1e400")).outer().is_empty());

  const Limits tenth = Limits::exactly(decimal("0.1"));
  CHECK(tenth.is_equality());
  CHECK(tenth.inner().is_empty());
  CHECK(Limits::exactly(2).inner() == Interval(2));

  const Limits open(0, 1, true);
  CHECK(open.outer() == Interval(0, 1));
  CHECK(open.inner() == Interval(std::numeric_limits<double>::denorm_min(), std::nextafter(1.0, 0.0)));
}

TEST_CASE("limits that allow nothing are empty") {
  CHECK(Limits(2, 1).outer().is_empty());
  CHECK(Limits(1, 1, true).outer().is_empty());
  CHECK_FALSE(Limits(1, 1, true).is_equality());
  CHECK(Limits(decimal("0.10000000000000000000002"), decimal("0.10000000000000000000001")).outer().is_empty());
}

TEST_CASE("limits are solved and intersected exactly") {
  const Limits solved = Limits(1, 2, true).solved(decimal("-0.1"), 1);
  CHECK(solved.outer() == Interval(-10, 0));
  CHECK(solved.is_strict());
  CHECK(Limits::at_least(3).solved(-1, 0).outer() == Interval(-infinity, -3));
  CHECK(Limits::exactly(1).solved(root_of(2), Number::pi()).is_equality());

  CHECK(Limits(0, 5).intersected(Limits::at_least(2)).value().outer() == Interval(2, 5));
  CHECK(Limits(0, 1).intersected(Limits(2, 3)).value().outer().is_empty());
  CHECK(Limits::at_most(decimal("0.1")).intersected(Limits::at_least(decimal("0.1"))).value().is_equality());
  CHECK_FALSE(Limits::at_most(Number::pi()).intersected(Limits::at_most(decimal("3.14159265358979323846"))));
}

}  // namespace
}  // namespace enclose
