#include "report/digits.hpp"

#include <fmt/core.h>

#include "interval/decimal.hpp"

namespace enclose {
namespace {

constexpr int all_digits = 17;

int decimal_exponent(double x) { return static_cast<int>(std::floor(std::log10(std::abs(x)))); }

/// The significant digits of `end` down to the second digit of the width, so that both ends stop at one place.
int digits_of_end(double end, Interval x) {
  constexpr int digits_beside_infinity = 8;
  if (!x.is_bounded() || end == 0) return digits_beside_infinity;
  if (x.is_point()) return all_digits;
  const double width = std::min(x.upper() - x.lower(), largest_double);
  return std::clamp(decimal_exponent(end) - decimal_exponent(width) + 2, 2, all_digits);
}

Interval value_of(const std::string& decimal) { return enclose_decimal(decimal).value_or(Interval::entire()); }

}  // namespace

std::string outer_range(Interval x) {
  return fmt::format("[{}, {}]", decimal_down(x.lower(), digits_of_end(x.lower(), x)),
                     decimal_up(x.upper(), digits_of_end(x.upper(), x)));
}

std::string inner_range(Interval x) {
  if (x.is_point() || x.is_empty()) return enclosure(x, all_digits);
  const auto digits = [&](double end) { return std::min(digits_of_end(end, x) + 1, all_digits); };
  return fmt::format("in [{}, {}]", decimal_up(x.lower(), digits(x.lower())),
                     decimal_down(x.upper(), digits(x.upper())));
}

std::string central_value(Interval x, int most_digits) {
  if (x.contains(0.0)) return "0";
  const RoundNearest nearest;
  const double middle = x.midpoint();
  int digits = 1;
  while (digits < most_digits && !overlap(value_of(fmt::format("{:.{}g}", middle, digits)), x)) ++digits;
  // Round numbers of everyday size read better as 1200 than as 1.2e+03.
  const int exponent = decimal_exponent(middle);
  const std::string text = fmt::format("{:.{}g}", middle, digits);
  const bool spell_out = exponent >= 0 && exponent < 9 && text.find('e') != std::string::npos;
  return spell_out ? fmt::format("{:.0f}", value_of(text).lower()) : text;
}

bool is_narrow(Interval x) {
  const RoundUpward upward;
  return x.is_bounded() && (x.width() <= 1e-3 * x.mignitude() || (x.contains(0.0) && x.width() <= 1e-4));
}

std::string enclosure(Interval x, int most_digits) {
  if (x.is_empty()) return "is undefined";
  if (!is_narrow(x)) return "in " + outer_range(x);
  const std::string centre = central_value(x, most_digits);
  const RoundUpward upward;
  const double radius = (x - value_of(centre)).magnitude();
  if (radius == infinity) return "in " + outer_range(x);
  return radius == 0 ? "= " + centre : fmt::format("= {} +/- {}", centre, decimal_up(radius, 1));
}

}  // namespace enclose
