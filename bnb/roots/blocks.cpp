#include "bnb/roots/blocks.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace enclose::roots {
namespace {

constexpr std::uint32_t unmatched = ~std::uint32_t{0};

/// The equation of each variable in a largest matching, by augmenting paths that are found breadth first.
std::vector<std::uint32_t> match(const Tape& tape, const Subsystem& system) {
  std::vector<std::uint32_t> equation_of(tape.variable_count(), unmatched);
  std::vector<std::uint32_t> variable_of(tape.output_count(), unmatched);
  std::vector<std::uint32_t> reached_from(tape.variable_count());
  std::vector<std::uint32_t> seen_by(tape.variable_count(), unmatched);
  std::vector<bool> is_unknown(tape.variable_count());
  for (const Slot unknown : system.unknowns) is_unknown[unknown] = true;
  for (const std::uint32_t start : system.equations) {
    std::vector<std::uint32_t> queue{start};
    std::uint32_t free = unmatched;
    for (std::size_t next = 0; next < queue.size() && free == unmatched; ++next) {
      for (const Slot variable : tape.variables(queue[next])) {
        if (!is_unknown[variable] || std::exchange(seen_by[variable], start) == start) continue;
        reached_from[variable] = queue[next];
        if (equation_of[variable] == unmatched) {
          free = variable;
          break;
        }
        queue.push_back(equation_of[variable]);
      }
    }
    while (free != unmatched) {
      equation_of[free] = reached_from[free];
      free = std::exchange(variable_of[reached_from[free]], free);
    }
  }
  return equation_of;
}

}  // namespace

Subsystem equations_of(const Problem& problem) {
  const Tape& tape = problem.tape;
  Subsystem system;
  for (Slot variable = 0; variable < problem.variable_count(); ++variable) {
    if (!problem.integer[variable]) system.unknowns.push_back(variable);
  }
  // Breadth first from the shortest equation, as Cuthill and McKee do, but not through full rows or columns.
  const std::size_t full = 10 + problem.variable_count() / 4;
  std::vector<std::uint32_t> starts;
  std::vector<bool> placed(problem.constraint_count(), true);
  for (std::uint32_t row = 0; row < problem.constraint_count(); ++row) {
    if (problem.constraints[row].is_equality()) starts.push_back(row);
    placed[row] = !problem.constraints[row].is_equality();
  }
  std::ranges::stable_sort(starts, {}, [&](std::uint32_t row) { return tape.variables(row).size(); });
  const auto place = [&](std::uint32_t row) {
    if (!placed[row]) system.equations.push_back(row);
    placed[row] = true;
  };
  std::size_t next = 0;
  for (const std::uint32_t start : starts) {
    for (place(start); next < system.equations.size(); ++next) {
      for (const Slot variable : tape.variables(system.equations[next])) {
        if (tape.users(variable).size() > full) continue;
        for (const std::uint32_t row : tape.users(variable)) {
          if (tape.variables(row).size() <= full) place(row);
        }
      }
    }
  }
  return system;
}

Blocks::Blocks(const Tape& tape, const Subsystem& system)
    : equation_of(match(tape, system)), block_of(tape.variable_count()) {
  rank = equation_of.size() - std::ranges::count(equation_of, unmatched);
  if (rank != system.equations.size() || rank != tape.variable_count() || rank < 2) return;
  boost::adjacency_list<> needs(rank);
  for (std::size_t variable = 0; variable < rank; ++variable) {
    for (const Slot other : tape.variables(equation_of[variable])) boost::add_edge(variable, other, needs);
  }
  // Tarjan's algorithm numbers a component after all those that it reaches.
  boost::strong_components(needs, block_of.data());
}

}  // namespace enclose::roots
