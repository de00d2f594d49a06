#include "bnb/roots/find_roots.hpp"

#include <deque>

#include "bnb/roots/combination.hpp"
#include "bnb/roots/components.hpp"
#include "bnb/roots/constants.hpp"
#include "bnb/roots/guess.hpp"
#include "bnb/roots/part.hpp"
#include "bnb/roots/tearing.hpp"
#include "bnb/roots/verdict.hpp"
#include "bnb/search/deadline.hpp"
#include "bnb/search/journal.hpp"

namespace enclose::roots {
namespace {

constexpr double seconds_for_other_roots = 5;

bool has_enough_equations(const Model& model) {
  const auto is_free = [](const Variable& variable) { return !variable.integer && !variable.limits.is_equality(); };
  const auto is_equation = [](const Constraint& constraint) { return constraint.limits.is_equality(); };
  return std::ranges::count_if(model.constraints, is_equation) >= std::ranges::count_if(model.variables, is_free);
}

TornModel torn_apart(const Model& model) {
  constexpr int most_rounds = 12;
  constexpr int nonlinear_rounds = 3;
  TornModel torn(model);
  for (int round = 0; round < most_rounds; ++round) {
    shorten_equations(torn.model);
    // A paving has its width in the variables as they were stated.
    if (!has_enough_equations(torn.model) || !torn.tear(round < nonlinear_rounds)) break;
  }
  return torn;
}

/// What is proved about the product of two boxes.
Proof both(Proof a, Proof b) { return a == b ? a : std::min({a, b, Proof::exists}); }

bool is_point(const Box& box) { return std::ranges::all_of(box, &Interval::is_point); }

bool comes_first(const Solution& a, const Solution& b) {
  const auto rank = [](const Solution& solution) {
    return std::pair(!solution.from_guess, solution.proof == Proof::none);
  };
  if (rank(a) != rank(b)) return rank(a) < rank(b);
  // Single precision keeps rounding errors from ordering equal coordinates.
  const auto key = [](Interval side) {
    return static_cast<float>(side.contains(0.0) ? 0 : 1.0000123 * side.midpoint());
  };
  return std::ranges::lexicographical_compare(a.variables, b.variables, {}, key, key);
}

/// Searches the independent parts of a model in turns, and joins their solutions.
class RootSolver {
 public:
  RootSolver(const Model& model, const Options& options, Budget& budget)
      : model_(model), options_(options), budget_(budget), torn_(torn_apart(model)) {
    const Part::Role role{.from_guess = model.root_from_guess,
                          .defines_others = torn_.kept.size() < torn_.originals.size()};
    for (Component& component : split_into_components(torn_.model)) {
      parts_.emplace_back(std::move(component.model), role, options, budget);
      variables_.push_back(std::move(component.variables));
    }
  }

  Result solve() {
    const Interruptible shield(nullptr);
    if (Journal* journal = budget_.journal()) {
      if (journal->share() != nullptr) return search_share(*journal);
      keep_parts(*journal);
    }
    bool has_converged = false;
    if (model_.root_from_guess) has_converged = start_from_guess();
    if (options_.first_solution || (model_.root_from_guess && !has_converged)) search(true);
    if (model_.root_from_guess) budget_.limit_time_by_default(seconds_for_other_roots);
    if (!options_.first_solution) search(false);
    return conclude();
  }

 private:
  [[nodiscard]] std::vector<std::uint32_t> stated_variables(std::size_t part) const {
    std::vector<std::uint32_t> stated;
    for (const std::size_t variable : variables_[part])
      stated.push_back(static_cast<std::uint32_t>(torn_.kept[variable]));
    return stated;
  }

  /// Gives each part the saved cover of its variables, or else of one of them.
  void keep_parts(Journal& journal) {
    const std::vector<Cover> none;
    const std::vector<Cover>& earlier = options_.resume ? options_.resume->whole.covers : none;
    std::vector<const Cover*> cover_of(model_.variables.size());
    for (const Cover& cover : earlier) {
      for (const std::uint32_t variable : cover.variables) cover_of[variable] = &cover;
    }
    journal.edit([&](Checkpoint& checkpoint) { checkpoint.whole.covers.assign(parts_.size(), {}); });
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const Cover* cover = earlier.size() == 1 && parts_.size() == 1 ? earlier.data() : nullptr;
      for (const std::uint32_t variable : stated_variables(k)) cover = cover != nullptr ? cover : cover_of[variable];
      parts_[k].keep_in(k, stated_variables(k), cover);
    }
  }

  Result search_share(Journal& journal) {
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      if (stated_variables(k) != journal.share()->variables) continue;
      parts_[k].keep_in(0, stated_variables(k), journal.share());
      parts_[k].search_share();
      return {.status = journal.status_of_share()};
    }
    throw CheckpointError("the share was made by another release");
  }

  /// Whether the local method has converged, if only to a point without a proof.
  bool start_from_guess() {
    const std::optional<std::vector<double>> point = follow_guess(model_, options_, budget_);
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      Part& part = parts_[k];
      if (point) {
        std::vector<double> own;
        for (const std::size_t variable : variables_[k]) own.push_back((*point)[torn_.kept[variable]]);
        if (part.prove_near(own, true)) continue;
      }
      globalize(part.system().problem, budget_,
                [&](std::span<const double> found, bool is_guessed) { return part.prove_near(found, is_guessed); });
    }
    return point.has_value();
  }

  void describe(Progress& progress) const {
    double solutions = 1;
    progress.covered = 1;
    for (const Part& part : parts_) {
      solutions *= static_cast<double>(part.proved_count());
      progress.covered = std::min(progress.covered, part.covered());
    }
    progress.solutions = static_cast<std::size_t>(std::min(solutions, 1e18));
  }

  /// The turns grow longer, so that a hard part does not hide an infeasible one.
  void search(bool until_first) {
    constexpr std::uint64_t tiny_search = 1'000'000;
    if (std::ranges::any_of(parts_, &Part::is_infeasible)) return;
    for (std::uint64_t allowance = tiny_search;; allowance = std::min(4 * allowance, std::uint64_t{1} << 60)) {
      bool is_done = true;
      for (Part& part : parts_) {
        if (part.is_finished() || (until_first && part.proved_count() > 0)) continue;
        part.search(allowance > tiny_search ? budget_.threads() : 1, allowance, until_first,
                    [this](Progress& progress) { describe(progress); });
        if (Journal* journal = budget_.journal()) journal->save_if_due();
        if (part.is_infeasible()) return;
        is_out_of_time_ = !part.is_finished() && part.is_time_to_list();
        if (is_out_of_time_) return;
        is_done = false;
      }
      if (is_done || budget_.exhausted()) return;
    }
  }

  /// Each way to take one solution from every part. False if they do not all fit into memory.
  bool join(Result& result) {
    std::vector<std::vector<Solution>> lists;
    for (Part& part : parts_) {
      Part::Outcome outcome = part.take_outcome();
      if (outcome.solutions.empty()) return true;
      result.paving = result.paving || (outcome.paving && !options_.first_solution);
      if (parts_.size() > 1 || options_.first_solution) std::ranges::stable_sort(outcome.solutions, comes_first);
      lists.push_back(std::move(outcome.solutions));
    }
    // Without a proof for the whole, the status may be `complete`, so nothing can be left out.
    const auto has_proof = [](const std::vector<Solution>& list) { return list[0].proof != Proof::none; };
    if (options_.first_solution && std::ranges::all_of(lists, has_proof)) {
      for (std::vector<Solution>& list : lists) list.resize(1);
    }
    constexpr std::size_t always_listed = 1000;
    std::vector<std::size_t> choice(lists.size());
    for (std::size_t carry = 0; carry < lists.size();) {
      if (lists.size() > 1) {
        const std::size_t intervals = model_.variables.size() + model_.constraints.size();
        is_out_of_time_ = is_out_of_time_ || is_time_to_list(budget_, result.solutions.size(), intervals);
        if (result.solutions.size() >= always_listed && (is_out_of_time_ || budget_.exhausted())) return false;
        budget_.count_memory(4 * bytes_of(Box(torn_.originals.size())));
      }
      result.solutions.push_back(joined(lists, choice));
      for (carry = 0; carry < lists.size() && ++choice[carry] == lists[carry].size(); ++carry) choice[carry] = 0;
    }
    return true;
  }

  [[nodiscard]] Solution joined(const std::vector<std::vector<Solution>>& lists,
                                const std::vector<std::size_t>& choice) const {
    Solution whole{lists.back()[choice.back()].proof, Box(torn_.kept.size())};
    whole.from_guess = true;
    bool has_inner = false;
    bool has_only_solutions = true;
    for (std::size_t k = 0; k < lists.size(); ++k) {
      const Solution& piece = lists[k][choice[k]];
      for (std::size_t i = 0; i < variables_[k].size(); ++i) whole.variables[variables_[k][i]] = piece.variables[i];
      const bool is_exact = piece.proof == Proof::unique && is_point(piece.variables);
      has_inner = has_inner || piece.proof == Proof::inner;
      has_only_solutions = has_only_solutions && (is_exact || piece.proof == Proof::inner);
      whole.proof = both(whole.proof, piece.proof);
      whole.doubt = std::max(whole.doubt, piece.doubt);
      whole.from_guess = whole.from_guess && piece.from_guess;
    }
    if (has_inner && has_only_solutions) whole.proof = Proof::inner;
    return whole;
  }

  /// Brings back the variables that were torn out.
  void restore(std::vector<Solution>& solutions) const {
    if (torn_.kept.size() == torn_.originals.size()) return;
    std::vector<Box> boxes;
    boxes.reserve(solutions.size());
    for (Solution& solution : solutions) boxes.push_back(std::move(solution.variables));
    boxes = torn_.restore(boxes);
    for (std::size_t k = 0; k < solutions.size(); ++k) {
      solutions[k].variables = intersect(std::move(boxes[k]), domain());
      if (solutions[k].proof == Proof::inner) solutions[k].proof = Proof::exists;
    }
    std::erase_if(solutions, [](const Solution& solution) {
      return std::ranges::any_of(solution.variables, &Interval::is_empty);
    });
  }

  /// A variable that was torn out may lie exactly on its bound, which shows only in the model as it was stated.
  void judge_torn_bounds(std::vector<Solution>& solutions) const {
    if (torn_.kept.size() == torn_.originals.size() || budget_.exhausted()) return;
    if (std::ranges::count(solutions, Doubt::boundary, &Solution::doubt) == 0) return;
    pass_verdicts(System(TornModel(model_).model), solutions, budget_);
  }

  [[nodiscard]] Box domain() const {
    Box box;
    for (const Variable& variable : model_.variables) box.push_back(variable.limits.outer());
    return box;
  }

  [[nodiscard]] std::optional<Box> exhausted_region() const {
    Box region = domain();
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const std::optional<Box> own = parts_[k].exhausted_region();
      if (!own) return std::nullopt;
      for (std::size_t i = 0; i < own->size(); ++i) {
        const std::size_t variable = torn_.kept[variables_[k][i]];
        // The result cannot name a limit on a hidden variable.
        const bool is_whole = (*own)[i].contains(parts_[k].system().problem.domain[i]);
        if (model_.variables[variable].hidden && !is_whole) return std::nullopt;
        region[variable] = (*own)[i];
      }
    }
    return region;
  }

  Result conclude() {
    Result result;
    result.width = options_.width.value_or(default_width);
    if (std::ranges::any_of(parts_, &Part::is_infeasible)) {
      result.status = Status::infeasible;
      return result;
    }
    const bool is_searched = std::ranges::all_of(parts_, &Part::is_finished);
    // A limit may have cut the last look at a cluster or a paving short.
    const bool was_stopped = budget_.reason().has_value();
    if (!is_searched) result.exhausted = exhausted_region();
    const bool is_listed = join(result);
    if (!is_listed) {
      result.exhausted.reset();
      result.warnings.emplace_back("the independent parts of the model combine into more solutions than are listed");
    }
    restore(result.solutions);
    if (!result.paving) {
      judge_torn_bounds(result.solutions);
      merge_over_constants(model_, result.solutions);
    }
    std::ranges::stable_sort(result.solutions, comes_first);

    const bool has_proof = !result.solutions.empty() && result.solutions[0].proof != Proof::none;
    const bool has_doubt = !result.solutions.empty() && result.solutions.back().proof == Proof::none;
    const Status limit = budget_.reason().value_or(is_out_of_time_ ? Status::time_limit : Status::precision_limit);
    if (options_.first_solution && has_proof) {
      result.status = Status::found;
      result.exhausted.reset();
    } else if (is_searched && is_listed && !(was_stopped && has_doubt)) {
      result.status = result.solutions.empty() ? Status::infeasible : Status::complete;
    } else {
      result.status = model_.root_from_guess && has_proof && limit != Status::interrupted ? Status::found : limit;
    }
    for (const Solution& solution : result.solutions) {
      if (!result.paving || options_.width || solution.proof != Proof::none) continue;
      result.width = std::max(result.width, widest_side(solution.variables));
    }
    return result;
  }

  const Model& model_;
  const Options& options_;
  Budget& budget_;
  TornModel torn_;
  std::deque<Part> parts_;
  bool is_out_of_time_ = false;                      // although the limit has not come yet
  std::vector<std::vector<std::size_t>> variables_;  // of each part, as indices in the torn model
};

}  // namespace
}  // namespace enclose::roots

namespace enclose {

Result find_roots(const Model& model, const Options& options, Budget& budget) {
  return roots::RootSolver(model, options, budget).solve();
}

}  // namespace enclose
