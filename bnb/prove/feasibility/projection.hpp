#pragma once

#include <optional>

#include "bnb/prove/feasibility/conditions.hpp"
#include "local/elastic_qp.hpp"

namespace enclose::feasibility {

/// Moves a candidate as little as it can onto its held conditions and just inside the others. It proves nothing.
/// Inequalities that leave each other no room become held, and variables whose bounds do so become fixed.
class Projection {
 public:
  explicit Projection(Conditions& conditions) : conditions_(&conditions) {}

  /// The square system to solve near the moved candidate; nothing if it did not come near to being feasible.
  [[nodiscard]] std::optional<SquareSystem> project(Candidate& candidate);

 private:
  /// A condition at the candidate.
  struct Row {
    double value = 0;   ///< NaN where undefined
    double noise = 0;   ///< what rounding the point and the evaluation can change
    double norm = 0;    ///< of its row of jacobian_ before that was normalized
    double margin = 0;  ///< to keep from the limits
    double miss = 0;    ///< of the held limit, or of half the margin
    bool linear = false;
  };

  void linearize(const Candidate& candidate);
  void add_row(const Candidate& candidate, std::size_t index);
  void measure_miss(const Candidate& candidate, std::size_t index, Row& row) const;
  [[nodiscard]] bool is_settled(double slack) const;
  [[nodiscard]] bool is_stuck() const;
  void choose_equations(const Candidate& candidate);
  [[nodiscard]] std::vector<std::size_t> choose_variables(const Candidate& candidate);
  [[nodiscard]] bool solve_step(const Candidate& candidate);
  [[nodiscard]] bool advance(Candidate& candidate);

  Conditions* conditions_;
  std::vector<std::size_t> movable_, columns_;  // the variable of each column, and the reverse
  std::vector<double> units_;
  std::vector<Row> rows_;
  SparseMatrix jacobian_;  // in the movable variables' units, with rows of norm 1
  std::vector<std::size_t> equations_;
  local::ElasticQp qp_;
  std::vector<local::ElasticQp::Row> limits_;
  double price_ = 0;
};

}  // namespace enclose::feasibility
