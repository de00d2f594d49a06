#include "bnb/search/minimize.hpp"

#include <algorithm>
#include <deque>

#include "bnb/prove/unbounded.hpp"
#include "bnb/search/brancher.hpp"
#include "bnb/search/frontier.hpp"
#include "bnb/search/ledger.hpp"
#include "bnb/search/specialist.hpp"
#include "bnb/search/split.hpp"
#include "bnb/search/workers.hpp"
#include "interval/boxes.hpp"
#include "model/interruption.hpp"

namespace enclose {
namespace {

/// Beyond this the dense algebra of the second-order bound costs more than it can save.
constexpr std::size_t most_second_order_variables = 200;
/// A search this short is over before other threads could start.
constexpr std::uint64_t work_of_a_lone_start = 1'000'000;
/// Boxes too small to split that do not go away, as along a pole, end the search.
constexpr std::size_t most_stuck_boxes = 2000;

class Search {
 public:
  Search(const Problem& problem, const SearchSettings& settings, Budget& budget)
      : problem_(problem),
        settings_(settings),
        budget_(budget),
        incumbent_(settings.keeps_minimizers ? Gap{0, 0} : settings.gap, settings.trusts_near_points),
        ledger_(Ledger::of(budget, problem)),
        saves_boxes_(ledger_ != nullptr && !settings.most_boxes) {
    if (problem.variable_count() <= most_second_order_variables) pattern_ = HessianPattern::of(problem.tape);
    if (settings.incumbent) incumbent_.offer(*settings.incumbent);
  }

  Minimum run() {
    add_worker();
    // From here on there are bounds to lose.
    const Interruptible shield(nullptr);
    if (ledger_ == nullptr || !resume()) start(workers_[0]);
    work(workers_[0], budget_.threads() > 1 ? work_of_a_lone_start : ~std::uint64_t{0});
    if (budget_.threads() > 1 && !frontier_.is_closed() &&
        frontier_.inspect([](const auto& boxes) { return !boxes.empty(); })) {
      while (workers_.size() < budget_.threads()) add_worker();
      run_workers(budget_.threads(), [&](unsigned index) { work(workers_[index], ~std::uint64_t{0}); });
    }
    return conclude();
  }

 private:
  struct alignas(64) Worker {
    Worker(Search& search, unsigned seed)
        : finder(search.problem_, search.settings_.method, search.incumbent_, search.budget_, seed),
          bounder(search.problem_, search.pattern_ ? &*search.pattern_ : nullptr, search.incumbent_, finder,
                  search.budget_, search.settings_.known_solution),
          brancher(search.problem_, search.settings_.width),
          specialist(search.settings_.make_specialist ? search.settings_.make_specialist(search.incumbent_, finder)
                                                      : nullptr) {}

    [[nodiscard]] std::uint64_t work() const { return bounder.work() + (specialist ? specialist->work() : 0); }
    [[nodiscard]] bool uses_bounder() const { return !specialist || specialist->needs_help(); }

    PointFinder finder;
    Bounder bounder;
    Brancher brancher;
    std::unique_ptr<Specialist> specialist;
    std::vector<OpenBox> stack;
    /// At most the objective of the boxes that it holds, and of the points that it has discarded.
    std::atomic<double> held_lower{infinity};
    std::atomic<double> discarded_lower{infinity};
  };

  Worker& add_worker() { return workers_.emplace_back(*this, static_cast<unsigned>(workers_.size())); }

  void start(Worker& worker) {
    OpenBox root{.box = problem_.domain, .priority = {settings_.lower, 0}};
    Propagator propagator(problem_);
    const bool survives = propagator.contract(root.box);
    if (settings_.known_solution != nullptr)
      settings_.known_solution->check("propagation", root.box, survives ? -infinity : infinity);
    if (!survives) return;
    root.raise(propagator.output_range(problem_.objective()).lower());
    std::vector<double> guess = problem_.guess;
    for (std::size_t variable = 0; variable < guess.size(); ++variable) {
      guess[variable] = std::clamp(guess[variable], root.box[variable].lower(), root.box[variable].upper());
    }
    if (!incumbent_.proved()) {
      worker.finder.try_point(guess);
      if (root.lower() <= incumbent_.cutoff() || settings_.on_iteration)
        worker.finder.polish(guess, problem_.domain, settings_.on_iteration);
    }
    store(std::move(root));
  }

  /// Takes over what earlier runs have left. False if the search must still start from the whole domain.
  bool resume() {
    const Minimum& known = ledger_->recall(settings_);
    if (known.proved) incumbent_.offer(*known.proved);
    if (known.near) incumbent_.offer(*known.near);
    recalled_lower_ = known.lower;
    const Minimum so_far{.lower = known.lower, .proved = incumbent_.proved(), .near = incumbent_.near()};
    if (!settings_.keeps_minimizers && ledger_->journal().share() == nullptr && is_finished(status_of(so_far, false))) {
      workers_[0].discarded_lower = known.lower;
      saves_boxes_ = false;
      return true;
    }
    if (!saves_boxes_) return false;
    std::optional<Cover> cover =
        ledger_->boxes_for(ledger_->method_of(settings_), ledger_->context(), settings_.gap, incumbent_);
    if (!cover) return false;
    workers_[0].discarded_lower = cover->closed_lower;
    for (SavedBox& saved : cover->boxes) {
      OpenBox open{.box = intersect(std::move(saved.box), problem_.domain), .priority = {saved.lower, saved.depth}};
      if (std::ranges::any_of(open.box, &Interval::is_empty)) continue;
      const bool is_within_gap = settings_.gap.is_closed(open.lower(), incumbent_.upper());
      const bool stays_aside = !saved.is_open() && settings_.width >= cover->width;
      if (stays_aside && is_within_gap) {
        set_aside_.push_back(std::move(open));
      } else if (stays_aside && !settings_.keeps_minimizers) {
        set_aside(open);
      } else {
        store(std::move(open));
      }
    }
    return true;
  }

  /// Requires that no worker is in the middle of a box.
  void save(const std::vector<OpenBox>& stored) {
    Cover cover{.method = ledger_->method_of(settings_), .context = ledger_->context(), .width = settings_.width};
    const auto add = [&](const std::vector<OpenBox>& boxes, SavedBox::Kind kind) {
      for (const OpenBox& open : boxes) {
        if (open.lower() > incumbent_.upper()) {
          cover.closed_lower = std::min(cover.closed_lower, open.lower());
        } else {
          cover.boxes.push_back({.box = open.box, .kind = kind, .depth = open.depth(), .lower = open.lower()});
        }
      }
    };
    add(stored, SavedBox::Kind::open);
    add(set_aside_, SavedBox::Kind::set_aside);
    for (const Worker& worker : workers_) {
      add(worker.stack, SavedBox::Kind::open);
      cover.closed_lower = std::min(cover.closed_lower, worker.discarded_lower.load());
    }
    ledger_->keep(std::move(cover), incumbent_);
  }

  void store(OpenBox open) {
    budget_.count_memory(open.bytes());
    frontier_.push(std::move(open));
  }

  [[nodiscard]] bool must_stop() {
    return budget_.exhausted() || frontier_.is_closed() || (settings_.most_boxes && boxes_ >= *settings_.most_boxes) ||
           (settings_.most_work && work_ >= *settings_.most_work);
  }

  void work(Worker& worker, std::uint64_t most_work) {
    try {
      while (worker.work() < most_work) {
        std::optional<OpenBox> open = frontier_.take([&](const OpenBox& taken) { worker.held_lower = taken.lower(); });
        if (!open) return;
        budget_.count_memory(-open->bytes());
        dive(worker, std::move(*open));
        worker.held_lower = infinity;
        if (must_stop()) frontier_.close();
        frontier_.release();
        if (settings_.reports_progress)
          budget_.report_progress([&](Progress& progress) {
            progress.objective = settings_.reported({lower_bound(), incumbent_.upper()});
          });
      }
    } catch (...) {
      frontier_.close();
      throw;
    }
  }

  /// Follows the more promising child for as long as its bound stays near the best one. When memory is short it also
  /// keeps the other children, and so works depth first.
  void dive(Worker& worker, OpenBox first) {
    constexpr int longest_dive = 60;
    const double start = first.lower();
    worker.stack.push_back(std::move(first));
    for (int length = 0; !worker.stack.empty() && !must_stop(); ++length) {
      if (saves_boxes_ && (frontier_.is_meeting() || ledger_->is_due()))
        frontier_.meet([&](const std::vector<OpenBox>& stored) { save(stored); });
      OpenBox open = std::move(worker.stack.back());
      worker.stack.pop_back();
      std::optional<std::array<OpenBox, 2>> children = process(worker, open);
      if (!children) {
        run_trial(worker);
        continue;
      }
      auto& [near, far] = *children;
      const bool is_depth_first = budget_.memory_is_short() && !frontier_.is_hungry();
      const bool has_strayed = length >= longest_dive || near.lower() > start + 0.5 * (incumbent_.cutoff() - start);
      is_depth_first ? worker.stack.push_back(std::move(far)) : store(std::move(far));
      is_depth_first || !has_strayed ? worker.stack.push_back(std::move(near)) : store(std::move(near));
    }
    for (OpenBox& open : worker.stack) store(std::move(open));
    worker.stack.clear();
  }

  bool bound_by_structure(Worker& worker, OpenBox& open) {
    if (!worker.specialist) return true;
    KnownSolution* known = settings_.known_solution;
    const bool is_watched = known != nullptr && known->lies_in(open.box);
    const bool survives = worker.specialist->bound(open);
    if (is_watched && known->is_within(incumbent_.cutoff()))
      known->check("the bound from the problem's structure", open.box, survives ? open.lower() : infinity);
    return survives;
  }

  bool bound_generally(Worker& worker, OpenBox& open) {
    const bool survives = worker.bounder.bound(open);
    const SplitHints& hints = worker.bounder.hints();
    if (!survives || hints.relaxation != nullptr)
      worker.brancher.learn(open.origin, survives ? hints.relaxed_bound : incumbent_.cutoff());
    return survives;
  }

  std::optional<std::array<OpenBox, 2>> process(Worker& worker, OpenBox& open) {
    const double inherited = open.lower();
    bool survives = inherited <= incumbent_.cutoff() && inherited < infinity;
    if (survives) {
      budget_.count_boxes();
      ++boxes_;
      const std::uint64_t work_before = worker.work();
      survives = bound_by_structure(worker, open) && (!worker.uses_bounder() || bound_generally(worker, open));
      work_ += worker.work() - work_before;
    }
    std::optional<std::array<OpenBox, 2>> children;
    if (survives && !is_listed_minimizer(worker, open) && !proves_unbounded(open)) {
      if (worker.specialist) children = worker.specialist->split(open);
      if (!children && worker.uses_bounder())
        children = worker.brancher.split(open, worker.bounder.hints(), incumbent_.cutoff());
      if (!children) set_aside(open);
    }
    // What was removed is infeasible, no minimizer, or above the cutoff. A bound found under the cutoff holds only
    // below it.
    const double removed = std::max(inherited, incumbent_.cutoff());
    if (removed < worker.discarded_lower) worker.discarded_lower = removed;
    return children;
  }

  /// Measures what a step saved on the last box, if its ration asks. The box is settled whatever happens here.
  void run_trial(Worker& worker) {
    std::optional<Trial> trial = worker.bounder.take_trial();
    if (!trial) return;
    const std::uint64_t start = worker.bounder.work();
    const auto spent = [&] { return static_cast<double>(worker.bounder.work() - start); };
    trial->ration->begin_trial();
    std::vector<OpenBox> stack{std::move(trial->open)};
    while (!stack.empty() && spent() < Ration::longest_trial * trial->step_work && !must_stop()) {
      OpenBox open = std::move(stack.back());
      stack.pop_back();
      if (!worker.bounder.bound(open)) continue;
      if (auto children = worker.brancher.split(open, worker.bounder.hints(), incumbent_.cutoff()))
        std::ranges::move(*children, std::back_inserter(stack));
    }
    trial->ration->end_trial(trial->step_work, stack.empty() ? spent() : 2 * spent());
  }

  /// Tries rays from the best point, on a box with no lower bound, each time the number of boxes has doubled.
  bool proves_unbounded(const OpenBox& open) {
    const std::uint64_t boxes = boxes_;
    if (open.lower() > -1e300 || boxes < next_ray_test_) return false;
    next_ray_test_ = 2 * boxes;
    const std::optional<FeasibleBox> best = incumbent_.proved();
    if (!best || !certainly_unbounded(problem_, best->box)) return false;
    is_unbounded_ = true;
    frontier_.close();
    return true;
  }

  bool is_listed_minimizer(Worker& worker, const OpenBox& open) {
    if (!settings_.keeps_minimizers || !settings_.gap.is_closed(open.lower(), incumbent_.upper())) return false;
    const bool is_fine = worker.specialist && worker.specialist->is_fine_enough(open);
    const std::lock_guard lock(mutex_);
    // Where the minimizers form a curve or a region, or lie in a very flat valley, the boxes grow with their number.
    constexpr double boxes_per_doubling = 100;
    const double width = std::max(settings_.width, 1e-7) *
                         std::exp2(std::floor(static_cast<double>(set_aside_.size()) / boxes_per_doubling));
    for (std::size_t variable = 0; variable < open.box.size() && !is_fine; ++variable) {
      if (relative_width(open.box[variable]) > width && !problem_.tape.users(variable).empty()) return false;
    }
    set_aside_.push_back(open);
    return true;
  }

  void set_aside(const OpenBox& open) {
    const std::lock_guard lock(mutex_);
    set_aside_.push_back(open);
    if (++stuck_boxes_ >= most_stuck_boxes) frontier_.close();
  }

  [[nodiscard]] double lower_bound() {
    double lower = frontier_.inspect([&](const std::vector<OpenBox>& boxes) {
      double least = boxes.empty() ? infinity : boxes.front().lower();
      for (const Worker& worker : workers_) least = std::min(least, worker.held_lower.load());
      return least;
    });
    for (const Worker& worker : workers_) lower = std::min(lower, worker.discarded_lower.load());
    const std::lock_guard lock(mutex_);
    for (const OpenBox& open : set_aside_) lower = std::min(lower, open.lower());
    return std::min(std::max(lower, recalled_lower_), incumbent_.upper());
  }

  [[nodiscard]] Status status_of(const Minimum& minimum, bool has_open_boxes) const {
    if (is_unbounded_) return Status::unbounded;
    if (minimum.lower == infinity) return Status::infeasible;
    if (!settings_.keeps_minimizers || !has_open_boxes) {
      if (settings_.gap.is_closed(minimum.lower, minimum.upper())) return Status::optimal;
      if (minimum.near && settings_.gap.is_closed(minimum.lower, minimum.near->objective))
        return Status::optimal_within_tolerance;
    }
    if (!has_open_boxes || stuck_boxes_ >= most_stuck_boxes) return Status::precision_limit;
    return budget_.reason().value_or(Status::box_limit);
  }

  Minimum conclude() {
    Minimum minimum{.lower = is_unbounded_ ? -infinity : lower_bound(),
                    .proved = incumbent_.proved(),
                    .near = incumbent_.near(),
                    .boxes = boxes_,
                    .work = work_};
    const auto keep = [&](const OpenBox& open) {
      if (settings_.keeps_minimizers && open.lower() <= incumbent_.upper()) minimum.minimizers.push_back(open.box);
    };
    std::ranges::for_each(set_aside_, keep);
    const bool has_open_boxes = frontier_.inspect([&](const std::vector<OpenBox>& boxes) {
      for (const OpenBox& open : boxes) {
        budget_.count_memory(-open.bytes());
        keep(open);
      }
      return !boxes.empty();
    });
    minimum.status = status_of(minimum, has_open_boxes);
    // The box that proved a ray is no longer among the open ones.
    if (saves_boxes_ && !is_unbounded_) frontier_.inspect([&](const std::vector<OpenBox>& stored) { save(stored); });
    if (ledger_ != nullptr) ledger_->note(minimum);
    return minimum;
  }

  const Problem& problem_;
  const SearchSettings& settings_;
  Budget& budget_;
  Incumbent incumbent_;
  Ledger* ledger_;
  bool saves_boxes_;  // a search of a few boxes must not replace those of a long one
  double recalled_lower_ = -infinity;
  std::optional<HessianPattern> pattern_;
  std::deque<Worker> workers_;
  Frontier<OpenBox> frontier_;
  std::atomic<std::uint64_t> boxes_{0};
  std::atomic<std::uint64_t> work_{0};
  std::atomic<std::uint64_t> next_ray_test_{0};
  std::atomic<bool> is_unbounded_{false};

  std::mutex mutex_;
  std::vector<OpenBox> set_aside_;  // minimizers, and boxes too small to split
  std::size_t stuck_boxes_ = 0;
};

}  // namespace

Minimum minimize(const Problem& problem, const SearchSettings& settings, Budget& budget) {
  return Search(problem, settings, budget).run();
}

}  // namespace enclose
