#include "cli/solve_command.hpp"

#include <algorithm>
#include <chrono>
#include <ostream>

#include "cli/input.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_line.hpp"
#include "cli/session.hpp"
#include "model/abandoning.hpp"
#include "report/json.hpp"
#include "report/text.hpp"

namespace enclose::cli {

Result solve_with_progress(const Model& model, Settings settings, const Console& console) {
  ProgressLine line(console.err, console.terminal_columns);
  Options& options = settings.solving;
  options.interrupt = &InterruptGuard::flag();
  if (console.terminal_columns > 0 && !settings.quiet) {
    options.on_progress = [&](const Progress& progress) { line.show(progress); };
  }
  options.on_trace = [&](const std::string& text) {
    line.erase();
    console.err << text + '\n';
  };
  return solve_with_files(model, settings);
}

TimedReading read_within_limit(const std::string& file, Settings& settings, std::istream& in) {
  const auto start = std::chrono::steady_clock::now();
  const auto seconds = [&] { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); };
  limit_reading(settings);
  try {
    TimedReading reading{read_input(file, settings, in), seconds()};
    charge(settings, reading.seconds);
    return reading;
  } catch (const ReadingStopped&) {
    return {.seconds = seconds()};
  }
}

ExitCode solve_command(const Invocation& invocation, const Console& console) {
  Settings charged = invocation.settings;
  if (console.ends_process) {
    constexpr double seconds_without_limit = 1e9;
    const std::chrono::duration<double> limit(
        std::min(charged.solving.time_limit.value_or(infinity), seconds_without_limit));
    abandon_graphs_from(std::chrono::steady_clock::now() + std::chrono::duration_cast<std::chrono::nanoseconds>(limit));
  }
  const TimedReading reading = read_within_limit(invocation.files.front(), charged, console.in);
  // Until here there are no bounds to save, so Ctrl-C ends the process at once.
  const InterruptGuard guard;
  const Result result = reading.model ? solve_with_progress(*reading.model, charged, console)
                                      : result_of_stopped_reading(reading.seconds);
  const Settings& settings = invocation.settings;
  const Detail detail = settings.quiet ? Detail::verdict : settings.verbose ? Detail::full : Detail::summary;
  console.out << (settings.json ? to_json(result) : to_text(result, settings.solving, detail)) << std::flush;
  if (console.ends_process) abandon_graphs_from({});
  return is_finished(result.status) ? ExitCode::done : ExitCode::limit;
}

}  // namespace enclose::cli
