#include "cli/run.hpp"

#include <algorithm>
#include <ostream>
#include <stdexcept>

#include "cli/ampl/command.hpp"
#include "cli/arguments.hpp"
#include "cli/bench/command.hpp"
#include "cli/check_command.hpp"
#include "cli/convert_command.hpp"
#include "cli/finding_lists.hpp"
#include "cli/output_file.hpp"
#include "cli/solve_command.hpp"
#include "report/json.hpp"

namespace enclose::cli {
namespace {

ExitCode dispatch(const Invocation& invocation, const Console& console) {
  if (invocation.command == Command::solve) return solve_command(invocation, console);
  if (invocation.command == Command::check) return check_command(invocation, console);
  if (invocation.command == Command::convert) return convert_command(invocation, console);
  if (invocation.command == Command::bench) return bench_command(invocation, console);
  console.out << invocation.text;
  return ExitCode::done;
}

ExitCode dispatch_and_report_errors(const std::vector<std::string>& arguments, const Console& console) {
  FindingLists findings;
  ExitCode code = ExitCode::bad_input;
  try {
    if (is_ampl_call(arguments)) return ampl_command(arguments, console);
    return dispatch(parse_arguments(arguments), console);
  } catch (const InputError& error) {
    console.err << error.what();
    findings.add(error);
  } catch (const OutputError& error) {
    console.err << "enclose: error: " << error.what() << '\n';
    findings.errors.push_back({error.what()});
  } catch (const std::invalid_argument& error) {
    console.err << "enclose: error: " << error.what() << "\nRun 'enclose --help' for the usage.\n";
    findings.errors.push_back({error.what()});
  } catch (const std::exception& error) {
    console.err << "enclose: internal error: " << error.what() << '\n';
    findings.errors.push_back({std::string("internal error: ") + error.what()});
    code = ExitCode::internal_error;
  }
  // The arguments may be what could not be read, so the settings cannot be asked.
  if (std::ranges::count(arguments, "--json") > 0) console.out << to_json(findings.errors, findings.warnings);
  return code;
}

}  // namespace

ExitCode run(const std::vector<std::string>& arguments, const Console& console) {
  const ExitCode code = dispatch_and_report_errors(arguments, console);
  if (console.out.flush()) return code;
  console.err << "enclose: error: the result could not be written to standard output\n";
  return ExitCode::internal_error;
}

}  // namespace enclose::cli
