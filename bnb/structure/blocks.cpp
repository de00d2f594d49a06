#include "bnb/structure/blocks.hpp"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>

#include "bnb/search/deadline.hpp"
#include "bnb/search/workers.hpp"
#include "interval/boxes.hpp"

namespace enclose::structure {
namespace {

/// The rest of the gap allows for a total that shrinks after a block was solved.
constexpr double shared_out = 0.6;
constexpr int most_passes = 12;
/// Blocks that take no more than this are done before other threads could start.
constexpr std::uint64_t work_of_a_lone_start = 1'000'000;

constexpr std::size_t steps_of_a_probe = 40;

struct Block {
  [[nodiscard]] double count() const { return static_cast<double>(copies.size()); }
  [[nodiscard]] double estimate() const { return known.near ? known.near->objective : known.upper(); }
  /// Its part of the total estimate.
  [[nodiscard]] double contribution() const { return estimate() < infinity ? count() * estimate() : 0; }

  Model model;
  std::vector<const Group*> copies;
  Minimum known;
  bool can_improve = true;
};

bool are_equal(const Model& a, const Model& b) {
  const auto same = [](const Constraint& x, const Constraint& y) {
    return x.body == y.body && certainly_equal(x.limits, y.limits);
  };
  return a.objective == b.objective && std::ranges::equal(a.variables, b.variables, have_equal_ranges) &&
         std::ranges::equal(a.constraints, b.constraints, same);
}

/// The same for equal models in one graph, and seldom for others.
std::vector<double> signature_of(const Model& model) {
  std::vector<double> signature{static_cast<double>(model.objective)};
  const auto add = [&](double kind, const Limits& limits) {
    signature.insert(signature.end(), {kind, limits.lower() ? limits.lower()->nearest() : -infinity,
                                       limits.upper() ? limits.upper()->nearest() : infinity});
  };
  for (const Variable& variable : model.variables) add(variable.integer ? 1 : 0, variable.limits);
  for (const Constraint& constraint : model.constraints) add(constraint.body, constraint.limits);
  return signature;
}

/// Smallest first, so that the hardest see the best estimate of the total.
std::vector<Block> distinct_blocks(const Model& model, const Node& sum, const Grouping& grouping) {
  const auto graph = std::make_shared<Graph>();
  std::vector<Block> blocks;
  std::map<std::vector<double>, std::vector<std::size_t>> alike;
  const auto add = [&](const Group& group) {
    Model part = submodel(model, group, part_of(sum, group.roots), graph);
    std::vector<std::size_t>& candidates = alike[signature_of(part)];
    const auto twin = std::ranges::find_if(candidates, [&](std::size_t k) { return are_equal(blocks[k].model, part); });
    if (twin != candidates.end()) return blocks[*twin].copies.push_back(&group);
    candidates.push_back(blocks.size());
    blocks.push_back({.model = std::move(part), .copies = {&group}});
  };
  std::ranges::for_each(grouping.groups, add);
  const Group& rest = grouping.rest;
  if (!rest.variables.empty() || !rest.roots.empty() || !rest.constraints.empty()) add(rest);
  std::ranges::stable_sort(blocks, {}, [](const Block& block) { return block.model.variables.size(); });
  return blocks;
}

class BlockSearch {
 public:
  BlockSearch(const Model& model, const Node& sum, const Grouping& grouping, const SearchSettings& settings,
              Budget& budget, const Solver& solver)
      : variable_count_(model.variables.size()),
        constant_(sum.number.range()),
        settings_(settings),
        budget_(budget),
        solver_(solver),
        blocks_(distinct_blocks(model, sum, grouping)) {}

  Minimum run() {
    // After this every block has bounds, and most have a point, whenever the budget ends.
    for (Block& block : blocks_) {
      count_steps(steps_of_a_probe);
      block.known = probe(Problem(block.model), for_part(settings_, gap_of(block), nullptr), budget_);
      if (block.known.status == Status::infeasible) return block.known;
    }
    Minimum whole = combine();
    for (int pass = 0; pass < most_passes && !is_over(whole, budget_); ++pass) {
      if (!run_pass()) break;
      whole = combine();
    }
    return combine();
  }

 private:
  /// For one copy, if its objective is shifted to the size of the total for each copy.
  [[nodiscard]] Gap gap_of(const Block& block) const {
    const double size = static_cast<double>(std::max<std::size_t>(1, block.model.variables.size()));
    const double share = shared_out * size * block.count() / static_cast<double>(variable_count_ + 1);
    return {settings_.gap.relative * share, settings_.gap.absolute * share / block.count()};
  }

  /// A relative gap refers to the total, in which blocks may cancel. So each block is searched with the others' value
  /// added, though never so much of it that its own digits are lost.
  [[nodiscard]] double shift_of(const Block& block) const {
    constexpr double finest_relative_gap = 1e-12;
    const double most = 1e3 * std::max(1.0, block.estimate() < infinity ? std::abs(block.estimate()) : 0);
    const double shift = std::clamp((total_estimate_ - block.contribution()) / block.count(), -most, most);
    return std::isfinite(shift) && settings_.gap.relative > finest_relative_gap ? shift : 0;
  }

  [[nodiscard]] Interval total_bounds(const Block* without) const {
    Interval total = constant_;
    for (const Block& block : blocks_) {
      if (&block != without) total += block.count() * bounds_of(block.known);
    }
    return total;
  }

  /// Returns whether the block was searched.
  bool improve(Block& block) {
    std::unique_lock lock(mutex_);
    const double shift = shift_of(block);
    const Gap gap = gap_of(block);
    if (!block.can_improve || is_infeasible_ || gap.is_closed(block.known.lower + shift, block.estimate() + shift))
      return false;
    lock.unlock();

    SearchSettings part = for_part(settings_, gap, [&, before = bounds_of(block.known)](Interval shifted) {
      const std::lock_guard guard(mutex_);
      return total_bounds(&block) + block.count() * intersect(before, shifted - shift);
    });
    part.incumbent = block.known.proved;
    if (part.incumbent) part.incumbent->objective += shift;
    Minimum found{.status = Status::box_limit};
    try {
      const Interruptible scope = until_deadline(budget_);
      found = solver_(rescaled(block.model, 1, shift), part);
    } catch (const Interrupted&) {
      return false;
    }
    found.lower = sub_down(found.lower, shift);
    if (found.proved) found.proved->objective -= shift;
    if (found.near) found.near->objective -= shift;

    lock.lock();
    total_estimate_ -= block.contribution();
    absorb(block.known, found);
    total_estimate_ += block.contribution();
    block.can_improve = found.status == Status::optimal || found.status == Status::optimal_within_tolerance;
    is_infeasible_ = is_infeasible_ || found.status == Status::infeasible;
    work_ += found.work;
    return true;
  }

  bool run_pass() {
    total_estimate_ = constant_.midpoint();
    for (const Block& block : blocks_) total_estimate_ += block.contribution();
    std::atomic<std::size_t> next = 0;
    std::atomic<bool> has_searched = false;
    const auto work = [&](std::uint64_t most_work) {
      for (std::size_t k = 0; work_ < most_work && !budget_.exhausted() && (k = next++) < blocks_.size();) {
        if (improve(blocks_[k])) has_searched = true;
        report(settings_, budget_, [&] {
          const std::lock_guard lock(mutex_);
          return total_bounds(nullptr);
        });
      }
    };
    work(work_of_a_lone_start);
    // A few blocks do better with all threads each.
    if (next < blocks_.size()) {
      const bool are_many = blocks_.size() - next >= 4 * std::size_t{budget_.threads()};
      run_workers(are_many ? budget_.threads() : 1, [&](unsigned /*worker*/) { work(~std::uint64_t{0}); });
    }
    return has_searched;
  }

  template <class Side>
  static void scatter(const Block& block, const std::vector<Side>& sides, std::vector<Side>& whole) {
    for (const Group* copy : block.copies) {
      for (std::size_t k = 0; k < sides.size(); ++k) whole[copy->variables[k]] = sides[k];
    }
  }

  [[nodiscard]] std::optional<FeasibleBox> proved_point() const {
    FeasibleBox whole{Box(variable_count_), constant_};
    for (const Block& block : blocks_) {
      if (!block.known.proved) return std::nullopt;
      scatter(block, block.known.proved->box, whole.box);
      whole.objective += block.count() * block.known.proved->objective;
    }
    return whole;
  }

  [[nodiscard]] std::optional<NearPoint> near_point() const {
    if (std::ranges::none_of(blocks_, [](const Block& block) { return block.known.near.has_value(); }))
      return std::nullopt;
    NearPoint whole{std::vector<double>(variable_count_), constant_.midpoint()};
    for (const Block& block : blocks_) {
      const Minimum& known = block.known;
      if (known.near) {
        scatter(block, known.near->point, whole.point);
      } else if (known.proved) {
        scatter(block, midpoint_of(known.proved->box), whole.point);
      } else {
        return std::nullopt;
      }
      whole.objective += block.contribution();
    }
    return whole;
  }

  [[nodiscard]] Minimum combine() const {
    Minimum whole{.lower = is_infeasible_ ? infinity : total_bounds(nullptr).lower(),
                  .proved = proved_point(),
                  .near = near_point(),
                  .work = work_};
    Status status = Status::precision_limit;
    for (const Block& block : blocks_) {
      whole.boxes += block.known.boxes;
      if (status == Status::unbounded) continue;
      if (block.known.status == Status::unbounded && whole.proved) status = Status::unbounded;
      if (block.known.status == Status::box_limit && !block.can_improve) status = Status::box_limit;
    }
    settle(whole, settings_.gap, budget_, status);
    return whole;
  }

  std::size_t variable_count_;
  Interval constant_;
  const SearchSettings& settings_;
  Budget& budget_;
  const Solver& solver_;
  std::vector<Block> blocks_;
  std::atomic<std::uint64_t> work_{0};

  std::mutex mutex_;  // for what is known of the blocks
  double total_estimate_ = 0;
  bool is_infeasible_ = false;
};

}  // namespace

Minimum minimize_blocks(const Model& model, const Node& sum, const Grouping& grouping, const SearchSettings& settings,
                        Budget& budget, const Solver& solver) {
  return BlockSearch(model, sum, grouping, settings, budget, solver).run();
}

}  // namespace enclose::structure
