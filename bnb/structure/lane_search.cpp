#include "bnb/structure/lane_search.hpp"

#include <algorithm>
#include <deque>

#include "bnb/search/frontier.hpp"
#include "bnb/search/ledger.hpp"
#include "bnb/search/ration.hpp"
#include "bnb/search/workers.hpp"
#include "bnb/structure/evolution.hpp"
#include "bnb/structure/multisection.hpp"
#include "bnb/structure/share.hpp"
#include "bnb/structure/stationarity.hpp"
#include "bnb/structure/subsearch.hpp"
#include "interval/boxes.hpp"

namespace enclose::structure {
namespace {

constexpr std::size_t most_newton_variables = 50;
constexpr std::uint64_t work_worth_threads = 1'000'000;
/// The length of one run of the population, between which the budget is looked at.
constexpr std::uint64_t work_of_a_breeding = 200'000;
/// Next to a pole the boxes have no bound however small they get.
constexpr std::size_t most_unbounded_boxes = 2000;

class LaneSearch final : public ResumableSearch {
 public:
  LaneSearch(const SearchContext& context, const Symmetries& symmetries, const Box& box)
      : context_(context), symmetries_(symmetries), box_(box), ledger_(Ledger::of(context.budget, context.problem)) {
    if (box.size() <= most_newton_variables) pattern_ = HessianPattern::of(context.problem.tape);
    Worker& first = workers_.emplace_back(*this);
    if (ledger_ == nullptr || !resume(first)) store(first.multisection.start(box));
  }
  LaneSearch(const LaneSearch&) = delete;
  LaneSearch& operator=(const LaneSearch&) = delete;
  ~LaneSearch() override { context_.budget.count_memory(-bytes_); }

  bool run(std::uint64_t work) override {
    // Most searches end within their first run, where the population would only be in the way.
    if (work_ > 0 && box_.size() > 1) breed(work / 16);
    const std::uint64_t end = work_ + work;
    const unsigned threads = work >= work_worth_threads ? context_.budget.threads() : 1;
    while (workers_.size() < threads) workers_.emplace_back(*this);
    frontier_.reopen();
    run_workers(threads, [&](unsigned index) { serve(workers_[index], end); });
    if (ledger_ != nullptr) frontier_.inspect([&](const std::vector<LaneBox>& stored) { save(stored); });
    return !is_stuck_ && !context_.budget.memory_is_short() && !context_.budget.exhausted() &&
           frontier_.inspect([](const auto& boxes) { return !boxes.empty(); });
  }

  double lower() override {
    // Held boxes are read with the stored ones, and before the dropped ones, which they may have become since.
    double least = frontier_.inspect([&](const std::vector<LaneBox>& boxes) {
      double open = boxes.empty() ? infinity : boxes.front().priority;
      for (const Worker& worker : workers_) open = std::min(open, worker.held_lower.load());
      return open;
    });
    for (const Worker& worker : workers_) least = std::min(least, worker.dropped_lower.load());
    return std::min(least, context_.incumbent.upper());
  }

  [[nodiscard]] std::uint64_t work() const override { return work_; }

 private:
  struct alignas(64) Worker {
    explicit Worker(LaneSearch& search)
        : multisection(search.context_, search.symmetries_, static_cast<unsigned>(search.workers_.size())) {
      if (search.pattern_) stationarity.emplace(search.context_.problem, *search.pattern_);
    }
    [[nodiscard]] std::uint64_t work() const { return multisection.work() + (stationarity ? stationarity->work() : 0); }
    void drop(double lower) { dropped_lower = std::min({dropped_lower.load(), multisection.dropped_lower(), lower}); }

    Multisection multisection;
    std::optional<StationarityTests> stationarity;
    Ration ration;
    std::vector<LaneBox> parts;
    std::atomic<double> held_lower{infinity};
    std::atomic<double> dropped_lower{infinity};
  };

  bool resume(Worker& worker) {
    std::optional<Cover> cover = ledger_->boxes_for(Cover::Method::lanes, context_of(symmetries_, *ledger_),
                                                    context_.settings.gap, context_.incumbent);
    if (!cover) return false;
    worker.drop(cover->closed_lower);
    for (SavedBox& saved : cover->boxes) {
      Box box = intersect(std::move(saved.box), box_);
      if (std::ranges::any_of(box, &Interval::is_empty)) continue;
      LaneBox open = worker.multisection.start(std::move(box));
      open.priority = saved.lower;
      store(std::move(open));
    }
    return true;
  }

  /// Requires that no worker holds a box.
  void save(const std::vector<LaneBox>& stored) {
    // What lies outside the search's box is above the cutoff.
    Cover cover{.method = Cover::Method::lanes,
                .context = context_of(symmetries_, *ledger_),
                .closed_lower = context_.incumbent.cutoff()};
    for (const Worker& worker : workers_)
      cover.closed_lower = std::min(cover.closed_lower, worker.dropped_lower.load());
    for (const LaneBox& open : stored) {
      if (open.priority <= context_.incumbent.cutoff())
        cover.boxes.push_back({.box = open.box, .lower = open.priority});
    }
    ledger_->keep(std::move(cover), context_.incumbent);
  }

  void breed(std::uint64_t work) {
    if (!evolution_) evolution_.emplace(context_.problem, box_);
    const std::uint64_t start = evolution_->work();
    while (evolution_->work() - start < work && !context_.budget.exhausted()) {
      workers_[0].multisection.propose(evolution_->run(std::min(work, work_of_a_breeding)));
    }
    work_ += evolution_->work() - start;
  }

  void count_bytes(std::int64_t bytes) {
    bytes_ += bytes;
    context_.budget.count_memory(bytes);
  }

  void store(LaneBox open) {
    count_bytes(open.bytes());
    frontier_.push(std::move(open));
  }

  static bool may_be_stationary(Worker& worker, LaneBox& open) {
    const std::uint64_t before = worker.work();
    if (!worker.stationarity || !open.is_lipschitz || !std::ranges::all_of(open.box, &Interval::is_bounded) ||
        !worker.ration.is_due(before))
      return true;
    const double width = open.box[open.cuts[0]].width();
    const bool survives = worker.stationarity->contract(open.box);
    const auto work = static_cast<double>(worker.work() - before);
    !survives || open.box[open.cuts[0]].width() < 0.25 * width ? worker.ration.record_settled(work)
                                                               : worker.ration.record(work, 0);
    return survives;
  }

  void process(Worker& worker, LaneBox& open) {
    if (open.priority > context_.incumbent.cutoff()) return worker.drop(open.priority);
    if (!may_be_stationary(worker, open)) return;
    worker.parts.clear();
    const bool is_cut = worker.multisection.split(open, worker.parts);
    // A box that the tests have thinned may have been given other cuts.
    if (!is_cut && !worker.parts.empty() && worker.parts[0].cuts == open.cuts) is_stuck_ = true;
    if (open.priority == -infinity && ++unbounded_boxes_ > most_unbounded_boxes) is_stuck_ = true;
    for (LaneBox& part : worker.parts) store(std::move(part));
    worker.drop(infinity);
  }

  void serve(Worker& worker, std::uint64_t end) {
    try {
      while (std::optional<LaneBox> open =
                 frontier_.take([&](const LaneBox& taken) { worker.held_lower = taken.priority; })) {
        count_bytes(-open->bytes());
        const std::uint64_t before = worker.work();
        process(worker, *open);
        work_ += worker.work() - before + 10;
        worker.held_lower = infinity;
        if (ledger_ != nullptr && (frontier_.is_meeting() || ledger_->is_due()))
          frontier_.meet([&](const std::vector<LaneBox>& stored) { save(stored); });
        if (work_ >= end || is_stuck_ || context_.budget.exhausted() || context_.budget.memory_is_short())
          frontier_.close();
        frontier_.release();
        report(context_.settings, context_.budget, [&] { return Interval(lower(), context_.incumbent.upper()); });
      }
    } catch (...) {
      frontier_.close();
      throw;
    }
  }

  SearchContext context_;
  const Symmetries& symmetries_;
  Box box_;
  Ledger* ledger_;
  std::optional<HessianPattern> pattern_;
  std::optional<Evolution> evolution_;
  std::deque<Worker> workers_;
  Frontier<LaneBox> frontier_;
  std::atomic<std::uint64_t> work_{0};
  std::atomic<std::int64_t> bytes_{0};
  std::atomic<std::size_t> unbounded_boxes_{0};
  std::atomic<bool> is_stuck_{false};
};

}  // namespace

std::unique_ptr<ResumableSearch> make_lane_search(const SearchContext& context, const Symmetries& symmetries,
                                                  const Box& box) {
  return std::make_unique<LaneSearch>(context, symmetries, box);
}

}  // namespace enclose::structure
