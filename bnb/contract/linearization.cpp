#include "bnb/contract/linearization.hpp"

#include "interval/linear_system.hpp"

namespace enclose {
namespace {

constexpr std::uint32_t no_column = ~std::uint32_t{0};

}  // namespace

Linearization::Linearization(const Problem& problem, std::vector<std::uint32_t> constraints)
    : problem_(&problem),
      constraints_(std::move(constraints)),
      columns_(problem.tape.size(), no_column),
      column_count_(problem.variable_count()),
      pieces_(problem.tape.size()),
      magnitudes_(problem.tape.size()),
      weights_(problem.tape.size()) {
  const Tape& tape = problem.tape;
  std::vector<std::uint32_t> uses(tape.size());
  for (const std::uint32_t constraint : constraints_) {
    for (const Slot slot : tape.cone(constraint)) ++uses[slot];
    work_of_build_ += 2 * (tape.cone(constraint).size() + tape.variables(constraint).size());
  }
  for (Slot slot = 0; slot < tape.size(); ++slot) {
    const Code code = tape[slot].code;
    if (code == Code::input) columns_[slot] = slot;
    if (code != Code::input && uses[slot] == 0) continue;
    slots_.push_back(slot);
    work_of_build_ += code == Code::unary || code == Code::binary ? 20 : 2;
    if (uses[slot] > 1 && code != Code::sum && code != Code::constant) {
      columns_[slot] = static_cast<std::uint32_t>(column_count_++);
    }
  }
}

Linearization::Piece Linearization::linearize(Slot slot, std::span<const Interval> ranges) const {
  const Tape& tape = problem_->tape;
  const Instruction& instruction = tape[slot];
  const auto piece = [](double a, double b, Interval error) -> Piece {
    if (!error.is_bounded()) return {0, 0, 0, infinity};
    const double centre = error.midpoint();
    return {a, b, centre, radius_about(error, centre)};
  };
  if (instruction.code == Code::sum) {
    double error = radius_about(instruction.parameter.range, instruction.parameter.nearest);
    for (const Term& term : tape.terms(instruction)) {
      if (term.weight.range.is_point()) continue;
      error = add_up(error, mul_up(radius_about(term.weight.range, term.weight.nearest), magnitudes_[term.slot]));
    }
    return {0, 0, instruction.parameter.nearest, error};
  }
  const SlopeForm form = slope_form(instruction, ranges, ranges[slot], anchor_);
  return piece(form.a, form.b, form.error);
}

/// Moves a slot out of the row: its weight becomes a double, and the difference goes into the row's error.
inline double Linearization::take_weight(Slot slot, Row& row) {
  const Total weight = std::exchange(weights_[slot], Total{});
  const double doubt = add_up(weight.upper, weight.negated_lower);
  if (doubt != 0) row.error = add_up(row.error, mul_up(doubt, magnitudes_[slot]));
  if (weight.upper == 0) return 0;
  const Piece& piece = pieces_[slot];
  row.constant.add(weight.upper, piece.centre);
  if (columns_[slot] == no_column || (anchor_ == Anchor::corner && slot >= problem_->variable_count())) {
    row.error = add_up(row.error, mul_up(std::abs(weight.upper), piece.radius));
  } else if (piece.radius != 0) {
    rows_.entries.push_back({columns_[slot], mul_up(weight.upper, piece.radius)});
  }
  return weight.upper;
}

bool Linearization::add_row(std::uint32_t constraint) {
  const Tape& tape = problem_->tape;
  Row row;
  weights_[tape.output(constraint)] = {-1, 1};
  const std::span<const Slot> cone = tape.cone(constraint);
  for (std::size_t k = cone.size(); k-- > 0;) {
    const double weight = take_weight(cone[k], row);
    if (weight == 0) continue;
    const Instruction& instruction = tape[cone[k]];
    const Piece& piece = pieces_[cone[k]];
    if (instruction.code == Code::sum) {
      for (const Term& term : tape.terms(instruction)) weights_[term.slot].add(weight, term.weight.nearest);
    }
    if (piece.a != 0) weights_[instruction.a].add(weight, piece.a);
    if (piece.b != 0) weights_[instruction.b].add(weight, piece.b);
  }
  for (const Slot variable : tape.variables(constraint)) take_weight(variable, row);

  const std::span entries(rows_.entries.begin() + rows_.starts.back(), rows_.entries.end());
  double size = 0;
  for (const SparseRows::Entry& item : entries) size = add_up(size, std::abs(item.value));
  // Each entry was rounded once.
  const double error = add_up(row.error, add_up(mul_up(size, 0x1p-51), underflow_error));
  const Interval reach(-size, size);
  const Interval target = problem_->constraints[constraint].outer() -
                          Interval(-row.constant.negated_lower, row.constant.upper) + Interval(-error, error);
  constexpr double largest_size = 1e290;
  const bool is_usable = add_up(size, error) < largest_size;
  if (is_usable && !overlap(target, reach)) return false;
  if (!is_usable || target.contains(reach)) {
    rows_.entries.resize(rows_.starts.back());
    return true;
  }
  // A power of two scales without error, except for underflow.
  const double scale = std::ldexp(1.0, -std::ilogb(std::max(size, underflow_error)) - 1);
  for (SparseRows::Entry& item : entries) item.value *= scale;
  rows_.end_row();
  targets_.push_back(intersect(target, reach) * scale + Interval(-underflow_error, underflow_error));
  return true;
}

bool Linearization::add_rows(std::span<const Interval> ranges, Anchor anchor) {
  anchor_ = anchor;
  work_ += work_of_build_;
  for (const Slot slot : slots_) {
    magnitudes_[slot] = ranges[slot].is_empty() ? infinity : ranges[slot].magnitude();
    pieces_[slot] = linearize(slot, ranges);
  }
  return std::ranges::all_of(constraints_, [&](std::uint32_t constraint) { return add_row(constraint); });
}

bool Linearization::build(std::span<const Interval> ranges) {
  rows_.clear();
  targets_.clear();
  return add_rows(ranges, Anchor::centre);
}

bool Linearization::add_corner_rows(std::span<const Interval> ranges) { return add_rows(ranges, Anchor::corner); }

bool Linearization::narrow(std::size_t variable, Interval range, Box& box) const {
  const Piece& piece = pieces_[variable];
  if (piece.radius < infinity) box[variable] = intersect(box[variable], piece.centre + piece.radius * range);
  return !box[variable].is_empty();
}

}  // namespace enclose
