#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/model.hpp"

namespace enclose {

/// The residuals of a fit, computed in 128 bits from the exact data and then rounded, for where doubles would cancel.
/// Nothing if the model uses a conditional or a function that is rare in fits. It proves nothing.
[[nodiscard]] std::optional<std::vector<double>> precise_residuals(const Model& model,
                                                                   std::span<const double> parameters);

}  // namespace enclose
