#pragma once

#include <span>

#include "bnb/result.hpp"

namespace enclose {

/// The statistics of the model's fit at the middle of `parameters`, which has one side for each variable.
/// Hidden and fixed variables do not count as parameters; the hidden ones are left out of the lists.
[[nodiscard]] FitStatistics fit_statistics(const Model& model, std::span<const Interval> parameters);

}  // namespace enclose
