#pragma once

#include "model/model.hpp"
#include "parser/polymath/program.hpp"

namespace enclose::parser::polymath {

/// The directive that chooses an NLE program's method, and its value that allows sign limits.
inline constexpr std::string_view method_directive = "nle_solution_method_index";
inline constexpr std::string_view constrained_method = "3";

/// NLE0, NLE1 and NLES: values, one root, or a system.
void read_equations(const Program& program, Model& model, Findings& findings);

/// NLP: `min:` and `fit:`.
void read_optimization(const Program& program, Model& model, Findings& findings);

}  // namespace enclose::parser::polymath
