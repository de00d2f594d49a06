#pragma once

#include "bnb/result.hpp"

namespace enclose::roots {

/// Merges solutions that may differ only in the values of the model's unknown constants, which a result does not show.
/// A merged box is at best `exists`. Requires a live RoundUpward.
void merge_over_constants(const Model& model, std::vector<Solution>& solutions);

}  // namespace enclose::roots
