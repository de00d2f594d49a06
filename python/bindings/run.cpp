#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <sstream>
#include <stdexcept>
#include <utility>

#include "cli/input.hpp"
#include "cli/output_file.hpp"
#include "cli/session.hpp"
#include "python/bindings/bindings.hpp"
#include "report/convert/convert.hpp"
#include "report/json.hpp"
#include "report/text.hpp"
#include "report/verdict.hpp"

namespace enclose::python {
namespace {

nb::list solver_options() {
  nb::list entries;
  for (const cli::OptionEntry& entry : cli::option_table()) {
    if ((entry.scope & cli::scope::solver) == 0) continue;
    const bool is_for_reading = (entry.scope & cli::scope::check) != 0;
    entries.append(nb::make_tuple(entry.name, entry.value_name, entry.fallback, entry.help, is_for_reading));
  }
  return entries;
}

void set_option(Run& run, std::string_view name, const nb::bytes& value) {
  for (const cli::OptionEntry& entry : cli::option_table()) {
    if (entry.name == name) return entry.apply(run.settings, string_of(value));
  }
  throw std::invalid_argument("there is no such option");
}

nb::object take_progress(Run& run) {
  std::unique_lock lock(run.mutex);
  const std::optional<Progress> progress = std::exchange(run.progress, std::nullopt);
  lock.unlock();
  if (!progress) return nb::none();
  nb::object objective = nb::none();
  if (const std::optional<Interval> range = progress->objective; range && !range->is_empty()) {
    objective = nb::make_tuple(range->lower(), range->upper());
  }
  return nb::make_tuple(progress->seconds, progress->boxes, objective, progress->solutions, progress->covered,
                        text_of(to_text(*progress)));
}

nb::str take_trace(Run& run) {
  const std::lock_guard lock(run.mutex);
  return text_of(std::exchange(run.trace, {}));
}

Model read_file(const Run& run, const nb::bytes& path) {
  const std::string file = string_of(path);
  const nb::gil_scoped_release released;
  std::istringstream no_input;
  return cli::read_input(file == "-" ? "./-" : file, run.settings, no_input);
}

Model read_text(const Run& run, const nb::bytes& bytes) {
  const std::string text = string_of(bytes);
  const nb::gil_scoped_release released;
  return cli::read_input_text(text, "<text>", run.settings);
}

Result solve_model(const Run& run, const Model& model) {
  const nb::gil_scoped_release released;
  return cli::solve_with_files(model, run.settings);
}

nb::tuple convert_model(const Model& model, std::string_view name, bool doubles) {
  const std::optional<Target> target = target_named(name);
  if (!target) throw std::invalid_argument("to: expected nop2, minibex, nl or c, but got '" + std::string(name) + "'");
  const Conversion conversion = [&] {
    const nb::gil_scoped_release released;
    return doubles ? convert_with_doubles(model, *target) : convert(model, *target);
  }();
  nb::dict companions;
  for (const Companion& companion : conversion.companions) {
    companions[text_of(companion.extension)] = text_of(companion.text);
  }
  nb::list warnings;
  for (const std::string& warning : model.warnings) warnings.append(text_of(warning));
  for (const std::string& warning : conversion.warnings) warnings.append(text_of(warning));
  return nb::make_tuple(text_of(conversion.text), companions, warnings);
}

}  // namespace

Run::Run() {
  settings.reading.interrupt = &stopped;
  settings.solving.interrupt = &stopped;
  settings.solving.on_progress = [this](const Progress& latest) {
    const std::lock_guard lock(mutex);
    progress = latest;
  };
  settings.solving.on_trace = [this](const std::string& line) {
    const std::lock_guard lock(mutex);
    trace += line + '\n';
  };
}

void bind_run(nb::module_& module) {
  module.def("solver_options", solver_options);
  module.def("convert", convert_model);
  module.def("write_file",
             [](const nb::bytes& path, std::string_view text) { cli::write_file(string_of(path), text); });
  nb::class_<Result>(module, "Result")
      .def_prop_ro("finished", [](const Result& result) { return is_finished(result.status); })
      .def("json", [](const Result& result) { return text_of(to_json(result)); })
      .def("verdict", [](const Result& result) { return text_of(verdict(result)); })
      .def("text", [](const Result& result, const Run& run) { return text_of(to_text(result, run.settings.solving)); });
  module.def("result_of_stopped_reading", cli::result_of_stopped_reading);
  nb::class_<Run>(module, "Run")
      .def(nb::init<>())
      .def("set_option", set_option)
      .def(
          "add_bound",
          [](Run& run, std::string name, const std::optional<Expression>& lower,
             const std::optional<Expression>& upper) {
            run.settings.solving.bounds.push_back({std::move(name), limits_of(lower, upper)});
          },
          nb::arg(), nb::arg().none(), nb::arg().none())
      .def("add_known_value",
           [](Run& run, std::string name, const Expression& value) {
             run.settings.solving.debug_solution.emplace_back(std::move(name), number_of(value));
           })
      .def("stop", [](Run& run) { run.stopped = true; })
      .def("limit_reading", [](Run& run) { cli::limit_reading(run.settings); })
      .def("charge", [](Run& run, double seconds) { cli::charge(run.settings, seconds); })
      .def("take_progress", take_progress)
      .def("take_trace", take_trace)
      .def("read_file", read_file)
      .def("read_text", read_text)
      .def("solve", solve_model);
}

}  // namespace enclose::python
