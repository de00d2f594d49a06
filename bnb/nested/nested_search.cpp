#include "bnb/nested/nested_search.hpp"

#include <deque>
#include <mutex>

#include "bnb/nested/survey.hpp"
#include "bnb/relax/planes.hpp"
#include "interval/boxes.hpp"
#include "model/subproblem.hpp"

namespace enclose {
namespace nested {
namespace {

/// The latest surveys of one subproblem. Threads share it.
class SurveyCache {
 public:
  /// A survey of these very arguments, or else the narrowest that holds them, or else null.
  [[nodiscard]] std::shared_ptr<const Survey> find(const Box& arguments) const {
    const std::lock_guard lock(mutex_);
    for (const auto& known : points_) {
      if (known->arguments == arguments) return known;
    }
    const std::shared_ptr<const Survey>* best = nullptr;
    for (const auto& known : boxes_) {
      if (!contains(known->arguments, arguments)) continue;
      if (known->arguments == arguments) return known;
      if (best == nullptr || contains((*best)->arguments, known->arguments)) best = &known;
    }
    return best != nullptr ? *best : nullptr;
  }

  /// The inner minimizers at the latest points.
  [[nodiscard]] std::vector<std::vector<double>> minimizers() const {
    constexpr std::size_t most = 16;
    std::vector<std::vector<double>> found;
    const std::lock_guard lock(mutex_);
    for (const auto& known : points_) {
      if (known->anchor && found.size() < most) found.push_back(known->anchor->minimizer);
    }
    return found;
  }

  void add(std::shared_ptr<const Survey> made) {
    const bool is_point = std::ranges::all_of(made->arguments, &Interval::is_point);
    const std::lock_guard lock(mutex_);
    auto& list = is_point ? points_ : boxes_;
    list.push_front(std::move(made));
    if (list.size() > (is_point ? most_points : most_boxes)) list.pop_back();
  }

 private:
  static constexpr std::size_t most_points = 64;
  static constexpr std::size_t most_boxes = 512;

  mutable std::mutex mutex_;
  std::deque<std::shared_ptr<const Survey>> points_;  // newest first
  std::deque<std::shared_ptr<const Survey>> boxes_;
};

class SearchedMinimum final : public Subproblem, public relax::PlaneSource {
 public:
  SearchedMinimum(const Subproblem& stated, Budget& budget)
      : Subproblem(stated.inner(), stated.parameter_count()),
        problem_(with_nested_searches(inner(), budget).value_or(inner()), parameter_count(), budget) {}

  [[nodiscard]] std::size_t cost() const override { return 500 * problem_.problem().tape.work(); }

  [[nodiscard]] Enclosure range(std::span<const Interval> box) const override {
    const std::shared_ptr<const Survey> known = survey_of(box);
    if (!known || known->value.is_empty()) return Enclosure::nowhere();
    return {known->value, std::min(known->regularity, problem_.allowed_regularity(box))};
  }

  void gradient(std::span<const Interval> box, std::span<Interval> entries) const override {
    if (const std::shared_ptr<const Survey> known = survey_of(box)) std::ranges::copy(known->gradient, entries.begin());
  }

  void reverse(Interval value, std::span<Interval> box) const override {
    const std::shared_ptr<const Survey> known = survey_of(box);
    if (!known) return;
    Box kept(box.size(), Interval::empty());
    for (const Cell& cell : known->cells) {
      if (cell.objective.lower() <= value.upper()) kept = hull(std::move(kept), cell.box);
    }
    if (value.lower() > known->value.lower()) apply_cuts(known->cuts, value.lower(), kept);
    std::ranges::copy(kept, box.begin());
  }

  [[nodiscard]] std::vector<relax::Plane> planes(std::span<const Interval> box) const override {
    const std::shared_ptr<const Survey> known = survey_of(box);
    if (!known) return {};
    const Box& arguments = known->arguments;
    const std::vector<double> middle = midpoint_of(arguments);
    std::vector<relax::Plane> found;
    if (known->regularity >= Regularity::continuous && std::ranges::all_of(known->gradient, &Interval::is_bounded)) {
      const Box centre = known->anchor ? known->anchor->arguments : Box(middle.begin(), middle.end());
      const Interval at_centre = known->anchor ? known->anchor->value : range(centre).value;
      found.push_back(relax::mean_value_plane(arguments, known->gradient, centre, at_centre));
    }
    // The minimum lies below the objective at each feasible point.
    const std::size_t objective = problem_.problem().objective();
    Evaluator<Interval> evaluator(problem_.problem().tape);
    for (Box cut : cuts_of(*known)) {
      evaluator.evaluate(cut, objective);
      Box gradient(cut.size());
      evaluator.gradient(objective, gradient);
      gradient.resize(arguments.size());
      if (evaluator.regularity(objective) < Regularity::continuous ||
          !std::ranges::all_of(gradient, &Interval::is_bounded))
        continue;
      std::ranges::copy(middle, cut.begin());
      evaluator.evaluate(cut, objective);
      relax::Plane& plane =
          found.emplace_back(relax::mean_value_plane(arguments, gradient, cut, evaluator.value(objective)));
      plane.offset = {-infinity, plane.offset.upper()};
    }
    return found;
  }

  /// Without a feasible point, the middle of the range would be a guess at a value that may not exist.
  [[nodiscard]] double value(std::span<const double> point) const override {
    const RoundUpward upward;
    const Enclosure known = range(Box(point.begin(), point.end()));
    return known.regularity >= Regularity::defined ? known.value.midpoint() : std::numeric_limits<double>::quiet_NaN();
  }

 private:
  /// Null if the box has no allowed argument.
  [[nodiscard]] std::shared_ptr<const Survey> survey_of(std::span<const Interval> box) const {
    const Box arguments = problem_.allowed_part(box);
    if (std::ranges::any_of(arguments, &Interval::is_empty)) return nullptr;
    std::shared_ptr<const Survey> known = cache_.find(arguments);
    if (known && known->arguments == arguments) return known;
    known = std::make_shared<Survey>(survey(problem_, arguments, known.get()));
    cache_.add(known);
    return known;
  }

  /// Those of the survey, and those from the points that the search has lately proposed, as in a cutting-plane method.
  [[nodiscard]] std::vector<Box> cuts_of(const Survey& known) const {
    std::vector<Box> cuts = known.cuts;
    Examiner examiner(problem_);
    for (const std::vector<double>& point : cache_.minimizers()) {
      std::optional<Box> cut = problem_.with_inner_point(known.arguments, point);
      if (cut && std::ranges::count(cuts, *cut) == 0 && examiner.highest_if_feasible(*cut) < infinity)
        cuts.push_back(std::move(*cut));
    }
    return cuts;
  }

  /// Where the minimum is at least `least`, so is the objective at each feasible point. If that holds nowhere, any part
  /// of the arguments may be kept, and the next range will tell.
  void apply_cuts(const std::vector<Box>& cuts, double least, Box& arguments) const {
    const Problem& problem = problem_.problem();
    Propagator propagator(problem);
    for (Box box : cuts) {
      std::ranges::copy(arguments, box.begin());
      if (!propagator.load(box) || !propagator.narrow(problem.tape.output(problem.objective()), {least, infinity}) ||
          !propagator.propagate()) {
        for (Interval& side : arguments) side = side.is_empty() ? side : side.midpoint();
        return;
      }
      std::copy_n(propagator.box().begin(), arguments.size(), arguments.begin());
    }
  }

  InnerProblem problem_;
  mutable SurveyCache cache_;
};

}  // namespace
}  // namespace nested

std::optional<Model> with_nested_searches(const Model& model, Budget& budget) {
  return with_subproblems_replaced(
      model, [&](const Subproblem& stated) { return std::make_shared<nested::SearchedMinimum>(stated, budget); });
}

}  // namespace enclose
