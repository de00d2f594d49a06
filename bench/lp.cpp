// Our simplex method against Clp, on the LPs of the first boxes of each given model: bench_lp MODEL...
// Both get the same scaled LP and the parent box's basis. Loading the LP is not timed for either.

#include <fmt/core.h>

#include <ctime>
#include <deque>

#include "bnb/contract/propagator.hpp"
#include "bnb/relax/errors.hpp"
#include "bnb/search/split.hpp"
#include "parser/read_model.hpp"
#include "tests/bnb/relax/clp_copy.hpp"

namespace enclose::relax {
namespace {

struct Tally {
  double seconds = 0;
  double pivots = 0;
};

template <class Action>
double cpu_seconds(Action action) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  };
  const double start = now();
  action();
  return now() - start;
}

void solve_with_clp(Simplex lp, ClpSimplex& clp, Tally& tally) {
  const RoundNearest nearest;
  copy_to_clp(lp, clp);
  clp.scaling(0);
  clp.createStatus();
  for (Index k = 0; k < lp.constraint_count(); ++k) {
    const Side side = lp.sides()[k];
    const ClpSimplex::Status bound = side == Side::upper ? ClpSimplex::atUpperBound : ClpSimplex::atLowerBound;
    clp.setStatus(static_cast<int>(k), side == Side::slack ? ClpSimplex::basic : bound);
  }
  // Option 1 keeps Clp's work areas from one LP to the next.
  tally.seconds += cpu_seconds([&] { clp.dual(0, 1); });
  tally.pivots += clp.numberIterations();
}

void compare(const std::filesystem::path& path) {
  const Problem problem(read_model_file(path));
  const RoundUpward upward;
  const Lifting lifting(problem);
  Propagator propagator(problem);
  SafeLp lp;
  Envelopes envelopes(problem.tape, lifting, lp);
  Errors errors(problem, lifting);
  ClpSimplex clp;
  Tally ours, theirs;
  double count = 0;
  std::deque<std::pair<Box, std::shared_ptr<const Basis>>> open{{problem.domain, nullptr}};
  for (; !open.empty() && count < 200; open.pop_front()) {
    auto& [box, warm] = open.front();
    if (!propagator.contract(box)) continue;
    envelopes.build(propagator.ranges(), infinity, warm.get(), {});
    lp.set_cost(lifting.objective);
    solve_with_clp(lp.simplex(), clp, theirs);
    LpStatus status{};
    ours.seconds += cpu_seconds([&] { status = lp.solve(10'000); });
    ++count;
    if (status != LpStatus::optimal) continue;
    errors.measure(lp, envelopes);
    errors.blame(lp, envelopes);
    const std::size_t variable = std::ranges::max_element(errors.scores()) - errors.scores().begin();
    const auto halves = split_at(box[variable], split_point(box[variable]), problem.integer[variable]);
    if (!halves) continue;
    const auto basis = std::make_shared<const Basis>(envelopes.basis());
    for (const Interval half : {halves->first, halves->second}) open.emplace_back(box, basis).first[variable] = half;
  }
  fmt::print("{:20}{:8}{:8}{:8}{:10.1f}{:8.1f}{:10.1f}{:8.1f}\n", path.stem().string(), lp.column_count(),
             lp.row_count(), count, 1e6 * ours.seconds / count, static_cast<double>(lp.simplex().pivots()) / count,
             1e6 * theirs.seconds / count, theirs.pivots / count);
}

}  // namespace
}  // namespace enclose::relax

int main(int count, char** arguments) {
  fmt::print("{:20}{:>8}{:>8}{:>8}{:>10}{:>8}{:>10}{:>8}\n", "model", "columns", "rows", "LPs", "our us", "pivots",
             "Clp us", "pivots");
  try {
    for (int k = 1; k < count; ++k) enclose::relax::compare(arguments[k]);
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
