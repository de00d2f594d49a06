#pragma once

#include "model/model.hpp"

namespace enclose {

/// A minimization in fewer variables and constraints whose minimum is that of the simplified `model`, negated if that
/// maximizes. Its helpers are the variables of `model`, in order: they map each of its feasible points to one of
/// `model` with the same objective, and its minimizers onto those of `model`.
///
/// Constraints on one variable become bounds, those that the bounds imply are dropped, and fixed variables, defined
/// variables and an objective variable are substituted.
[[nodiscard]] Model reduce(const Model& model);

}  // namespace enclose
