#include "cli/ampl/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "cli/ampl/keywords.hpp"
#include "cli/arguments.hpp"
#include "cli/interrupt.hpp"
#include "cli/output_file.hpp"
#include "cli/session.hpp"
#include "cli/solve_command.hpp"
#include "report/sol.hpp"

namespace enclose::cli {
namespace {

constexpr const char* ampl_usage = R"(usage: enclose STUB -AMPL [KEYWORD=VALUE...]
       enclose -s STUB [KEYWORD=VALUE...]

Solves STUB.nl and writes STUB.sol. Keywords also come from the variable enclose_options.
  -=  list the keywords
  -?  print this text
  -v  print the version
'enclose --help' has the other commands.
)";

struct AmplCall {
  std::string stub;
  std::vector<std::string> keywords;
  bool writes_file = false;
  /// AMPL prints the message from the file. It alone names the stub without ".nl".
  bool caller_prints_message = false;
};

bool is_ampl_flag(const std::string& argument) { return argument.starts_with("-AMPL"); }

AmplCall read_call(const std::vector<std::string>& arguments) {
  AmplCall call;
  for (const std::string& argument : arguments) {
    if (is_ampl_flag(argument) || argument == "-s") {
      call.writes_file = true;
    } else if (call.stub.empty()) {
      call.stub = argument;
    } else {
      call.keywords.push_back(argument);
    }
  }
  if (call.stub.empty()) throw std::invalid_argument("the name of an .nl file is missing, as in: enclose STUB -AMPL");
  if (call.stub.ends_with(".nl")) {
    call.stub.resize(call.stub.size() - 3);
  } else {
    call.caller_prints_message = std::ranges::any_of(arguments, is_ampl_flag);
  }
  return call;
}

std::optional<SolHeader> header_of(const std::string& file) {
  std::ifstream in(file, std::ios::binary);
  std::string first;
  std::string second;
  std::getline(std::getline(in, first), second);
  return sol_header(first, second);
}

std::string solver_name() {
  const std::string line = parse_arguments({"--version"}).text;
  return line.substr(0, line.find('\n'));
}

/// The middle of a coarse box of a curve or a region is no solution, so a second search asks for a single point.
Result search_for_point(const Model& model, const Settings& settings, const Result& first, const Console& console) {
  Settings again;
  again.solving = settings.solving;
  again.solving.first_solution = true;
  again.solving.all_minimizers = false;
  again.solving.width.reset();
  charge(again, first.statistics.seconds);
  return solve_with_progress(model, again, console);
}

SolAnswer solve_for_caller(const Model& model, const Settings& settings, const Console& console) {
  const Result result = solve_with_progress(model, settings, console);
  const Solution* point = reported_solution(result);
  if (point != nullptr && !pins_feasible_point(*point) && is_finished(result.status) &&
      (result.paving || point->proof != Proof::none)) {
    const Result second = search_for_point(model, settings, result, console);
    if (const Solution* better = reported_solution(second); better != nullptr && pins_feasible_point(*better)) {
      return sol_answer(solver_name(), result, better);
    }
  }
  return sol_answer(solver_name(), result, point);
}

void print_values(const Model& model, const Box& box, std::ostream& out) {
  for (std::size_t k = 0; k < box.size(); ++k)
    out << fmt::format("{} = {}\n", model.variables[k].name, box[k].midpoint());
}

}  // namespace

bool is_ampl_call(const std::vector<std::string>& arguments) {
  if (arguments.empty()) return false;
  const auto asks_for_solution = [](const std::string& argument) {
    return is_ampl_flag(argument) || argument.starts_with("wantsol=");
  };
  const std::string& first = arguments.front();
  return first == "-=" || first == "-?" || first == "-s" || std::ranges::any_of(arguments, asks_for_solution);
}

ExitCode ampl_command(const std::vector<std::string>& arguments, const Console& console) {
  if (arguments.front() == "-=" || arguments.front() == "-?") {
    console.out << (arguments.front() == "-=" ? list_keywords() : ampl_usage);
    return ExitCode::done;
  }
  const AmplCall call = read_call(arguments);
  const char* environment = std::getenv(keywords_variable);
  Keywords keywords = read_keywords(environment != nullptr ? environment : "", call.keywords);
  const bool writes_file = call.writes_file || (keywords.wantsol & wantsol::file) != 0;
  const std::optional<SolHeader> header = header_of(call.stub + ".nl");
  if (header && writes_file) require_writable(call.stub + ".sol");

  TimedReading reading;
  SolAnswer answer;
  std::optional<InterruptGuard> guard;
  try {
    reading = read_within_limit(call.stub + ".nl", keywords.settings, console.in);
    if (!header) throw std::invalid_argument(call.stub + ".nl does not start with the header of an .nl file");
    // Until here there are no bounds to save, so Ctrl-C ends the process at once.
    guard.emplace();
    answer = reading.model ? solve_for_caller(*reading.model, keywords.settings, console)
                           : sol_answer(solver_name(), result_of_stopped_reading(reading.seconds), nullptr);
  } catch (const std::exception& error) {
    if (!header || !writes_file) throw;
    answer = sol_failure(solver_name(), error.what());
  }
  if (writes_file) write_file(call.stub + ".sol", to_sol(*header, answer));
  if (!call.caller_prints_message && (keywords.wantsol & wantsol::no_message) == 0) console.out << answer.message;
  if (reading.model && (keywords.wantsol & wantsol::primal_values) != 0)
    print_values(*reading.model, answer.box, console.out);
  return ExitCode::done;
}

}  // namespace enclose::cli
