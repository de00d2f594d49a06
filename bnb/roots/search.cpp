#include "bnb/roots/search.hpp"

#include "bnb/roots/clusters.hpp"
#include "bnb/search/deadline.hpp"
#include "bnb/search/journal.hpp"
#include "bnb/search/workers.hpp"

namespace enclose::roots {

struct RootSearch::Worker {
  Worker(const System& system, Findings& findings, Budget& budget) : solver(system, findings, budget) {}

  BoxSolver solver;
  Coarsening coarsening;
  std::vector<Item> stack;
  bool wants_first = false;
  std::uint64_t hunting_work = 0;
  std::uint64_t boxes = 0;
  double covered = 0;  // not yet added to the search's
};

RootSearch::RootSearch(const System& system, Findings& findings, Budget& budget, Plan plan)
    : system_(&system), findings_(&findings), budget_(&budget), plan_(std::move(plan)) {
  if (std::ranges::none_of(system.problem.domain, &Interval::is_empty)) store({.box = system.problem.domain});
}

RootSearch::~RootSearch() = default;

double RootSearch::distance(const Box& box) const {
  double farthest = 0;
  for (std::size_t k = 0; k < box.size(); ++k) {
    farthest = std::max(farthest, (box[k] - plan_.centre[k]).mignitude() / plan_.scales[k]);
  }
  return farthest;
}

int RootSearch::shell_of(const Box& box) const {
  return std::ilogb(std::clamp(2 * distance(box), 1.0, largest_double));
}

std::vector<SavedBox> RootSearch::saved_boxes(const std::vector<Item>& stored) const {
  std::vector<SavedBox> boxes;
  const auto add = [&](const Item& item) {
    boxes.push_back({.box = item.box, .depth = static_cast<std::uint32_t>(-std::ilogb(std::max(item.share, 1e-300)))});
  };
  std::ranges::for_each(stored, add);
  for (const std::unique_ptr<Worker>& worker : workers_) {
    if (worker) std::ranges::for_each(worker->stack, add);
  }
  return boxes;
}

std::vector<SavedBox> RootSearch::saved_boxes() const {
  return frontier_.inspect([&](const std::vector<Item>& stored) { return saved_boxes(stored); });
}

void RootSearch::resume(std::vector<SavedBox> boxes) {
  frontier_.erase_if([&](const Item& item) {
    budget_->count_memory(-bytes_of(item.box));
    return true;
  });
  double open = 0;
  for (SavedBox& saved : boxes) {
    const int shell = shell_of(saved.box);
    const double share = std::exp2(-static_cast<double>(saved.depth));
    open += share;
    store({std::move(saved.box), share, shell});
  }
  covered_ = std::max(0.0, 1 - open);
}

void RootSearch::save_if_due() {
  Journal* journal = budget_->journal();
  if (journal == nullptr || !plan_.on_save || !(frontier_.is_meeting() || journal->is_due())) return;
  frontier_.meet([&](const std::vector<Item>& stored) {
    plan_.on_save(saved_boxes(stored));
    journal->save_if_due();
  });
}

void RootSearch::store(Item item) {
  // Within a shell the deepest box comes first, which keeps the frontier small.
  item.priority = item.shell + 0.5 * item.share;
  budget_->count_memory(bytes_of(item.box));
  frontier_.push(std::move(item));
}

void RootSearch::expand(Worker& worker, Item item) {
  BoxSolver& solver = worker.solver;
  if (!solver.narrow(item.box)) {
    worker.covered += item.share;
    return;
  }
  const std::uint64_t start = solver.work();
  const bool is_wanted = worker.wants_first || (++worker.boxes > 16 && !system_->is_underdetermined());
  if (is_wanted && worker.hunting_work * (worker.wants_first ? 3 : 100) <= start) {
    solver.finder().hunt(item.box);
    worker.hunting_work += solver.work() - start;
  }
  const double width = plan_.may_coarsen ? worker.coarsening.width_for(item.box, plan_.width) : plan_.width;
  std::optional<std::pair<Box, Box>> children = solver.splitter().split(item.box, width);
  if (!children) {
    const bool is_closed = solver.close(item.box);
    // A limit may have cut the proof short.
    if (!is_closed && budget_->reason() && budget_->journal() != nullptr)
      return worker.stack.push_back(std::move(item));
    worker.covered += item.share;
    if (is_closed) return;
    worker.coarsening.add(item.box, plan_.width);
    ++undecided_count_;
    findings_->add_undecided(std::move(item.box));
    return;
  }
  if (distance(children->first) < distance(children->second)) std::swap(children->first, children->second);
  for (Box* child : {&children->first, &children->second}) {
    const int shell = std::max(item.shell, shell_of(*child));
    Item part{std::move(*child), item.share / 2, shell};
    if (shell > item.shell) {
      store(std::move(part));
    } else {
      worker.stack.push_back(std::move(part));
    }
  }
}

void RootSearch::work(Worker& worker, std::uint64_t allowance, bool until_first,
                      const std::function<void(Progress&)>& describe) {
  const std::uint64_t start = worker.solver.work();
  worker.wants_first = until_first;
  std::vector<Item>& stack = worker.stack;
  while (std::optional<Item> taken = frontier_.take()) {
    budget_->count_memory(-bytes_of(taken->box));
    stack.push_back(std::move(*taken));
    for (unsigned count = 1; !stack.empty(); ++count) {
      if (budget_->exhausted() || is_time_to_list() || worker.solver.work() - start > allowance ||
          (until_first && findings_->proved_count() > 0)) {
        frontier_.close();
      }
      if (frontier_.is_closed()) break;
      save_if_due();
      if (stack.size() > 1 && frontier_.is_hungry()) {
        store(std::move(stack.front()));
        stack.erase(stack.begin());
      }
      Item item = std::move(stack.back());
      stack.pop_back();
      expand(worker, std::move(item));
      if (count % 16 == 0) covered_ += std::exchange(worker.covered, 0);
      budget_->report_progress(describe);
    }
    for (Item& item : stack) store(std::move(item));
    stack.clear();
    covered_ += std::exchange(worker.covered, 0);
    frontier_.release();
  }
}

void RootSearch::run(unsigned threads, std::uint64_t allowance, bool until_first,
                     const std::function<void(Progress&)>& describe) {
  if (workers_.size() < threads) workers_.resize(threads);
  frontier_.reopen();
  run_workers(threads, [&](unsigned index) {
    try {
      // Made by its own thread, so that two workers do not share cache lines.
      if (!workers_[index]) {
        auto worker = std::make_unique<Worker>(*system_, *findings_, *budget_);
        // Under the frontier's lock, since a meeting of the others may be reading the list.
        frontier_.inspect([&](const std::vector<Item>&) { workers_[index] = std::move(worker); });
      }
      work(*workers_[index], allowance, until_first, describe);
    } catch (...) {
      frontier_.close();
      throw;
    }
  });
}

bool RootSearch::is_time_to_list() const {
  if (!budget_->options().time_limit || (budget_->journal() != nullptr && budget_->journal()->share() != nullptr))
    return false;
  const Problem& problem = system_->problem;
  const std::size_t solutions = findings_->proved_count() + undecided_count_;
  return enclose::is_time_to_list(*budget_, solutions, problem.variable_count() + problem.constraint_count());
}

bool RootSearch::is_finished() const {
  return frontier_.inspect([](const std::vector<Item>& items) { return items.empty(); });
}

std::vector<Box> RootSearch::open_boxes() const {
  return frontier_.inspect([](const std::vector<Item>& items) {
    std::vector<Box> boxes;
    boxes.reserve(items.size());
    for (const Item& item : items) boxes.push_back(item.box);
    return boxes;
  });
}

std::optional<Box> RootSearch::exhausted_region() const {
  return frontier_.inspect([&](const std::vector<Item>& items) -> std::optional<Box> {
    double radius = infinity;
    for (const Item& item : items) radius = std::min(radius, 0.99 * distance(item.box));
    Box region = system_->problem.domain;
    for (std::size_t k = 0; k < region.size(); ++k) {
      region[k] = intersect(region[k], plan_.centre[k] + Interval(-radius, radius) * plan_.scales[k]);
    }
    const bool is_clear = std::ranges::none_of(items, [&](const Item& item) { return overlap(item.box, region); });
    return is_clear && std::ranges::none_of(region, &Interval::is_empty) ? std::optional(region) : std::nullopt;
  });
}

}  // namespace enclose::roots
