#include "bnb/structure/composed_search.hpp"

#include <algorithm>

#include "bnb/structure/bounded_search.hpp"
#include "interval/boxes.hpp"
#include "model/evaluator.hpp"
#include "model/interruption.hpp"

namespace enclose::structure {
namespace {

constexpr int most_sharpenings = 10;
/// For searches that may well be beside the point.
constexpr std::uint64_t work_of_an_attempt = 2'000'000;
constexpr double finest_relative_gap = 1e-13;

/// The least value of an inner function, or of its negative.
struct End {
  Model model;
  Minimum known;
  bool can_improve = true;
};

struct Inner {
  End low;
  End high;
  /// What the last outer minimizer asked for.
  End* wanted = nullptr;
  bool wants_the_very_end = false;
  double attained = 0;
};

/// A point on the segment from `from` to `to` at which the objective is about `value`, if it is continuous there.
std::vector<double> point_with_value(const Model& model, std::vector<double> from, std::vector<double> to,
                                     double value) {
  const Problem problem(model);
  Evaluator<double> evaluator(problem.tape);
  std::vector<double> middle(from.size());
  constexpr int halvings = 80;
  for (int step = 0; step < halvings; ++step) {
    for (std::size_t k = 0; k < from.size(); ++k) {
      middle[k] = problem.integer[k] ? std::round(0.5 * from[k] + 0.5 * to[k]) : 0.5 * from[k] + 0.5 * to[k];
    }
    evaluator.evaluate(middle, problem.objective());
    (evaluator.value(problem.objective()) <= value ? from : to) = middle;
  }
  return from;
}

class ComposedSearch {
 public:
  ComposedSearch(const Composition& composition, const Problem& problem, const SearchSettings& settings, Budget& budget,
                 const Solver& solver)
      : composition_(composition),
        problem_(problem),
        settings_(settings),
        budget_(budget),
        solver_(solver),
        prover_(problem),
        outer_(composition.outer),
        known_{.status = Status::box_limit, .proved = settings.incumbent} {}

  Minimum run() {
    for (const Model& model : composition_.inner) {
      Inner& inner = inners_.emplace_back(Inner{.low = {model}, .high = {rescaled(model, -1, 0)}});
      for (End* end : {&inner.low, &inner.high}) end->known = probe(Problem(end->model), part(settings_.gap), budget_);
    }
    for (int pass = 0; pass < most_sharpenings; ++pass) {
      const bool has_point = solve_outer();
      settle(known_, settings_.gap, budget_, Status::box_limit);
      if (!has_point || is_over(known_, budget_) || !sharpen_ends()) break;
    }
    settle(known_, settings_.gap, budget_, Status::box_limit);
    return known_;
  }

 private:
  [[nodiscard]] SearchSettings part(Gap gap) const {
    SearchSettings result = for_part(settings_, gap, [whole = bounds_of(known_)](Interval) { return whole; });
    result.trusts_near_points = false;
    return result;
  }

  bool solve_outer() {
    // It turns what is known of the inner functions into bounds, also after a limit.
    const Interruptible shield(nullptr);
    for (std::size_t k = 0; k < inners_.size(); ++k) {
      const double least = inners_[k].low.known.lower;
      const double most = -inners_[k].high.known.lower;
      if (least == infinity || most == -infinity) {
        known_.lower = infinity;
        return false;
      }
      const auto end = [](double value) { return std::isfinite(value) ? std::optional<Number>(value) : std::nullopt; };
      outer_.variables[k].limits = Limits(end(least), end(most));
    }
    const Problem outer(outer_);
    SearchSettings settings = part({0.25 * settings_.gap.relative, 0.25 * settings_.gap.absolute});
    settings.most_work = work_of_an_attempt;
    Minimum found = probe(outer, settings, budget_);
    if (!is_over(found, budget_))
      absorb(found, minimize_within_bounds(outer_, outer, continued(settings, found), budget_));
    // The inner values of every feasible point lie in the outer box.
    absorb(known_, {.lower = found.lower, .boxes = found.boxes, .work = found.work});
    if (!found.proved) return false;
    attain(midpoint_of(found.proved->box));
    find_slopes(outer);
    return true;
  }

  /// Tries a point whose inner values come as near to `values` as is known to be possible.
  void attain(const std::vector<double>& values) {
    std::vector<double> point = problem_.guess;
    for (std::size_t k = 0; k < inners_.size(); ++k) {
      const std::vector<double> own = approach(inners_[k], values[k]);
      for (std::size_t i = 0; i < own.size(); ++i) point[composition_.variables[k][i]] = own[i];
    }
    for (std::size_t variable = 0; variable < point.size(); ++variable) {
      if (problem_.integer[variable]) point[variable] = std::round(point[variable]);
    }
    absorb(known_, {.proved = prover_.prove(point)});
  }

  static std::vector<double> approach(Inner& inner, double value) {
    const Minimum& low = inner.low.known;
    const Minimum& high = inner.high.known;
    inner.attained = value;
    if (low.proved && high.proved && low.upper() < value && -high.upper() > value) {
      inner.wanted = nullptr;
      return point_with_value(inner.low.model, midpoint_of(low.proved->box), midpoint_of(high.proved->box), value);
    }
    const double sign = value <= low.upper() ? 1 : -1;
    inner.wanted = sign > 0 ? &inner.low : &inner.high;
    const Minimum& end = inner.wanted->known;
    inner.wants_the_very_end = end.lower == -infinity || sign * value - end.lower <= 1e-3 * (end.upper() - end.lower);
    if (!end.proved) return {};
    inner.attained = sign * end.upper();
    return midpoint_of(end.proved->box);
  }

  void find_slopes(const Problem& outer) {
    std::vector<double> attained(inners_.size());
    std::ranges::transform(inners_, attained.begin(), &Inner::attained);
    Evaluator<double> evaluator(outer.tape);
    evaluator.evaluate(attained);
    slopes_.resize(inners_.size());
    evaluator.gradient(outer.objective(), slopes_);
  }

  /// Each end gets an equal share of the gap, to first order. Where that did not suffice, it gets far less.
  [[nodiscard]] Gap gap_for(std::size_t k, bool tightens) const {
    const Minimum& end = inners_[k].wanted->known;
    const double share = 0.4 / static_cast<double>(inners_.size());
    const double wanted = share * settings_.gap.allowed(known_.upper()) / std::abs(slopes_[k]);
    const double present = end.upper() - end.lower;
    if (!tightens && wanted > 0 && wanted < infinity) return {finest_relative_gap, wanted};
    if (present < infinity) return {finest_relative_gap, 1e-3 * present};
    return {share * settings_.gap.relative, share * settings_.gap.absolute};
  }

  bool sharpen(std::size_t k, bool tightens) {
    End* end = inners_[k].wanted;
    if (end == nullptr || !end->can_improve || budget_.exhausted()) return false;
    SearchSettings settings = part(gap_for(k, tightens));
    if (settings.gap.is_closed(end->known.lower, end->known.upper())) return false;
    settings.incumbent = end->known.proved;
    if (!inners_[k].wants_the_very_end) settings.most_work = work_of_an_attempt;
    Minimum found;
    try {
      found = solver_(end->model, settings);
    } catch (const Interrupted&) {
      return false;
    }
    absorb(end->known, found);
    absorb(known_, {.boxes = found.boxes, .work = found.work});
    end->can_improve = found.status == Status::optimal;
    return true;
  }

  bool sharpen_ends() {
    for (const bool tightens : {false, true}) {
      bool has_searched = false;
      for (std::size_t k = 0; k < inners_.size(); ++k) has_searched = sharpen(k, tightens) || has_searched;
      if (has_searched) return true;
    }
    return false;
  }

  const Composition& composition_;
  const Problem& problem_;
  const SearchSettings& settings_;
  Budget& budget_;
  const Solver& solver_;
  FeasibilityProver prover_;
  Model outer_;
  Minimum known_;
  std::vector<Inner> inners_;
  std::vector<double> slopes_;  // of the outer function, at the values attained
};

}  // namespace

Minimum minimize_composition(const Composition& composition, const Problem& problem, const SearchSettings& settings,
                             Budget& budget, const Solver& solver) {
  return ComposedSearch(composition, problem, settings, budget, solver).run();
}

}  // namespace enclose::structure
