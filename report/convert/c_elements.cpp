#include "report/convert/c_elements.hpp"

#include <array>

#include "report/convert/convert.hpp"

namespace enclose::conversion {
namespace {

constexpr CFormulas c_square{"{0} * {0}", "2 * {0}"};
constexpr CFormulas c_root{"sqrt({0})", "0.5 / {2}"};

struct SupportFunction {
  std::string_view call;
  std::string_view definition;
};

// Each calls only earlier ones.
constexpr auto support_functions = std::to_array<SupportFunction>({
    {"take(", R"(static double take(double *adjoint) {
  const double value = *adjoint;
  *adjoint = 0;
  return value;
})"},
    {"ratio(", "static double ratio(double a, double b) { return b == 0 ? NAN : a / b; }"},
    {"logarithm(", "static double logarithm(double x) { return x > 0 ? log(x) : NAN; }"},
    {"area_tangent(", "static double area_tangent(double x) { return fabs(x) < 1 ? atanh(x) : NAN; }"},
    {"angle(", "static double angle(double y, double x) { return y == 0 && x == 0 ? NAN : atan2(y == 0 ? 0 : y, x); }"},
    {"raised(", R"(static double raised(double x, double p) {
  return isnan(x) || isnan(p) || (x == 0 && p < 0) ? NAN : pow(x, p);
})"},
    {"by_sign(", R"(static double by_sign(double x, double below, double at_zero, double above) {
  return x < 0 ? below : x > 0 ? above : x == 0 ? at_zero : NAN;
})"},
    {"by_order(", R"(static double by_order(double a, double b, double at_most, double above) {
  return a <= b ? at_most : a > b ? above : NAN;
})"},
    {"sinc_slope(", R"(static double sinc_slope(double x) {
  const double y = x * x;
  if (y < 0.01) return -x / 3 * (1 - y / 10 * (1 - y / 28 * (1 - y / 54 * (1 - y / 88))));
  return (cos(x) - sin(x) / x) / x;
})"},
    {"atanh_rest(", R"(/* The sum of x^(2k) / (2k + n) for n = 1 or 3, or its derivative. */
static double atanh_rest(double x, int n, int derivative) {
  double sum = 0;
  if (fabs(x) < 0.5) {
    for (int k = 32; k >= derivative; --k) sum = sum * x * x + (derivative ? 2.0 * k : 1.0) / (2 * k + n);
    return derivative ? sum * x : sum;
  }
  sum = (area_tangent(x) - (n == 3 ? x : 0)) / pow(x, n);
  return derivative ? (1 / ((1 - x) * (1 + x)) - n * sum) / x : sum;
})"},
});

}  // namespace

const CFormulas& c_element(const Node& node) {
  if (node.unary == &element::integer_power && node.number.is(2)) return c_square;
  if (node.unary == &element::real_power && node.number.is(0.5)) return c_root;
  const CFormulas& formulas = node.op == Op::unary ? node.unary->spelling.c : node.binary->spelling.c;
  if (!formulas.value.empty()) return formulas;
  const std::string_view name = node.op == Op::unary ? node.unary->name : node.binary->name;
  throw ConversionError("the function " + std::string(name) + " cannot be written in C");
}

std::string c_support(std::string_view code) {
  std::string text;
  for (auto function = support_functions.rbegin(); function != support_functions.rend(); ++function) {
    const std::string call = ' ' + std::string(function->call);
    const std::string nested = '(' + std::string(function->call);
    const auto calls = [&](std::string_view part) {
      return part.find(call) != std::string_view::npos || part.find(nested) != std::string_view::npos;
    };
    if (calls(code) || calls(text)) text.insert(0, std::string(function->definition) + "\n\n");
  }
  return text;
}

}  // namespace enclose::conversion
