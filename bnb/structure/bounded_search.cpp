#include "bnb/structure/bounded_search.hpp"

#include <memory>
#include <utility>

#include "bnb/contract/propagator.hpp"
#include "bnb/search/ledger.hpp"
#include "bnb/structure/cell_search.hpp"
#include "bnb/structure/lane_search.hpp"
#include "bnb/structure/share.hpp"
#include "bnb/structure/subsearch.hpp"
#include "model/call.hpp"
#include "model/interruption.hpp"

namespace enclose::structure {
namespace {

/// With more variables, plain splitting seldom beats the general search.
constexpr std::size_t few_variables = 12;
/// From here on one box of the general search can cost more than all cells.
constexpr std::size_t shortest_long_chain = 8;
/// Lanes that have not finished by then may be piling up boxes around a minimizer, which the general search avoids.
constexpr std::uint64_t work_of_a_long_search = 30'000'000;

class Turns {
 public:
  Turns(const Model& model, const Problem& problem, const SearchSettings& settings, Budget& budget)
      : model_(model),
        incumbent_(settings.gap, false),
        context_{problem, settings, budget, incumbent_},
        known_{.status = Status::box_limit, .proved = settings.incumbent} {}

  Minimum run() {
    try {
      return take_turns();
    } catch (const Interrupted&) {
      settle(known_, context_.settings.gap, context_.budget, known_.status);
      return known_;
    }
  }

 private:
  Minimum take_turns() {
    const auto most_work = static_cast<double>(context_.settings.most_work.value_or(~std::uint64_t{0}));
    const auto work_left = [&] { return std::max(0.0, most_work - static_cast<double>(known_.work)); };
    double turn = start();
    if (search_ && general_goes_first_) take_general_turn(std::min(0.25 * turn / lead_, work_left()));
    while (search_ && !is_over(known_, context_.budget) && work_left() > 0) {
      take_own_turn(std::min(turn, work_left()));
      if (!search_ || is_over(known_, context_.budget) || learn_symmetries()) continue;
      const double spent = take_general_turn(std::min(turn / lead_, work_left()));
      if (known_.status == Status::precision_limit) return known_;
      if (known_.work > work_of_a_long_search) lead_ = std::min(lead_, late_lead_);
      turn = std::max(3 * turn, lead_ * spent);
    }
    if (!is_over(known_, context_.budget) && work_left() > 0) take_general_turn(work_left());
    settle(known_, context_.settings.gap, context_.budget, known_.status);
    return known_;
  }

  static std::uint64_t whole(double work) { return static_cast<std::uint64_t>(std::min(work, 0x1p62)); }

  /// Chooses the search, and returns how long its first turn should be.
  double start() {
    if (known_.proved) incumbent_.offer(*known_.proved);
    Box box = context_.problem.domain;
    outside_lower_ = incumbent_.cutoff();
    if (!Propagator(context_.problem).contract(box, outside_lower_)) {
      add({.status = Status::box_limit, .lower = outside_lower_});
      return 0;
    }
    const auto size = static_cast<double>(context_.problem.tape.work());
    const double short_turn = 1e5 + 200 * size;
    if (std::optional<JunctionTree> tree = JunctionTree::of(model_)) {
      search_ = make_cell_search(context_, std::move(*tree), box);
      lead_ = 16;
      general_goes_first_ = box.size() < shortest_long_chain;
      // The linear programs of the general search make even its first box cost about the square of the size.
      return general_goes_first_ ? 8 * short_turn : std::max(8 * short_turn, 200 * size * size);
    }
    wants_symmetries_ = true;
    const Ledger* ledger = Ledger::of(context_.budget, context_.problem);
    if (ledger != nullptr && ledger->has_ordered_boxes(Cover::Method::lanes)) learn_symmetries();
    search_ = make_lane_search(context_, symmetries_, box);
    lead_ = box.size() <= few_variables ? 4 : 0.25;
    late_lead_ = 1;
    general_goes_first_ = lead_ < 1;
    return std::min(lead_, 1.0) * short_turn;
  }

  void add(const Minimum& found) {
    absorb(known_, found);
    settle(known_, context_.settings.gap, context_.budget, found.status);
  }

  void take_own_turn(double work) {
    const std::uint64_t before = search_->work();
    const bool can_go_on = search_->run(whole(work));
    add({.status = Status::box_limit,
         .lower = std::min(search_->lower(), outside_lower_),
         .proved = incumbent_.proved(),
         .work = search_->work() - before});
    if (!can_go_on) search_.reset();
  }

  /// The proofs wait until one turn has not been enough. Returns whether any succeeded.
  bool learn_symmetries() {
    if (!std::exchange(wants_symmetries_, false)) return false;
    symmetries_ = Symmetries::of(model_, context_.problem);
    return !symmetries_.empty();
  }

  /// The general search starts afresh each time, but with the best point. Turns with and without the symmetries
  /// alternate, since the constraints that break them also weaken its tests.
  double take_general_turn(double work) {
    SearchSettings settings = continued(context_.settings, known_);
    settings.most_work = whole(work);
    const bool breaks_symmetries = !symmetries_.empty() && (general_turns_++ % 2 == 1 || !search_);
    const Minimum found = breaks_symmetries
                              ? minimize_in_order(model_, context_.problem, symmetries_, settings, context_.budget)
                              : minimize(context_.problem, settings, context_.budget);
    add(found);
    if (known_.proved) incumbent_.offer(*known_.proved);
    return static_cast<double>(found.work);
  }

  const Model& model_;
  Incumbent incumbent_;
  SearchContext context_;
  Minimum known_;
  Symmetries symmetries_;
  std::unique_ptr<ResumableSearch> search_;
  /// At most the objective outside the box of the search.
  double outside_lower_ = infinity;
  /// How much work the search gets for each unit of the general one.
  double lead_ = 1;
  double late_lead_ = infinity;  // the most that it is in a long search
  bool general_goes_first_ = false;
  bool wants_symmetries_ = false;
  int general_turns_ = 0;
};

}  // namespace

Minimum minimize_within_bounds(const Model& model, const Problem& problem, const SearchSettings& settings,
                               Budget& budget) {
  // Lanes and cells win by evaluating many boxes cheaply.
  if (has_costly_calls(problem.tape)) return minimize(problem, settings, budget);
  return Turns(model, problem, settings, budget).run();
}

}  // namespace enclose::structure
