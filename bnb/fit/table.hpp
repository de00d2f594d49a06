#pragma once

#include <optional>
#include <vector>

#include "model/model.hpp"

namespace enclose::fit {

/// An objective as `offset` + the sum over the rows of residual^2.
struct Table {
  Graph graph;
  NodeId residual = 0;                       ///< in terms of variables and columns
  std::vector<std::vector<Number>> columns;  ///< each has one entry for each row
  std::size_t rows = 0;
  Interval offset;
};

/// The table of a model's fit. For another minimization, the table that its objective spells out row by row, if that
/// is a sum of more squares than variables, most of which differ only in their constants. Requires a live RoundUpward.
[[nodiscard]] std::optional<Table> table_of(const Model& model);

}  // namespace enclose::fit
