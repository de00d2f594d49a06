#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "model/number.hpp"
#include "parser/findings.hpp"

// The pieces of text that all languages share. Nothing here depends on the locale.

namespace enclose::parser {

[[nodiscard]] inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
[[nodiscard]] inline bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
/// Not the line feed.
[[nodiscard]] inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

[[nodiscard]] std::string lower_case(std::string_view text);
[[nodiscard]] bool equal_ignoring_case(std::string_view a, std::string_view b);
/// Without blanks at either end; still a part of `text`.
[[nodiscard]] std::string_view trimmed(std::string_view text);
/// In quotes, and shortened if it is long.
[[nodiscard]] std::string in_quotes(std::string_view text);
/// "1 row", "2 rows".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// The length of the run of letters, digits and underscores at the start of `text`.
[[nodiscard]] std::size_t name_length(std::string_view text);
/// The first offset from `at` on that holds no digit.
[[nodiscard]] std::size_t skip_digits(std::string_view text, std::size_t at);

/// Fortran also writes 1.5d-3.
inline constexpr std::string_view fortran_exponent_marks = "eEdD";

/// The length of the unsigned decimal, such as "1.e9" or ".5", at the start of `text`; 0 if there is none.
[[nodiscard]] std::size_t decimal_length(std::string_view text, std::string_view exponent_marks = "eE");
/// Requires: decimal_length(text, fortran_exponent_marks) is all of it.
[[nodiscard]] Number decimal_value(std::string_view text);
/// Half a unit of a decimal's last place: for "-1.25e3", that is 0.005e3.
[[nodiscard]] Number half_of_last_place(std::string_view text);

/// The mistake of a character that the language does not have, with its ASCII spelling where there is one.
[[nodiscard]] Mistake stray_character(std::string_view text, std::size_t offset);

/// "did you mean 'x'?" for the known name that `name` is a likely slip for; empty if there is none.
[[nodiscard]] std::string suggestion(std::string_view name, const std::vector<std::string_view>& known);

}  // namespace enclose::parser
