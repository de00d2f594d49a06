#include "cli/option_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "parser/scanning.hpp"

namespace enclose::cli {
namespace {

using parser::trimmed;

[[noreturn]] void reject(std::string_view expected, std::string_view text) {
  throw std::invalid_argument(fmt::format("expected {}, but got '{}'", expected, text));
}

std::optional<Number> finite_decimal(std::string_view text) {
  std::optional<Number> number = Number::from_decimal(trimmed(text));
  return number && number->range().is_bounded() ? number : std::nullopt;
}

/// Splits NAME=REST at the last equals sign, since only the name can hold another.
std::pair<std::string, std::string_view> split_assignment(std::string_view text, std::string_view form) {
  const std::size_t sign = text.rfind('=');
  const std::string_view name = trimmed(text.substr(0, sign));
  if (sign == std::string_view::npos || name.empty()) reject(form, text);
  return {std::string(name), text.substr(sign + 1)};
}

std::optional<Number> read_end(std::string_view text, bool upper) {
  text = trimmed(text);
  if (text.empty() || (upper ? text == "inf" || text == "+inf" : text == "-inf")) return std::nullopt;
  std::optional<Number> number = Number::from_decimal(text);
  if (!number) reject(upper ? "a decimal or inf as the upper end" : "a decimal or -inf as the lower end", text);
  return number;
}

void respell(std::string& name, const Model& model) {
  const auto known = [&](const std::string& candidate) {
    return std::ranges::find(model.variables, candidate, &Variable::name) != model.variables.end();
  };
  if (known(name)) return;
  constexpr std::string_view brackets = "()[]";
  std::string other = name;
  for (char& c : other) {
    if (const std::size_t i = brackets.find(c); i != std::string_view::npos) c = brackets[(i + 2) % 4];
  }
  if (known(other)) name = std::move(other);
}

}  // namespace

double read_nonnegative(std::string_view text) {
  const std::optional<Number> number = finite_decimal(text);
  if (!number || number->range().lower() < 0) reject("a finite number that is not negative", text);
  return number->nearest();
}

double read_positive(std::string_view text) {
  const std::optional<Number> number = finite_decimal(text);
  if (!number || !number->certainly_positive()) reject("a finite number above 0", text);
  return number->nearest();
}

std::uint64_t read_count(std::string_view text, std::uint64_t most) {
  const std::optional<Number> number = finite_decimal(text);
  if (!number || !number->certainly_integer() || number->nearest() < 0 ||
      number->nearest() > static_cast<double>(most)) {
    reject(fmt::format("a whole number from 0 to {}", most), text);
  }
  return static_cast<std::uint64_t>(number->nearest());
}

ExtraBound read_bound(std::string_view text) {
  constexpr std::string_view form = "NAME=LO:HI, such as x=0:1.5";
  auto [name, ends] = split_assignment(text, form);
  const std::size_t colon = ends.find(':');
  if (colon == std::string_view::npos) reject(form, text);
  Limits limits(read_end(ends.substr(0, colon), false), read_end(ends.substr(colon + 1), true));
  if (limits.outer().is_empty()) reject("a lower end that is not above the upper end", text);
  return {std::move(name), std::move(limits)};
}

std::vector<std::pair<std::string, Number>> read_point(std::string_view text) {
  constexpr std::string_view form = "NAME=VALUE;NAME=VALUE;...";
  std::vector<std::pair<std::string, Number>> point;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view item = rest.substr(0, rest.find(';'));
    rest.remove_prefix(std::min(item.size() + 1, rest.size()));
    if (trimmed(item).empty()) continue;
    auto [name, value] = split_assignment(item, form);
    const std::optional<Number> number = finite_decimal(value);
    if (!number) reject("a finite decimal as the value of " + name, value);
    point.emplace_back(std::move(name), *number);
  }
  if (point.empty()) reject(form, text);
  return point;
}

LocalMethod read_local_method(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, LocalMethod>, 8> methods{{
      {"auto", LocalMethod::automatic},
      {"fast-newton", LocalMethod::fast_newton},
      {"safe-newton", LocalMethod::safe_newton},
      {"safe-broyden", LocalMethod::safe_broyden},
      {"constrained-newton", LocalMethod::constrained_newton},
      {"grg", LocalMethod::grg},
      {"augmented-lagrangian", LocalMethod::augmented_lagrangian},
      {"levenberg-marquardt", LocalMethod::levenberg_marquardt},
  }};
  std::string names;
  for (const auto& [name, method] : methods) {
    if (name == text) return method;
    names.append(names.empty() ? "one of " : ", ").append(name);
  }
  reject(names, text);
}

void match_spelling(Options& options, const Model& model) {
  for (ExtraBound& bound : options.bounds) respell(bound.name, model);
  for (auto& assignment : options.debug_solution) respell(assignment.first, model);
}

}  // namespace enclose::cli
