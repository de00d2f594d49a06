#include "bnb/roots/block_sweep.hpp"

#include "bnb/roots/components.hpp"
#include "bnb/roots/paving.hpp"

namespace enclose::roots {
namespace {

Box sides_of(const Box& box, const std::vector<std::size_t>& variables) {
  Box sides;
  sides.reserve(variables.size());
  for (const std::size_t variable : variables) sides.push_back(box[variable]);
  return sides;
}

/// The equations of a block, in its unknowns and the earlier variables that they use.
Component block_model(const System& system, const std::vector<std::size_t>& unknowns) {
  std::vector<std::size_t> rows;
  std::vector<std::size_t> variables;
  for (const std::size_t unknown : unknowns) {
    rows.push_back(system.blocks.equation_of[unknown]);
    for (const Slot variable : system.problem.tape.variables(rows.back())) variables.push_back(variable);
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return extract(system.model, std::move(variables), rows);
}

}  // namespace

class BlockSweep::Block {
 public:
  Block(Component component, Budget& budget)
      : variables_(std::move(component.variables)),
        budget_(&budget),
        system_(std::move(component.model)),
        findings_(system_, budget),
        solver_(system_, findings_, budget) {}

  /// Narrows the box to the hull of a small paving of the block's solutions. False if there are none.
  bool narrow(Box& box) {
    constexpr PavingPlan plan{.width = settled_width, .most_boxes = 32, .evenness = 0, .reports_progress = false};
    const Box own = sides_of(box, variables_);
    std::vector<Box> cover = pave(own, plan, solver_, *budget_);
    for (Box& inner : findings_.take_inner()) {
      budget_->count_memory(-bytes_of(inner));
      cover.push_back(std::move(inner));
    }
    for (Findings::Root& root : findings_.roots()) {
      if (overlap(root.box, own)) cover.push_back(intersect(std::move(root.box), own));
    }
    if (cover.empty()) return false;
    Box all = cover[0];
    for (const Box& part : cover) all = hull(std::move(all), part);
    for (std::size_t k = 0; k < all.size(); ++k) box[variables_[k]] = all[k];
    return true;
  }

  [[nodiscard]] const std::vector<std::size_t>& variables() const { return variables_; }
  [[nodiscard]] std::uint64_t work() const { return solver_.work(); }

 private:
  std::vector<std::size_t> variables_;
  Budget* budget_;
  System system_;
  Findings findings_;
  BoxSolver solver_;
};

bool BlockSweep::suits(const System& system) {
  constexpr std::uint32_t many_blocks = 16;
  return std::ranges::any_of(system.blocks.block_of, [](std::uint32_t block) { return block + 1 >= many_blocks; });
}

BlockSweep::BlockSweep(const System& system, Budget& budget)
    : system_(&system),
      budget_(&budget),
      unknowns_(std::ranges::max(system.blocks.block_of) + std::size_t{1}),
      blocks_(unknowns_.size()) {
  for (std::size_t k = 0; k < system.blocks.block_of.size(); ++k) unknowns_[system.blocks.block_of[k]].push_back(k);
}

BlockSweep::~BlockSweep() = default;

BlockSweep::Outcome BlockSweep::narrow(Box& box) {
  constexpr std::size_t largest_block = 8;
  constexpr double solved_width = 1e-12;
  constexpr double precise_width = 1e-6;
  for (std::size_t k = 0; k < blocks_.size(); ++k) {
    if (widest_side(sides_of(box, unknowns_[k])) <= solved_width) continue;
    if (unknowns_[k].size() > largest_block || budget_->exhausted()) return Outcome::stuck;
    if (!blocks_[k]) blocks_[k] = std::make_unique<Block>(block_model(*system_, unknowns_[k]), *budget_);
    Block& block = *blocks_[k];
    const std::uint64_t start = block.work();
    const bool is_alive = block.narrow(box);
    work_ += block.work() - start;
    if (!is_alive) return Outcome::empty;
    if (widest_side(sides_of(box, unknowns_[k])) <= settled_width) continue;
    std::vector<std::size_t> inputs = block.variables();
    std::erase_if(inputs, [&](std::size_t variable) { return system_->blocks.block_of[variable] == k; });
    return widest_side(sides_of(box, inputs)) <= precise_width ? Outcome::forked : Outcome::stuck;
  }
  return Outcome::narrow;
}

}  // namespace enclose::roots
