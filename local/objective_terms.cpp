#include "local/objective_terms.hpp"

#include <functional>
#include <map>

namespace enclose::local {

ObjectiveTerms::ObjectiveTerms(const Problem& problem) {
  const Tape& tape = problem.tape;
  // Taking the last slot first gathers all the weight of a shared one before it is opened.
  std::map<Slot, double, std::greater<>> open{{tape.output(problem.objective()), 1.0}};
  while (!open.empty()) {
    const auto [slot, weight] = *open.begin();
    open.erase(open.begin());
    const Instruction& instruction = tape[slot];
    if (instruction.code != Code::sum && instruction.code != Code::constant) {
      terms.push_back({slot, weight});
      continue;
    }
    constant += weight * instruction.parameter.nearest;
    if (instruction.code == Code::constant) continue;
    for (const enclose::Term& term : tape.terms(instruction)) open[term.slot] += weight * term.weight.nearest;
  }
}

}  // namespace enclose::local
