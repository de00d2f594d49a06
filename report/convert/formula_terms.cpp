#include <fmt/core.h>

#include <algorithm>

#include "model/expression.hpp"
#include "report/convert/convert.hpp"
#include "report/convert/terms.hpp"

namespace enclose::conversion {
namespace {

/// The shortest usual spelling of digits * 10^exponent.
std::string spelled_decimal(std::string digits, int exponent) {
  for (; digits.size() > 1 && digits.back() == '0'; ++exponent) digits.pop_back();
  const int point = static_cast<int>(digits.size()) + exponent;
  constexpr int most_zeros = 6;
  if (exponent >= 0 && exponent <= most_zeros) return fmt::format("{}{:0<{}}", digits, "", exponent);
  if (exponent < 0 && point > 0) return digits.insert(static_cast<std::size_t>(point), ".");
  if (exponent < 0 && -point < most_zeros) return fmt::format("0.{:0<{}}{}", "", -point, digits);
  if (digits.size() > 1) digits.insert(1, ".");
  return fmt::format("{}e{}", digits, point - 1);
}

/// Nothing if the decimal does not end.
std::optional<std::string> ending_decimal(const std::string& numerator, const std::string& denominator) {
  // A denominator of n digits holds 2 and 5 fewer than 4 n times.
  const int places = 4 * static_cast<int>(denominator.size());
  const Number scaled = Number(10).power(places) / decimal(denominator) * decimal(numerator);
  const std::string digits = scaled.formula();
  if (!scaled.is_rational() || digits.find('/') != std::string::npos) return std::nullopt;
  return spelled_decimal(digits, -places);
}

std::optional<Form> test_named(std::string_view name) {
  if (name == "if_positive") return Form::if_positive;
  if (name == "if_nonnegative") return Form::if_nonnegative;
  if (name == "if_zero") return Form::if_zero;
  return std::nullopt;
}

/// Whether it names an element of one argument that is undefined somewhere.
bool is_partial(std::string_view name) {
  const RoundUpward upward;
  const UnaryRules* rules = element::named(element::all_unary, name);
  return rules != nullptr && rules->regularity(Interval::entire(), {}) < Regularity::defined;
}

}  // namespace

/// Reads a Number::formula() or a Spelling::equivalent, which are short enough for recursion. Nothing means that a part
/// has no exact spelling.
class Terms::FormulaReader {
 public:
  /// `arguments` are x and y, for an equivalent.
  FormulaReader(Terms& terms, std::string_view formula, std::vector<TermId> arguments = {})
      : terms_(&terms), rest_(formula), arguments_(std::move(arguments)) {}

  std::optional<TermId> read_all() {
    const std::optional<TermId> term = read();
    return rest_.empty() ? term : std::nullopt;
  }

 private:
  std::optional<TermId> read() {
    if (accept("acos(-1,0)")) return pi();
    if (accept("asin(1,0)")) return terms_->product({terms_->number(0.5), pi()});
    if (accept("asin(-1,0)")) return terms_->product({terms_->number(-0.5), pi()});
    if (accept("-")) {
      const std::optional<TermId> x = read();
      return x ? std::optional(terms_->negation(*x)) : std::nullopt;
    }
    if (accept("(")) return read_operation();
    if (const std::string_view fraction = take("0123456789/"); !fraction.empty()) {
      return terms_->rational(std::string(fraction));
    }
    const std::string_view name = take("abcdefghijklmnopqrstuvwxyz0123456789_");
    if (accept("(")) return read_call(name);
    if (!arguments_.empty() && (name == "x" || name == "y")) return arguments_[name == "x" ? 0 : 1];
    return name == "pi" ? std::optional(pi()) : std::nullopt;
  }

  /// ASL differentiates constants too, and so fails on acos(-1).
  TermId pi() {
    if (!terms_->vocabulary_.has_only_doubles) return terms_->add({.form = Form::pi, .number_size = 1});
    return terms_->product({terms_->number(4), terms_->function("atan", {terms_->number(1)})});
  }

  bool accept(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  std::string_view take(std::string_view allowed) {
    const std::string_view run = rest_.substr(0, rest_.find_first_not_of(allowed));
    rest_.remove_prefix(run.size());
    return run;
  }

  /// "A+B)", "A*B)" or "A:B)".
  std::optional<TermId> read_operation() {
    const std::optional<TermId> a = read();
    const std::string_view symbol = take("+*:");
    const std::optional<TermId> b = a ? read() : std::nullopt;
    if (!a || !b || !accept(")")) return std::nullopt;
    if (symbol == "*") return terms_->product({*a, *b});
    if (symbol == "+") return terms_->operation(Form::sum, {*a, *b});
    return symbol == ":" ? std::optional(terms_->operation(Form::quotient, {*a, *b})) : std::nullopt;
  }

  /// "A)", "A,B)" and so on, for the test or the element `name`.
  std::optional<TermId> read_call(std::string_view name) {
    std::vector<TermId> operands;
    do {
      const std::optional<TermId> operand = read();
      if (!operand) return std::nullopt;
      operands.push_back(*operand);
    } while (accept(","));
    if (!accept(")")) return std::nullopt;
    if (const std::optional<Form> test = test_named(name); test && operands.size() == 3) {
      return terms_->choice(*test, operands[0], operands[1], operands[2]);
    }
    if (operands.size() == 1) operands.push_back(terms_->number(0));
    if (operands.size() > 2) return std::nullopt;
    try {
      const TermId term = terms_->element(name, operands[0], operands[1]);
      if (!arguments_.empty() && is_partial(name)) terms_->terms_[term].total = false;
      return term;
    } catch (const ConversionError&) {
      return std::nullopt;
    }
  }

  Terms* terms_;
  std::string_view rest_;
  std::vector<TermId> arguments_;
};

std::optional<TermId> Terms::read_equivalent(std::string_view formula, TermId x, TermId y) {
  return FormulaReader(*this, formula, {x, y}).read_all();
}

TermId Terms::number(const Number& value) {
  const std::string formula = value.formula();
  if (const auto found = numbers_.find(formula); found != numbers_.end()) return found->second;
  // Equivalents name their argument twice, so nested ones could double the text with each level.
  constexpr std::size_t largest_formula = 2000;
  std::optional<TermId> term = FormulaReader(*this, formula).read_all();
  if (!term || terms_[*term].number_size > largest_formula) {
    warnings_->add_rounded(value);
    term = literal(fmt::format("{}", std::abs(value.nearest())));
    if (value.nearest() < 0) term = negation(*term);
  }
  return numbers_[formula] = *term;
}

/// "P" or "P/Q".
std::optional<TermId> Terms::rational(const std::string& fraction) {
  const std::size_t slash = fraction.find('/');
  const std::string numerator = fraction.substr(0, slash);
  const std::string denominator = slash == std::string::npos ? "1" : fraction.substr(slash + 1);
  if (!vocabulary_.has_only_doubles) {
    if (denominator == "1") return literal(spelled_decimal(numerator, 0));
    if (const std::optional<std::string> text = ending_decimal(numerator, denominator)) return literal(*text);
    return operation(Form::quotient,
                     {literal(spelled_decimal(numerator, 0)), literal(spelled_decimal(denominator, 0))});
  }
  const Number above = decimal(numerator);
  const Number below = decimal(denominator);
  if (const Number value = above / below; value.range().is_point()) return literal(fmt::format("{}", value.nearest()));
  // A reader that computes in doubles must not overflow.
  if (!above.range().is_bounded() || !below.range().is_bounded()) return std::nullopt;
  const TermId dividend = whole_from_doubles(numerator);
  return denominator == "1" ? dividend : operation(Form::quotient, {dividend, whole_from_doubles(denominator)});
}

TermId Terms::whole_from_doubles(std::string digits) {
  if (const Number value = decimal(digits); value.range().is_point()) return number(value);
  const std::size_t zeros = digits.size() - 1 - digits.find_last_not_of('0');
  // Every integer of 15 digits is a double.
  const std::size_t cut = std::max<std::size_t>(zeros, 15);
  const Number low = decimal(digits.substr(digits.size() - cut));
  digits.erase(digits.size() - cut);
  const TermId scale = operation(Form::power, {number(10), number(static_cast<int>(cut))});
  const TermId high = digits == "1" ? scale : product({whole_from_doubles(digits), scale});
  return low.is(0) ? high : operation(Form::sum, {high, number(low)});
}

}  // namespace enclose::conversion
