#include "bnb/roots/paving.hpp"

#include <map>

namespace enclose::roots {

std::vector<Box> pave(Box box, const PavingPlan& plan, BoxSolver& solver, Budget& budget) {
  constexpr std::size_t splits_per_box = 4;
  constexpr std::uint64_t work_per_box = 30'000;
  const std::uint64_t last_work = solver.work() + work_per_box * plan.most_boxes;
  std::multimap<double, Box, std::greater<>> open;
  std::vector<Box> left;
  const auto visit = [&](Box& part) {
    if (solver.narrow(part)) open.emplace(widest_side(part), std::move(part));
  };
  visit(box);
  for (std::size_t splits = 0; !open.empty() && open.size() + left.size() < plan.most_boxes; ++splits) {
    if (splits > splits_per_box * plan.most_boxes || solver.work() > last_work || budget.exhausted()) break;
    auto widest = open.extract(open.begin());
    const double width = std::max(plan.width, plan.evenness * std::min(widest.key(), 1e4));
    std::optional<std::pair<Box, Box>> children = solver.splitter().split(widest.mapped(), width);
    if (!children && width > plan.width) children = solver.splitter().split(widest.mapped(), plan.width);
    if (children) {
      visit(children->first);
      visit(children->second);
    } else {
      left.push_back(std::move(widest.mapped()));
    }
    if (plan.reports_progress) budget.report_progress([](Progress&) {});
  }
  for (auto& [width, part] : open) left.push_back(std::move(part));
  std::erase_if(left, [&](const Box& part) { return !budget.exhausted() && solver.close(part); });
  return left;
}

}  // namespace enclose::roots
