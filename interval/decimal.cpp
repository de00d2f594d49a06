#include "interval/decimal.hpp"

#include <fmt/core.h>

#include <charconv>

#include "interval/correctly_rounded.hpp"

namespace enclose {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& text, char wanted) {
  if (!text.starts_with(wanted)) return false;
  text.remove_prefix(1);
  return true;
}

/// Whether the sign, if there is one, is a minus.
bool take_sign(std::string_view& text) { return !take(text, '+') && take(text, '-'); }

/// Encloses the integer `digits` times 10^exponent.
Interval enclose_scaled(const std::string& digits, long long exponent) {
  constexpr long long exact_powers_of_ten = 22;
  if (digits.size() <= 15 && std::abs(exponent) <= exact_powers_of_ten) {
    const RoundUpward upward;
    long long integer = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), integer);
    double scale = 1;
    for (long long i = 0; i < std::abs(exponent); ++i) scale *= 10;
    const Interval exact = static_cast<double>(integer);
    return exponent < 0 ? exact / scale : exact * scale;
  }
  const RoundNearest nearest;
  detail::BigFloat value;
  // Without a decimal point the text means the same in every locale.
  const std::string text = fmt::format("{}e{}", digits, exponent);
  return value.enclose_result(mpfr_strtofr(value.get(), text.c_str(), nullptr, 10, MPFR_RNDD));
}

/// Writes 0.digits times 10^point in the style of printf's %g.
std::string place_point(std::string digits, long point, int precision) {
  digits.erase(digits.find_last_not_of('0') + 1);
  const auto count = static_cast<long>(digits.size());
  if (point < -3 || point > std::max(precision, 6)) {
    if (count > 1) digits.insert(1, ".");
    return fmt::format("{}e{:+03}", digits, point - 1);
  }
  if (point <= 0) return "0." + std::string(-point, '0') + digits;
  return point >= count ? digits + std::string(point - count, '0') : digits.insert(point, ".");
}

std::string rounded_decimal(double x, int precision, bool up) {
  const RoundNearest nearest;
  if (std::isnan(x)) return "nan";
  if (std::isinf(x)) return x > 0 ? "inf" : "-inf";
  if (x == 0) return "0";
  precision = std::max(precision, 1);
  detail::BigFloat size(std::abs(x));
  std::string digits(static_cast<std::size_t>(precision) + 8, '\0');
  mpfr_exp_t point = 0;
  mpfr_get_str(digits.data(), &point, 10, precision, size.get(), up == (x > 0) ? MPFR_RNDU : MPFR_RNDD);
  digits.resize(precision);
  return (x < 0 ? "-" : "") + place_point(digits, point, precision);
}

}  // namespace

std::optional<Interval> enclose_decimal(std::string_view text) {
  const bool negative = take_sign(text);
  std::string digits(take_digits(text));
  const std::string_view fraction = take(text, '.') ? take_digits(text) : std::string_view();
  digits += fraction;
  if (digits.empty()) return std::nullopt;
  long long exponent = 0;
  if (take(text, 'e') || take(text, 'E')) {
    const bool shrinks = take_sign(text);
    const std::string_view power = take_digits(text);
    if (power.empty()) return std::nullopt;
    // Beyond this cap every number overflows or underflows, whatever its digits.
    const long long cap = static_cast<long long>(digits.size()) + 1000;
    for (const char digit : power) exponent = std::min(exponent * 10 + (digit - '0'), cap);
    if (shrinks) exponent = -exponent;
  }
  if (!text.empty()) return std::nullopt;
  const Interval size = enclose_scaled(digits, exponent - static_cast<long long>(fraction.size()));
  return negative ? -size : size;
}

std::string decimal_down(double x, int digits) { return rounded_decimal(x, digits, false); }
std::string decimal_up(double x, int digits) { return rounded_decimal(x, digits, true); }

}  // namespace enclose
