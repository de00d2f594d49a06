#include "bnb/cluster/cluster.hpp"

#include "bnb/cluster/packing.hpp"
#include "cli/session.hpp"
#include "python/bindings/bindings.hpp"

namespace enclose::python {
namespace {

nb::bytes bytes_of(const std::string& text) { return nb::bytes(text.data(), text.size()); }

/// Calls the methods of a Python object, on the thread that called the solver.
class PythonCluster final : public Cluster {
 public:
  explicit PythonCluster(nb::handle workers) : workers_(workers) {}

  std::size_t slots() override {
    const nb::gil_scoped_acquire held;
    return nb::cast<std::size_t>(workers_.attr("slots")());
  }
  void submit(std::string task) override {
    const nb::gil_scoped_acquire held;
    workers_.attr("submit")(bytes_of(task));
  }
  std::vector<std::string> collect(double seconds) override {
    const nb::gil_scoped_acquire held;
    std::vector<std::string> answers;
    for (const nb::handle answer : workers_.attr("collect")(seconds))
      answers.push_back(string_of(nb::cast<nb::bytes>(answer)));
    return answers;
  }
  void cancel() override {
    const nb::gil_scoped_acquire held;
    workers_.attr("cancel")();
  }

 private:
  nb::handle workers_;
};

Result solve_with_workers(const Run& run, const Model& model, nb::handle workers) {
  const ClusterPlan plan{.seconds_alone = nb::cast<double>(workers.attr("seconds_alone"))};
  const nb::gil_scoped_release released;
  PythonCluster cluster(workers);
  return cli::solve_with_files(model, run.settings, [&](const Model& given, const Options& options) {
    return solve_on(cluster, given, options, plan);
  });
}

nb::bytes answer_to(const Model& model, const nb::bytes& task) {
  std::string bytes = string_of(task);
  {
    const nb::gil_scoped_release released;
    bytes = run_task(model, bytes);
  }
  return bytes_of(bytes);
}

}  // namespace

void bind_cluster(nb::module_& module) {
  module.def("solve_on", solve_with_workers);
  module.def("run_task", answer_to);
  module.def("pack_model", [](const Model& model) -> nb::object {
    const std::optional<std::string> bytes = pack_model(model);
    return bytes ? nb::object(bytes_of(*bytes)) : nb::none();
  });
  module.def("unpack_model", [](const nb::bytes& bytes) { return unpack_model(string_of(bytes)); });
}

}  // namespace enclose::python
