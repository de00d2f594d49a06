#pragma once

#include <random>
#include <vector>

#include "model/model.hpp"

namespace enclose::test {

/// A formula in the leaves with up to `depth` levels of arithmetic, elements and conditionals; it may be undefined.
inline Expression random_formula(std::mt19937& random, const std::vector<Expression>& leaves, int depth) {
  if (depth == 0) return leaves[random() % leaves.size()];
  using Unary = Expression (*)(const Expression&);
  static const std::vector<Unary> unary = {sqrt, square, exp, log, sin, cos, tan, atan, tanh, abs, floor, asin, sinh};
  const Expression a = random_formula(random, leaves, depth - 1);
  const Expression b = random_formula(random, leaves, static_cast<int>(random() % depth));
  switch (random() % 14) {
    case 0:
      return a - b;
    case 1:
      return decimal("0.3") * a - decimal("1.7") * b + 1;
    case 2:
      return 2 * a + b;
    case 3:
      return a * b;
    case 4:
      return a / (b + decimal("0.1"));
    case 5:
      return pow(a, static_cast<int>(random() % 9) - 3) + b;
    case 6:
      return pow(a, random() % 2 == 0 ? b : decimal("1.3"));
    case 7:
      return random() % 2 == 0 ? min(a, b) : max(a, b);
    case 8:
      return if_then_else(is_less(0, b), a * log(b), random_formula(random, leaves, depth - 1));
    case 9:
      return random() % 2 == 0 ? a * log(a) : a * (a + 3);
    default:
      return unary[random() % unary.size()](a);
  }
}

}  // namespace enclose::test
