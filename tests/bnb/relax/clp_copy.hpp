#pragma once

#include <ClpSimplex.hpp>
#include <algorithm>

#include "bnb/relax/simplex.hpp"

namespace enclose::relax {

/// Gives Clp the same columns, rows and cost.
inline void copy_to_clp(Simplex& lp, ClpSimplex& clp) {
  std::vector<double> lower, upper, values;
  std::vector<int> indices, starts{0};
  for (Index k = 0; k < lp.constraint_count(); ++k) {
    lower.push_back(std::max(lp.lower(k), -COIN_DBL_MAX));
    upper.push_back(std::min(lp.upper(k), COIN_DBL_MAX));
    if (k < lp.column_count()) continue;
    for (const auto& [column, value] : lp.row(k)) {
      indices.push_back(static_cast<int>(column));
      values.push_back(value);
    }
    starts.push_back(static_cast<int>(values.size()));
  }
  const auto columns = static_cast<int>(lp.column_count());
  const std::vector<int> empty_columns(columns + 1);
  clp.setLogLevel(0);
  clp.loadProblem(columns, 0, empty_columns.data(), nullptr, nullptr, lower.data(), upper.data(), lp.cost().data(),
                  nullptr, nullptr);
  clp.addRows(static_cast<int>(starts.size() - 1), lower.data() + columns, upper.data() + columns, starts.data(),
              indices.data(), values.data());
}

}  // namespace enclose::relax
