#include "bnb/prove/feasibility/projection.hpp"

#include "local/factorizations.hpp"

namespace enclose::feasibility {
namespace {

/// The linear algebra is dense.
constexpr std::size_t most_movable = 1200;
/// A margin is this many times the rounding noise.
constexpr double safety = 4;

}  // namespace

std::optional<SquareSystem> Projection::project(Candidate& candidate) {
  constexpr int most_steps = 8;
  constexpr int quick_steps = 3;
  for (int step = 0;; ++step) {
    linearize(candidate);
    if (movable_.size() > most_movable || is_stuck()) return std::nullopt;
    choose_equations(candidate);
    if (is_settled(step < quick_steps ? safety : 1e3)) break;
    if (step == most_steps || !solve_step(candidate) || !advance(candidate)) return std::nullopt;
  }
  SquareSystem system{equations_, choose_variables(candidate)};
  if (system.variables.size() < system.conditions.size()) return std::nullopt;
  return system;
}

void Projection::linearize(const Candidate& candidate) {
  const Tape& tape = conditions_->problem().tape;
  conditions_->evaluate(candidate.box());
  movable_.clear();
  units_.clear();
  columns_.assign(candidate.x.size(), candidate.x.size());
  for (std::size_t j = 0; j < candidate.x.size(); ++j) {
    if (candidate.fixed[j] || tape.users(j).empty()) continue;
    columns_[j] = movable_.size();
    movable_.push_back(j);
    units_.push_back(conditions_->unit(j, candidate.x[j]));
  }
  jacobian_.reset(movable_.size());
  rows_.clear();
  for (std::size_t index = 0; index < conditions_->size(); ++index) add_row(candidate, index);
}

void Projection::add_row(const Candidate& candidate, std::size_t index) {
  const Interval value = conditions_->value(index);
  Row row{value.is_bounded() ? value.midpoint() : std::nan(""), value.width()};
  constexpr double far_from_edge = 1e-6;
  const bool idle = conditions_->is_domain(index) &&
                    (*conditions_)[index].limits.inner().contains(value + Interval(-far_from_edge, far_from_edge));
  if (value.is_bounded() && !idle) {
    for (const auto& [j, slope] : conditions_->gradient(index)) {
      if (!slope.is_bounded()) continue;
      row.noise += epsilon * slope.magnitude() * std::abs(candidate.x[j]);
      // A slope that rounding could have made is none.
      if (columns_[j] >= movable_.size() || (slope.contains(0.0) && slope.width() < 1e-10)) continue;
      const double entry = slope.midpoint() * units_[columns_[j]];
      if (entry != 0) jacobian_.add(columns_[j], entry);
      row.norm = std::hypot(row.norm, entry);
    }
  }
  jacobian_.end_row();
  for (SparseMatrix::Entry& entry : jacobian_.row(index)) entry.value /= row.norm;
  const Tape& tape = conditions_->problem().tape;
  const auto is_linear = [&](Slot slot) { return tape[slot].code == Code::sum; };
  row.linear = conditions_->is_constraint(index) && std::ranges::all_of(tape.cone(index), is_linear);
  if (value.is_bounded()) measure_miss(candidate, index, row);
  rows_.push_back(row);
}

void Projection::measure_miss(const Candidate& candidate, std::size_t index, Row& row) const {
  constexpr double least_noise = 1e-3 * epsilon;
  if (const Number* limit = candidate.held[index]) {
    row.noise += limit->range().width() + least_noise * row.norm;
    row.miss = std::abs(row.value - limit->nearest());
    return;
  }
  if (candidate.is_ignored[index]) return;
  const Limits& limits = (*conditions_)[index].limits;
  const Interval allowed = limits.inner().is_empty() ? limits.outer() : limits.inner();
  row.margin = std::max(safety * row.noise, candidate.margins[index]);
  // A tiny variable or argument can be meaningful, so it gets an absolute margin only once it has failed.
  if (conditions_->is_constraint(index) || !conditions_->certainly_holds(index)) {
    row.margin = std::max(row.margin, least_noise * row.norm);
  }
  row.margin = std::min(row.margin, allowed.width() / 4);
  const double room = std::min(row.value - allowed.lower(), allowed.upper() - row.value);
  row.miss = std::max((row.norm > 0 ? row.margin / 2 : 0) - room, 0.0);
}

/// Whether a condition is missed that no movable variable can change.
bool Projection::is_stuck() const {
  return std::ranges::any_of(rows_, [](const Row& row) { return row.norm == 0 && row.miss > 1e3 * row.noise + 1e-13; });
}

bool Projection::is_settled(double slack) const {
  const auto is_solved = [&](std::size_t index) { return rows_[index].miss <= slack * rows_[index].noise; };
  const auto is_inside = [](const Row& row) { return row.norm == 0 || row.margin == 0 || row.miss == 0; };
  return std::ranges::all_of(equations_, is_solved) && std::ranges::all_of(rows_, is_inside);
}

/// Takes independent held conditions. Linear ones and true equalities go first, because the others follow from them
/// more often than the reverse.
void Projection::choose_equations(const Candidate& candidate) {
  std::vector<std::size_t> held;
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    if (candidate.held[index] != nullptr && rows_[index].norm > 0) held.push_back(index);
  }
  Matrix transposed(movable_.size(), held.size());
  for (std::size_t k = 0; k < held.size(); ++k) {
    const double weight = (rows_[held[k]].linear ? 1 : 0.01) * ((*conditions_)[held[k]].limits.is_equality() ? 1 : 0.1);
    jacobian_.add_row_to(held[k], weight, transposed.column(k));
  }
  equations_ = independent_columns(std::move(transposed), 1e-13);
  for (std::size_t& index : equations_) index = held[index];
  conditions_->add_work(held.size() * held.size() * movable_.size() / dense_operations_per_work);
}

/// Takes variables that keep the Jacobian well conditioned, and if possible none at a bound or a kink.
std::vector<std::size_t> Projection::choose_variables(const Candidate& candidate) {
  std::vector<double> weights(movable_.size(), 1.0);
  for (std::size_t c = 0; c < movable_.size(); ++c) {
    const Interval domain = conditions_->problem().domain[movable_[c]];
    const double x = candidate.x[movable_[c]];
    if (std::min(x - domain.lower(), domain.upper() - x) < 1e-10 * units_[c]) weights[c] = 1e-4;
  }
  Matrix matrix(equations_.size(), movable_.size());
  for (std::size_t r = 0; r < equations_.size(); ++r) {
    if (conditions_->regularity(equations_[r]) == Regularity::smooth) continue;
    for (const auto& [j, slope] : conditions_->gradient(equations_[r])) {
      if (columns_[j] < movable_.size() && !(slope.width() < 0.1 * slope.magnitude())) weights[columns_[j]] = 1e-6;
    }
  }
  for (std::size_t r = 0; r < equations_.size(); ++r) {
    for (const auto& [c, entry] : jacobian_.row(equations_[r])) matrix(r, c) = entry * weights[c];
  }
  std::vector<std::size_t> variables = independent_columns(std::move(matrix), 0);
  for (std::size_t& j : variables) j = movable_[j];
  conditions_->add_work(equations_.size() * equations_.size() * movable_.size() / dense_operations_per_work);
  return variables;
}

/// The shortest step that satisfies the linearized conditions.
bool Projection::solve_step(const Candidate& candidate) {
  limits_.assign(rows_.size(), {-infinity, infinity});
  double largest_miss = 0;
  for (const std::size_t index : equations_) {
    const double change = (candidate.held[index]->nearest() - rows_[index].value) / rows_[index].norm;
    limits_[index] = {change, change};
    largest_miss = std::max(largest_miss, std::abs(change));
  }
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    const Row& row = rows_[index];
    if (candidate.held[index] != nullptr || candidate.is_ignored[index] || row.norm == 0) continue;
    const Interval allowed = (*conditions_)[index].limits.outer();
    limits_[index] = {(allowed.lower() - row.value + row.margin) / row.norm,
                      (allowed.upper() - row.value - row.margin) / row.norm, 0, 1e-4 * row.margin / row.norm};
    largest_miss = std::max({largest_miss, limits_[index].lower, -limits_[index].upper});
  }
  // High enough to enforce rows that meet at an angle of 1e-6.
  price_ = 1e12 * largest_miss;
  for (local::ElasticQp::Row& limits : limits_) limits.price = price_;
  Matrix identity(movable_.size(), movable_.size());
  for (std::size_t c = 0; c < movable_.size(); ++c) identity(c, c) = 1;
  const bool solved = price_ > 0 && qp_.solve(identity, std::vector<double>(movable_.size()), jacobian_, limits_);
  conditions_->add_work(qp_.take_work());
  return solved;
}

/// Takes the step. If the rows contradict each other, those to blame have multipliers near the price, and are held.
bool Projection::advance(Candidate& candidate) {
  constexpr double longest_step = 1e-2;
  const std::span<const double> multipliers = qp_.multipliers();
  const std::span<const double> step = qp_.solution();
  if (largest_magnitude(multipliers) >= price_) {
    bool changed = false;
    for (std::size_t index = 0; index < rows_.size(); ++index) {
      const auto& [slot, limits] = (*conditions_)[index];
      if (std::abs(multipliers[index]) < 1e-5 * price_ || candidate.held[index] != nullptr) continue;
      changed = changed || !candidate.is_ignored[index];
      candidate.is_ignored[index] = true;
      const std::optional<Number>& limit = multipliers[index] > 0 ? limits.upper() : limits.lower();
      if (!candidate.holds_tight || !limit || !certainly_within(*limit, limits)) continue;
      if (conditions_->is_bound(index)) {
        candidate.fix(slot, *limit);
      } else {
        candidate.held[index] = &*limit;
      }
    }
    if (changed) return true;
  }
  if (largest_magnitude(step) > longest_step) return false;
  // Always rounding up would push a variable that is meant to stay.
  const RoundNearest nearest;
  for (std::size_t c = 0; c < movable_.size(); ++c) candidate.x[movable_[c]] += opaque(step[c]) * units_[c];
  return std::ranges::all_of(candidate.x, [](double x) { return std::isfinite(x); });
}

}  // namespace enclose::feasibility
