#include "cli/session.hpp"

#include <algorithm>

#include "bnb/solve.hpp"
#include "cli/checkpoint_file.hpp"
#include "cli/option_values.hpp"
#include "cli/page_file.hpp"

namespace enclose::cli {

Result solve_with_files(const Model& model, const Settings& settings) {
  return solve_with_files(model, settings, solve);
}

Result solve_with_files(const Model& model, const Settings& settings,
                        const std::function<Result(const Model&, const Options&)>& solver) {
  Options options = settings.solving;
  match_spelling(options, model);
  const PageFile page(settings, options);
  CheckpointFile checkpoint(settings, model, options);
  Result result = solver(model, options);
  checkpoint.add_warning(result);
  page.write(model, options, result);
  return result;
}

Result result_of_stopped_reading(double seconds) {
  return {.status = Status::time_limit,
          .goal = Goal::minimize,
          .warnings = {"the model was not read to its end, so its goal is not known"},
          .statistics = {.seconds = seconds}};
}

void limit_reading(Settings& settings) {
  // So that a small model always gets its first bounds.
  constexpr double seconds_of_grace = 0.05;
  if (const std::optional<double> limit = settings.solving.time_limit) {
    settings.reading.time_limit = *limit + seconds_of_grace;
  }
}

void charge(Settings& settings, double seconds) {
  if (std::optional<double>& limit = settings.solving.time_limit) limit = std::max(0.0, *limit - seconds);
}

}  // namespace enclose::cli
