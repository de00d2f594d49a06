#include "bnb/fit/fit_specialist.hpp"

#include "bnb/fit/basin.hpp"
#include "bnb/fit/row_propagator.hpp"
#include "bnb/fit/splitter.hpp"
#include "bnb/search/ration.hpp"
#include "bnb/search/split.hpp"
#include "interval/boxes.hpp"

namespace enclose::fit {
namespace {

class FitSpecialist final : public Specialist {
 public:
  FitSpecialist(const FitSearch& search, Incumbent& incumbent, PointFinder& finder)
      : search_(search),
        fit_(*search.fit),
        constraints_(*search.constraints),
        incumbent_(incumbent),
        finder_(finder),
        propagator_(constraints_),
        evaluator_(constraints_.tape),
        rows_(fit_),
        residuals_(fit_),
        splitter_(fit_, constraints_.domain, search.width),
        is_curved_(constraints_.variable_count()) {
    if (constraints_.constraint_count() == 0 && std::ranges::count(constraints_.integer, true) == 0)
      basin_.emplace(fit_, constraints_, *search.budget);
    for (const std::size_t variable : fit_.nonlinear) is_curved_[variable] = true;
    for (const Slot variable : fit_.residual.variables(SeparatedFit::denominator)) is_curved_[variable] = true;
  }

  bool bound(OpenBox& open) override {
    ++boxes_;
    if (!exclude_basin(open)) return false;
    rows_.reset();
    constexpr int most_rounds = 8;
    double room = ceiling();
    for (int round = 0; round < most_rounds; ++round) {
      round_start_ = open.box;
      if (!propagate(open, round > 0)) return false;
      lower_ = residuals_.bound(open.box, ceiling(), rows_.denominators());
      if (!raise(open, lower_)) return false;
      // Narrower residuals give narrower denominators, and those a better bound.
      const double last_room = std::exchange(room, ceiling() - lower_);
      const bool feeds_back = fit_.has_denominator && !fit_.nonlinear.empty() && room < 0.5 * last_room;
      if ((shrinkage(round_start_, open.box, true) < 1 && !feeds_back) || search_.budget->exhausted()) break;
      residuals_.narrow_residuals(rows_.denominators(), rows_.residuals());
    }
    look_for_points(open, splitter_.assess(residuals_, open.box, lower_, ceiling(), rows_.denominators()));
    // A jump does not shrink with the box, and the general steps can tell its two sides apart.
    const auto is_narrow = [&](std::size_t variable) { return relative_width(open.box[variable]) < 1e-4; };
    needs_help_ = !is_allowed(proposal_, open.box) ||
                  (residuals_.rows().is_rough() && std::ranges::any_of(fit_.nonlinear, is_narrow));
    return open.lower() <= incumbent_.cutoff();
  }

  [[nodiscard]] bool needs_help() const override { return needs_help_; }

  std::optional<std::array<OpenBox, 2>> split(OpenBox& open) override {
    // Where the general steps help, the two kinds of bound take turns to choose.
    if (needs_help_ && open.depth() % 2 == 1) return std::nullopt;
    const std::optional<Splitter::Choice> choice = splitter_.choose(open.box);
    if (!choice) return std::nullopt;
    const std::size_t variable = choice->variable;
    const auto parts = split_at(open.box[variable], choice->point, constraints_.integer[variable]);
    if (!parts) return std::nullopt;
    ++open.priority.second;
    open.origin = {};
    std::array<OpenBox, 2> children{open, std::move(open)};
    const bool is_upper_first = proposal_[variable] > choice->point;
    children[is_upper_first ? 1 : 0].box[variable] = parts->first;
    children[is_upper_first ? 0 : 1].box[variable] = parts->second;
    return children;
  }

  bool is_fine_enough(const OpenBox& open) override {
    if (!search_.only_locates) {
      // Within plain bounds the sum is convex in the other variables, so no split of those can part two minimizers.
      const double width = std::max(search_.width, 1e-7);
      return basin_ && std::ranges::all_of(fit_.residual.variables(SeparatedFit::whole), [&](Slot variable) {
               return !is_curved_[variable] || relative_width(open.box[variable]) <= width;
             });
    }
    // Locating is no part of the proof of the minimum, so it gets a share of the boxes that the proof took.
    const double upper = incumbent_.upper();
    has_rival_ = has_rival_ || is_rival(open.box);
    return has_rival_ || upper - open.lower() <= 1e-10 * upper || ++locating_boxes_ > 40 + boxes_ / 3;
  }

  [[nodiscard]] std::uint64_t work() const override {
    constexpr std::uint64_t bookkeeping = 200;
    return bookkeeping * boxes_ + propagator_.work() + rows_.work() + residuals_.work() + (basin_ ? basin_->work() : 0);
  }

 private:
  /// The largest sum of squares that is of interest.
  [[nodiscard]] double ceiling() const { return sub_up(incumbent_.cutoff(), fit_.offset.lower()); }

  bool raise(OpenBox& open, double squares) const {
    if (squares == infinity) return false;
    open.raise(add_down(squares, fit_.offset.lower()));
    return open.lower() <= incumbent_.cutoff();
  }

  /// How many halvings the narrowing is worth.
  [[nodiscard]] double shrinkage(const Box& before, const Box& after, bool only_curved) const {
    double left = 1;
    for (std::size_t variable = 0; variable < before.size(); ++variable) {
      if ((only_curved && !is_curved_[variable]) || before[variable] == after[variable]) continue;
      if (after[variable].is_bounded()) left *= std::max(0.1, after[variable].width() / before[variable].width());
    }
    return -std::log2(left);
  }

  bool exclude_basin(OpenBox& open) {
    if (!basin_) return true;
    const bool is_near = open.lower() - fit_.offset.lower() > 0.99 * ceiling();
    if (is_near) basin_->grow_if_due(incumbent_.best_point(), open.box, work());
    return basin_->contract(open.box);
  }

  /// Whether a box that is within the gap lies around another minimizer than the best point.
  [[nodiscard]] bool is_rival(const Box& box) const {
    const std::vector<double> best = incumbent_.best_point();
    return !std::ranges::equal(box, best, [](Interval side, double value) {
      return (side - value).mignitude() <= std::max(1e3 * side.width(), 0.05 * std::abs(value));
    });
  }

  bool propagate(OpenBox& open, bool is_repeated) {
    if (!propagator_.contract(open.box) || ceiling() < 0) return false;
    const std::uint64_t before = work();
    const bool is_needed = fit_.has_denominator && !fit_.nonlinear.empty();
    const bool contracts = is_needed || (!is_repeated && ration_.is_due(before));
    step_start_ = open.box;
    const bool survives = raise(open, rows_.bound(open.box, ceiling(), contracts));
    const double boxes_saved = survives ? 0.5 * shrinkage(step_start_, open.box, true) : 0.5;
    if (contracts)
      ration_.record(static_cast<double>(work() - before),
                     boxes_saved * static_cast<double>(before) / static_cast<double>(boxes_));
    return survives;
  }

  void look_for_points(const OpenBox& open, double loss) {
    proposal_ = midpoint_of(open.box);
    residuals_.propose(proposal_);
    for (std::size_t variable = 0; variable < proposal_.size(); ++variable)
      proposal_[variable] = std::clamp(proposal_[variable], open.box[variable].lower(), open.box[variable].upper());
    if (!(residuals_.relaxed().value() + 0.1 * loss > ceiling())) finder_.try_point(proposal_);
    finder_.polish_if_due(proposal_, open.box, work());
  }

  /// Whether the relaxation, which knows of no constraints or integers, lost nothing by that.
  [[nodiscard]] bool is_allowed(std::span<const double> point, const Box& box) {
    for (std::size_t variable = 0; variable < box.size(); ++variable) {
      if (constraints_.integer[variable] && !box[variable].is_point()) return false;
    }
    evaluator_.evaluate(point);
    for (std::size_t row = 0; row < constraints_.constraint_count(); ++row) {
      if (!constraints_.constraints[row].inner().contains(evaluator_.value(row))) return false;
    }
    return true;
  }

  FitSearch search_;
  const SeparatedFit& fit_;
  const Problem& constraints_;
  Incumbent& incumbent_;
  PointFinder& finder_;

  Propagator propagator_;
  Evaluator<double> evaluator_;
  RowPropagator rows_;
  ResidualBound residuals_;
  Splitter splitter_;
  std::optional<BasinFilter> basin_;
  Ration ration_;
  std::vector<bool> is_curved_;  // the rows are expanded anew when these variables narrow

  Box round_start_;
  Box step_start_;
  std::vector<double> proposal_;
  double lower_ = 0;
  bool needs_help_ = false;
  bool has_rival_ = false;
  std::uint64_t boxes_ = 0;
  std::uint64_t locating_boxes_ = 0;
};

}  // namespace

std::unique_ptr<Specialist> make_specialist(const FitSearch& search, Incumbent& incumbent, PointFinder& finder) {
  return std::make_unique<FitSpecialist>(search, incumbent, finder);
}

}  // namespace enclose::fit
