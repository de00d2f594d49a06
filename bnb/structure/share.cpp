#include "bnb/structure/share.hpp"

#include "bnb/checkpoint/digest.hpp"
#include "bnb/search/ledger.hpp"
#include "bnb/structure/lane_search.hpp"

namespace enclose::structure {

std::uint64_t context_of(const Symmetries& symmetries, const Ledger& ledger) {
  if (symmetries.empty()) return 0;
  Digest digest;
  const auto add = [&](const std::vector<std::size_t>& variables) {
    digest.add(variables.size());
    for (const std::size_t variable : variables) digest.add(ledger.variables()[variable]);
  };
  add(symmetries.nonnegative);
  for (const std::vector<std::size_t>& orbit : symmetries.ascending) add(orbit);
  return digest.value() | 1;
}

Minimum minimize_in_order(const Model& model, const Problem& problem, const Symmetries& symmetries,
                          const SearchSettings& settings, Budget& budget) {
  const Problem ordered(symmetries.imposed_on(model));
  Ledger* plain = Ledger::of(budget, problem);
  const Ledger ledger(budget, ordered, plain, plain != nullptr ? context_of(symmetries, *plain) : 0);
  return minimize(ordered, settings, budget);
}

Minimum minimize_share(const Model& model, const Problem& problem, const SearchSettings& settings, Budget& budget) {
  Ledger& ledger = *Ledger::of(budget, problem);
  const Cover& share = *ledger.journal().share();
  const Symmetries symmetries = share.context != 0 ? Symmetries::of(model, problem) : Symmetries();
  if (context_of(symmetries, ledger) != share.context) throw CheckpointError("the share was made by another release");
  if (share.method != Cover::Method::lanes || !model.constraints.empty()) {
    return symmetries.empty() ? minimize(problem, settings, budget)
                              : minimize_in_order(model, problem, symmetries, settings, budget);
  }
  Incumbent incumbent(settings.gap, false);
  if (const std::optional<FeasibleBox>& proved = ledger.recall(settings).proved) incumbent.offer(*proved);
  make_lane_search({problem, settings, budget, incumbent}, symmetries, problem.domain)->run(std::uint64_t{1} << 62);
  if (budget.exhausted()) return {.status = Status::box_limit};
  // The general search takes over whatever boxes the lanes have got stuck on.
  SearchSettings rest = settings;
  rest.incumbent = incumbent.proved();
  return minimize(problem, rest, budget);
}

}  // namespace enclose::structure
