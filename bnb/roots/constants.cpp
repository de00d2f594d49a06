#include "bnb/roots/constants.hpp"

#include "bnb/roots/findings.hpp"

namespace enclose::roots {

void merge_over_constants(const Model& model, std::vector<Solution>& solutions) {
  const auto is_constant = [](const Variable& variable) { return variable.hidden && !variable.integer; };
  if (std::ranges::none_of(model.variables, is_constant)) return;
  const auto shown = [&](const Solution& solution) {
    Box box = solution.variables;
    for (std::size_t k = 0; k < box.size(); ++k) {
      if (is_constant(model.variables[k])) box[k] = 0.0;
    }
    return box;
  };
  std::ranges::stable_sort(solutions, {}, [&](const Solution& one) { return projection(shown(one)).lower(); });
  std::multimap<double, Solution> merged;  // by the upper end of the projection
  for (Solution& grown : solutions) {
    for (auto entry = merged.lower_bound(projection(shown(grown)).lower()); entry != merged.end();) {
      const Solution& other = entry->second;
      if (!overlap(shown(other), shown(grown))) {
        ++entry;
        continue;
      }
      grown.variables = hull(grown.variables, other.variables);
      grown.proof = std::min(std::max(grown.proof, other.proof), Proof::exists);
      grown.doubt = grown.proof == Proof::none ? std::max(grown.doubt, other.doubt) : Doubt::none;
      grown.from_guess = grown.from_guess || other.from_guess;
      merged.erase(entry);
      entry = merged.lower_bound(projection(shown(grown)).lower());
    }
    const double end = projection(shown(grown)).upper();
    merged.emplace(end, std::move(grown));
  }
  solutions.clear();
  for (auto& [end, solution] : merged) solutions.push_back(std::move(solution));
}

}  // namespace enclose::roots
