#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
#include "report/convert/warnings.hpp"

namespace enclose::conversion {

/// The same model on a graph of its own, with every value and domain kept. Sums and products that were built piece by
/// piece are whole, and a call that has a formula is replaced by it. A fit is its sum of squares.
[[nodiscard]] Model flattened(const Model& model);

/// For a language that must have a variable, cannot just evaluate, and may refuse crossed bounds.
void make_solvable(Model& model, Warnings& warnings);

/// What a language has words for, beside variables, constraints and an objective.
struct Abilities {
  bool guesses = false;
  bool helpers = false;
  bool local_goal = false;
  bool strict_limits = false;
};

void warn_of_losses(const Model& model, const Abilities& abilities, Warnings& warnings);

/// The title and the caveats, on lines that start with "//".
[[nodiscard]] std::string heading_comment(const Model& model);

}  // namespace enclose::conversion
