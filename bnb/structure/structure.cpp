#include "bnb/structure/structure.hpp"

#include "bnb/search/ledger.hpp"
#include "bnb/structure/blocks.hpp"
#include "bnb/structure/bounded_search.hpp"
#include "bnb/structure/composed_search.hpp"
#include "bnb/structure/fixing.hpp"
#include "bnb/structure/junction_tree.hpp"
#include "bnb/structure/share.hpp"
#include "bnb/structure/symmetry.hpp"
#include "model/interruption.hpp"

namespace enclose {
namespace structure {
namespace {

/// Each level may solve the one below it several times.
constexpr int deepest_nesting = 5;
/// What a search may spend before it is begun anew in a way that only pays on hard models.
constexpr std::uint64_t work_of_a_first_attempt = 3'000'000;

/// Tries the methods in turn. Each adds to what is known, and returns true if nothing should follow it.
class Strategy {
 public:
  Strategy(const Model& model, const Problem& problem, const SearchSettings& settings, Budget& budget, int depth)
      : model_(model),
        problem_(problem),
        settings_(settings),
        budget_(budget),
        ledger_(Ledger::of(budget, problem)),
        depth_(depth),
        can_nest_(depth < deepest_nesting && model.variables.size() > 1),
        solver_([&budget, depth](const Model& part, const SearchSettings& its_settings) {
          const Problem compiled(part);
          Ledger ledger(budget, compiled, part);
          Minimum found = Strategy(part, compiled, its_settings, budget, depth + 1).run();
          ledger.conclude(found);
          return found;
        }),
        sum_(flat_sum(*model.graph, model.objective)),
        terms_(model, sum_.children),
        known_{.lower = settings.lower, .proved = settings.incumbent} {}

  Minimum run() {
    try {
      return try_methods();
    } catch (const Interrupted&) {
      settle(known_, settings_.gap, budget_, Status::box_limit);
      return known_;
    }
  }

 private:
  Minimum try_methods() {
    // A block may be only constants, whose domain or constraints rounding leaves in doubt.
    if (model_.variables.empty()) return minimize(problem_, settings_, budget_);
    if (recall()) return known_;
    if (can_nest_ && try_blocks()) return known_;
    if (model_.constraints.empty() && begin()) return known_;
    if (can_nest_ && (try_fixing() || try_composition() || try_cases())) return known_;
    if (!try_symmetries()) search(settings_.most_work);
    return known_;
  }

  bool add(const Minimum& found) {
    has_begun_ = true;
    absorb(known_, found);
    if (ledger_ != nullptr) ledger_->note(known_);
    settle(known_, settings_.gap, budget_, found.status);
    if (is_finished(known_.status) || !budget_.exhausted()) return is_finished(known_.status);
    settle(known_, settings_.gap, budget_, found.status);
    return true;
  }

  bool recall() {
    if (ledger_ == nullptr) return false;
    const Minimum& recalled = ledger_->recall(settings_);
    return (recalled.proved || recalled.near || recalled.lower == infinity) && add(recalled);
  }

  /// The first step of the general search, which settles many models and is the one that a trace shows.
  bool begin() { return !has_begun_ && !settings_.incumbent && add(probe(problem_, settings_, budget_)); }

  [[nodiscard]] SearchSettings next_settings() const { return has_begun_ ? continued(settings_, known_) : settings_; }

  /// For a model with the same minimum, in which the best point need not be feasible.
  [[nodiscard]] SearchSettings settings_without_point() const {
    SearchSettings settings = continued(settings_, known_);
    settings.incumbent.reset();
    return settings;
  }

  /// The search of the model as it is.
  bool search(std::optional<std::uint64_t> most_work) {
    SearchSettings settings = next_settings();
    settings.most_work = most_work;
    const Minimum found = model_.constraints.empty() ? minimize_within_bounds(model_, problem_, settings, budget_)
                                                     : minimize(problem_, settings, budget_);
    return add(found) || found.status != Status::box_limit;
  }

  bool make_first_attempt() {
    const std::uint64_t most_work = settings_.most_work.value_or(~std::uint64_t{0});
    return search(std::min(most_work, work_of_a_first_attempt)) || most_work <= work_of_a_first_attempt;
  }

  bool try_blocks() {
    const Grouping grouping = terms_.grouping();
    if (grouping.groups.size() < 2) return false;
    if (settings_.on_iteration && begin()) return true;
    add(minimize_blocks(model_, sum_, grouping, continued(settings_, known_), budget_, solver_));
    return true;
  }

  bool try_fixing() {
    const std::optional<Model> fixed = separated_by_fixing(model_, problem_);
    if (!fixed) return false;
    if (!begin()) add(solver_(*fixed, settings_without_point()));
    return true;
  }

  bool try_composition() {
    const std::optional<Composition> composition = Composition::of(model_);
    return composition &&
           (begin() || add(minimize_composition(*composition, problem_, next_settings(), budget_, solver_)));
  }

  bool try_cases() {
    // Cases within cases would multiply.
    if (depth_ > 1) return false;
    const std::optional<std::size_t> variable = linking_variable(terms_, problem_);
    if (!variable || (model_.constraints.empty() && JunctionTree::of(model_))) return false;
    if (make_first_attempt()) return true;
    if (ledger_ != nullptr) ledger_->forget_boxes();
    return add(minimize_cases(model_, problem_, *variable, next_settings(), budget_, solver_));
  }

  /// The search within bounds looks for symmetries itself.
  bool try_symmetries() {
    if (model_.constraints.empty() || !Symmetries::may_exist(model_, problem_)) return false;
    if (make_first_attempt()) return true;
    const Symmetries symmetries = Symmetries::of(model_, problem_);
    if (symmetries.empty()) return false;
    add(minimize_in_order(model_, problem_, symmetries, next_settings(), budget_));
    return true;
  }

  const Model& model_;
  const Problem& problem_;
  const SearchSettings& settings_;
  Budget& budget_;
  Ledger* ledger_;
  int depth_;
  bool can_nest_;
  Solver solver_;
  Node sum_;
  Connections terms_;
  Minimum known_;
  bool has_begun_ = false;
};

}  // namespace
}  // namespace structure

Minimum minimize_by_structure(const Model& model, const Problem& problem, const SearchSettings& settings,
                              Budget& budget) {
  if (settings.known_solution != nullptr || settings.keeps_minimizers || settings.most_boxes)
    return minimize(problem, settings, budget);
  return structure::Strategy(model, problem, settings, budget, 0).run();
}

}  // namespace enclose
