#include "bnb/relax/relaxation.hpp"

#include "bnb/relax/errors.hpp"

namespace enclose {

using relax::Form;
using relax::Index;
using relax::LpStatus;
using relax::none;
using relax::Side;

class Relaxation::Engine {
 public:
  Engine(const Problem& problem, std::function<bool()> stop)
      : problem_(problem),
        lifting_(problem),
        envelopes_(problem.tape, lifting_, lp_),
        errors_(problem, lifting_),
        multipliers_(problem.constraint_count()) {
    lp_.set_stop(std::move(stop));
  }

  Outcome solve(Propagator& propagator, const Basis* warm);
  bool tighten(Propagator& propagator, std::uint64_t allowance);
  double probe(Index variable, Interval range, int most_pivots);
  void set_anchor(std::span<const double> point);

  [[nodiscard]] std::span<const double> point() const { return errors_.point().first(problem_.variable_count()); }
  [[nodiscard]] std::span<const double> multipliers() const { return multipliers_; }
  [[nodiscard]] std::span<const double> scores() const { return errors_.scores(); }
  [[nodiscard]] std::shared_ptr<const Basis> basis() const { return basis_; }
  [[nodiscard]] std::uint64_t work() const { return work_ + lp_.work() + envelopes_.work(); }

 private:
  /// One end of a variable's range; the sign is 1 for the lower end.
  struct End {
    Index variable;
    double sign;
  };

  [[nodiscard]] int pivot_limit() const { return 50 + 2 * static_cast<int>(lp_.column_count() + lp_.row_count()); }
  [[nodiscard]] LpStatus solve_with_cuts(bool is_cold);
  [[nodiscard]] bool narrow_by_reduced_costs(Propagator& propagator);
  void record_multipliers();
  void return_to_optimum();
  [[nodiscard]] bool find_vertex();
  void drop_reached_ends();

  const Problem& problem_;
  relax::Lifting lifting_;
  relax::SafeLp lp_;
  relax::Envelopes envelopes_;
  relax::Errors errors_;
  std::vector<double> anchor_;

  double cutoff_ = infinity;
  double bound_ = -infinity;
  bool has_vertex_ = false;  // the last solve found a point that satisfies the rows
  bool at_optimum_ = false;  // and the LP is still there
  std::vector<Side> optimal_sides_;
  std::shared_ptr<const Basis> basis_;
  std::vector<double> multipliers_;
  std::vector<End> ends_;
  Form end_cost_ = Form::of(0);
  Form no_cost_;
  std::uint64_t work_ = 0;
};

LpStatus Relaxation::Engine::solve_with_cuts(bool is_cold) {
  const int most_rounds = is_cold ? 30 : 6;
  int stalls_left = is_cold ? 3 : 0;
  double previous = -infinity;
  for (int round = 0;; ++round) {
    const LpStatus status = lp_.solve(pivot_limit());
    if (status == LpStatus::infeasible || status == LpStatus::unfinished) return status;
    errors_.measure(lp_, envelopes_);
    work_ += 4 * std::size_t{lp_.column_count()};
    const double value = status == LpStatus::optimal ? lifting_.objective.value(errors_.point()) : -infinity;
    // A round pays if it closes a fair share of the gap.
    const double gap = std::min(cutoff_ - value, 0.1 * std::abs(value) + 1e-3);
    if (round > 0 && !(value - previous > 0.1 * gap)) --stalls_left;
    previous = value;
    if (round == most_rounds || stalls_left < 0) return status;
    const bool promising = is_cold || status == LpStatus::unbounded || errors_.curable_loss() > cutoff_ - value ||
                           errors_.curable_share() > 0.3;
    const bool added = promising && envelopes_.add_supports_at(errors_.point(), errors_.errors());
    if (!envelopes_.add_row_products_at(errors_.point()) && !added) return status;
  }
}

bool Relaxation::Engine::narrow_by_reduced_costs(Propagator& propagator) {
  for (Index index = 0; index < lp_.column_count(); ++index) {
    const Slot slot = lifting_.columns[index].slot;
    if (slot == none || lp_.sides()[index] == Side::slack) continue;
    work_ += 2;
    const Interval range = lp_.range_below(cutoff_, index);
    if (range.is_empty() || !propagator.narrow(slot, range)) return false;
  }
  return true;
}

void Relaxation::Engine::record_multipliers() {
  for (Index constraint = 0; constraint < multipliers_.size(); ++constraint) {
    const Index row = envelopes_.linear_row(constraint);
    multipliers_[constraint] = row == none ? 0 : -lp_.row_dual(row);
    const auto& [form, limits] = lifting_.rows[constraint];
    if (form.terms.size() != 1 || multipliers_[constraint] != 0) continue;
    // Propagation has made this constraint a bound of its column, which then takes the dual.
    const double multiplier = -lp_.column_dual(form.terms[0].index) / relax::centre(form.terms[0].value);
    const double limit = multiplier > 0 ? limits.upper() : limits.lower();
    const double slack = std::abs(form.value(errors_.point()) - limit);
    if (std::isfinite(multiplier * limit) && slack <= 1e-12 * (1 + std::abs(limit))) {
      multipliers_[constraint] = multiplier;
    }
  }
}

Relaxation::Outcome Relaxation::Engine::solve(Propagator& propagator, const Basis* warm) {
  const Interval objective =
      problem_.has_objective() ? propagator.output_range(problem_.objective()) : Interval::entire();
  cutoff_ = objective.upper();
  envelopes_.build(propagator.ranges(), cutoff_, warm, anchor_);
  lp_.set_cost(lifting_.objective);
  const LpStatus status = solve_with_cuts(warm == nullptr);
  at_optimum_ = status == LpStatus::optimal;
  has_vertex_ = at_optimum_ || status == LpStatus::unbounded;
  basis_.reset();

  const double bound = lp_.prove(cutoff_);
  constexpr Outcome nothing_left{.infeasible = true, .lower_bound = infinity};
  if (bound == infinity || bound > cutoff_) return nothing_left;
  if (bound > -infinity && cutoff_ < infinity && !narrow_by_reduced_costs(propagator)) return nothing_left;
  bound_ = problem_.has_objective() ? std::max(bound, objective.lower()) : -infinity;
  if (!has_vertex_) return {.lower_bound = bound_};

  optimal_sides_.assign(lp_.sides().begin(), lp_.sides().end());
  basis_ = std::make_shared<const Basis>(envelopes_.basis());
  errors_.blame(lp_, envelopes_);
  record_multipliers();
  work_ += 3 * std::size_t{lp_.column_count()} + lp_.row_count() + 40;
  return {.lower_bound = bound_, .has_point = true};
}

void Relaxation::Engine::return_to_optimum() {
  lp_.set_cost(lifting_.objective);
  if (at_optimum_) return;
  for (Index constraint = 0; constraint < optimal_sides_.size(); ++constraint) {
    lp_.set_side(constraint, optimal_sides_[constraint]);
  }
}

bool Relaxation::Engine::find_vertex() {
  lp_.set_cost(no_cost_);
  return lp_.solve(pivot_limit()) == LpStatus::optimal;
}

/// An end that a point of the LP comes close to cannot move far (the filter of Gleixner and others).
void Relaxation::Engine::drop_reached_ends() {
  std::erase_if(ends_, [&](const End& end) {
    const Interval range = lp_.ranges()[end.variable];
    const double distance = end.sign * (lp_.value(end.variable) - (end.sign > 0 ? range.lower() : range.upper()));
    return distance <= (problem_.integer[end.variable] ? 1e-6 : 0.02 * lp_.scale(end.variable));
  });
  work_ += ends_.size();
}

bool Relaxation::Engine::tighten(Propagator& propagator, std::uint64_t allowance) {
  if (!has_vertex_) return true;
  const std::uint64_t start = work();
  if (!at_optimum_ && !find_vertex()) return true;
  ends_.clear();
  for (Index variable = 0; variable < problem_.variable_count(); ++variable) {
    const Interval range = propagator.box()[variable];
    const bool is_switch = problem_.integer[variable] && range.width() == 1;
    if (range.is_point() || !(errors_.is_nonlinear(variable) || (problem_.integer[variable] && !is_switch))) continue;
    ends_.push_back({variable, 1});
    ends_.push_back({variable, -1});
  }
  drop_reached_ends();

  std::ranges::stable_sort(ends_, {}, [&](const End& end) { return scores()[end.variable]; });
  while (!ends_.empty() && work() - start < allowance) {
    const auto [variable, sign] = ends_.back();
    ends_.pop_back();
    end_cost_.terms[0] = {variable, sign};
    lp_.set_cost(end_cost_);
    at_optimum_ = false;
    const LpStatus status = lp_.reoptimize(pivot_limit());
    if (status == LpStatus::unfinished) break;
    if (status == LpStatus::optimal) {
      const Interval range = relax::times(sign, {lp_.prove(infinity), infinity});
      if (!propagator.narrow(variable, range)) return false;
    } else if (!find_vertex()) {
      break;
    }
    drop_reached_ends();
  }
  return true;
}

double Relaxation::Engine::probe(Index variable, Interval range, int most_pivots) {
  const Interval whole = lp_.ranges()[variable];
  const Interval part = intersect(whole, range);
  if (part.is_empty()) return infinity;
  return_to_optimum();
  at_optimum_ = false;
  lp_.set_range(variable, part);
  lp_.solve(most_pivots);
  const double bound = lp_.prove(cutoff_);
  lp_.set_range(variable, whole);
  if (bound == infinity || bound > cutoff_) return infinity;
  return problem_.has_objective() ? std::max(bound, bound_) : -infinity;
}

void Relaxation::Engine::set_anchor(std::span<const double> point) {
  anchor_.assign(point.begin(), point.end());
  for (std::size_t index = point.size(); index < lifting_.columns.size(); ++index) {
    anchor_.push_back(relax::column_value(problem_.tape, lifting_.columns[index], anchor_));
  }
}

Relaxation::Relaxation(const Problem& problem, std::function<bool()> stop) {
  const RoundUpward upward;
  engine_ = std::make_unique<Engine>(problem, std::move(stop));
}

Relaxation::~Relaxation() = default;

Relaxation::Outcome Relaxation::solve(Propagator& propagator, const Basis* warm) {
  return engine_->solve(propagator, warm);
}

bool Relaxation::tighten(Propagator& propagator, std::uint64_t allowance) {
  return engine_->tighten(propagator, allowance);
}

double Relaxation::probe(std::size_t variable, Interval range, int most_pivots) {
  return engine_->probe(static_cast<Index>(variable), range, most_pivots);
}

void Relaxation::set_anchor(std::span<const double> point) { engine_->set_anchor(point); }
std::span<const double> Relaxation::point() const { return engine_->point(); }
std::span<const double> Relaxation::multipliers() const { return engine_->multipliers(); }
std::span<const double> Relaxation::scores() const { return engine_->scores(); }
std::shared_ptr<const Basis> Relaxation::basis() const { return engine_->basis(); }
std::uint64_t Relaxation::work() const { return engine_->work(); }

}  // namespace enclose
