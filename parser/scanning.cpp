#include "parser/scanning.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>

#include "model/build_monitor.hpp"
#include "model/expression.hpp"
#include "parser/encoding.hpp"

namespace enclose::parser {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Whether one character was added, dropped, changed, or swapped with its neighbour.
bool one_slip_apart(std::string_view a, std::string_view b) {
  while (!a.empty() && !b.empty() && a.front() == b.front()) a.remove_prefix(1), b.remove_prefix(1);
  while (!a.empty() && !b.empty() && a.back() == b.back()) a.remove_suffix(1), b.remove_suffix(1);
  return (a.size() <= 1 && b.size() <= 1) || (a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0]);
}

std::string_view ascii_spelling(char32_t code) {
  switch (code) {
    case 0xB7:
    case 0xD7:
    case 0x2217:
    case 0x2219:
    case 0x22C5:
      return "*";
    case 0xF7:
    case 0x2215:
      return "/";
    case 0xB2:
      return "^2";
    case 0xB3:
      return "^3";
    case 0x3C0:
      return "pi";
    case 0x2014:
      return "-";
    case 0x221A:
      return "sqrt(...)";
    case 0x2264:
      return "<=";
    case 0x2265:
      return ">=";
    default:
      return {};
  }
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower);
  return result;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) { return std::ranges::equal(a, b, {}, lower, lower); }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 70;
  const std::size_t end = offset_of_character(text, longest);
  return '\'' + std::string(text.substr(0, end)) + (end < text.size() ? "...'" : "'");
}

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

std::size_t name_length(std::string_view text) {
  BuildMonitor::step();
  return static_cast<std::size_t>(std::ranges::find_if_not(text, is_name_character) - text.begin());
}

std::size_t skip_digits(std::string_view text, std::size_t at) {
  while (at < text.size() && is_digit(text[at])) ++at;
  return at;
}

std::size_t decimal_length(std::string_view text, std::string_view exponent_marks) {
  // Every lexer tries this or name_length on each token.
  BuildMonitor::step();
  std::size_t end = skip_digits(text, 0);
  if (end < text.size() && text[end] == '.') end = skip_digits(text, end + 1);
  if (end == 0 || (end == 1 && text[0] == '.')) return 0;
  if (end + 1 >= text.size() || exponent_marks.find(text[end]) == std::string_view::npos) return end;
  const std::size_t exponent = end + (text[end + 1] == '+' || text[end + 1] == '-' ? 2 : 1);
  const std::size_t after = skip_digits(text, exponent);
  return after > exponent ? after : end;
}

Number decimal_value(std::string_view text) {
  int whole = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), whole);
  if (problem == std::errc() && end == text.data() + text.size()) return whole;
  const std::size_t mark = text.find_first_of("dD");
  return mark == std::string_view::npos ? decimal(text) : decimal(std::string(text).replace(mark, 1, "e"));
}

Number half_of_last_place(std::string_view text) {
  const std::string_view digits = text.substr(0, text.find_first_of(fortran_exponent_marks));
  const std::size_t point = digits.find('.');
  const std::size_t places = point == std::string_view::npos ? 0 : digits.size() - point - 1;
  return decimal_value("0." + std::string(places, '0') + '5' + std::string(text.substr(digits.size())));
}

Mistake stray_character(std::string_view text, std::size_t offset) {
  const Character stray = first_character(text.substr(offset));
  std::array<char, 16> code{};
  std::snprintf(code.data(), code.size(), "U+%04X", static_cast<unsigned>(stray.code));
  if (stray.code < ' ' || (stray.code >= 0x7F && stray.code < 0xA0)) {
    return {offset, std::string("unexpected control character ") + code.data(), "save the file as plain text"};
  }
  const std::string message = "unexpected character " + in_quotes(text.substr(offset, stray.length));
  if (stray.code < 0x80) return {offset, message, "remove it"};
  const std::string_view spelling = ascii_spelling(stray.code);
  return {
      offset, message + " (" + code.data() + ')',
      spelling.empty() ? "outside comments, use only ASCII letters, digits and signs" : "write " + in_quotes(spelling)};
}

std::string suggestion(std::string_view name, const std::vector<std::string_view>& known) {
  BuildMonitor::long_step();
  auto found = std::ranges::find_if(known, [&](std::string_view other) { return equal_ignoring_case(name, other); });
  if (found != known.end()) return "did you mean " + in_quotes(*found) + "? Names are case-sensitive";
  // Any two very short names are one slip apart.
  if (name.size() < 3) return {};
  found = std::ranges::find_if(known, [&](std::string_view other) { return one_slip_apart(name, other); });
  return found == known.end() ? std::string() : "did you mean " + in_quotes(*found) + '?';
}

}  // namespace enclose::parser
