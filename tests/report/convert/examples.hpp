#pragma once

#include <random>
#include <vector>

#include "cli/bench/known_answer.hpp"
#include "cli/bench/library.hpp"
#include "model/table.hpp"
#include "parser/read_model.hpp"
#include "report/convert/convert.hpp"
#include "tests/support/random_model.hpp"
#include "tests/support/shared_files.hpp"

namespace enclose::test {

/// Every element but erf, which has no equivalent, and each way to keep or lose a domain.
inline std::vector<Expression> notable_formulas(const Expression& x, const Expression& y) {
  Graph& graph = *x.graph();
  const Expression shared = log(x * y + x) * (y + 3) + y;
  std::vector<Expression> formulas = {
      0 * log(x) + y,
      1 / (1 / x),
      x / x,  // NOLINT(misc-redundant-expression): it is undefined at 0
      exp(-1 / square(x)),
      pow(-2, x),
      pow(pow(x, 3), decimal("-0.3")),
      -square(x) / (y * -x),
      x - (y - x * (y + 1)) / 3,
      atan2(y, x),
      min(min(x, y), 1),
      max(abs(x), abs(y)),
      x * log(x),
      x * y * (x + y) * sin(x),
      (x + 1) * (y - decimal("0.1")),
      2 * square(1 - x) + square(y + 2) + 3 * square(x) - x + y * x,
      pow(x, 5) - 2 * pow(x, 2) + x - 1,
      is_less(x, y) + 2 * is_at_most(x, y) + 4 * is_equal(x, y),
      if_then_else(logical_or(is_less(x, 0), is_equal(y, 0)), x, x / y),
      if_then_else(is_less(0, x), x * log(x), 0),
      if_then_else(is_less(0, x), x + y, y),
      if_then_else(is_less(0, x * y + x), shared * sin(shared), y),
      log(Expression(-1)) + x,
      Number::pi() * x + sqrt(Expression(2)) * y - cbrt(Expression(-3)) / (1 + exp(Expression(1))),
      sqrt(x),
      log10(x),
      exp2(x),
      frac(x),
      interpolate(Interpolation::spline, {{-1, 2}, {0, 1}, {decimal("0.7"), 3}, {2, 0}}, x),
      interpolate(Interpolation::steps, {{-1, 2}, {0, 1}, {2, 0}}, x),
  };
  for (const UnaryRules* rules : element::all_unary) {
    if (rules == &element::erf) continue;
    Number parameter = 0;
    if (rules == &element::integer_power || rules == &element::quadratic) parameter = -3;
    if (rules == &element::real_power) parameter = 1.5;
    formulas.emplace_back(x.graph(), graph.unary(*rules, x.node_in(graph), parameter));
  }
  for (const BinaryRules* rules : element::all_binary) {
    formulas.emplace_back(x.graph(), graph.binary(*rules, x.node_in(graph), y.node_in(graph)));
  }
  std::mt19937 random(7);
  for (int k = 0; k < 40; ++k) formulas.push_back(random_formula(random, {x, y}, 3));
  return formulas;
}

/// Written as a tree, it would have 2^levels leaves.
inline Expression deeply_shared(Expression x, int levels) {
  for (int k = 0; k < levels; ++k) x = sin(x) * cos(x) + decimal("0.1");
  return x;
}

struct LibraryCase {
  std::string name;
  Model model;
};

/// The files of problems/ that state a known answer. The others are parts of them.
inline std::vector<LibraryCase> library_cases() {
  std::vector<LibraryCase> cases;
  for (const cli::bench::ModelFile& file : cli::bench::list_models(source_path("problems"))) {
    const parser::Source source(parser::read_bytes(file.path), file.name);
    if (const auto known = cli::bench::read_known_answer(source, {})) {
      cases.push_back({file.name, read_model_file(file.path, known->settings.reading)});
    }
  }
  return cases;
}

/// Reads a conversion as a user would, with its names.
Model read_back(const Conversion& conversion, Target target);

}  // namespace enclose::test
