// The time per operation and box on a flat tape of sums and products: Boost.Interval under one rounding guard against
// the lane evaluator on each vector target. Both compute the same expression on the same boxes.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <boost/numeric/interval.hpp>
#include <map>
#include <random>

#include "interval/lane_target.hpp"
#include "model/lane_evaluator.hpp"

namespace enclose {
namespace {

namespace interval_lib = boost::numeric::interval_lib;
using Guarded = boost::numeric::interval<
    double, interval_lib::policies<interval_lib::rounded_math<double>, interval_lib::checking_base<double>>>;
using BoostInterval = interval_lib::unprotect<Guarded>::type;

constexpr std::size_t variable_count = 10;
constexpr std::size_t operation_count = 300;
/// Enough that a branch predictor cannot learn the signs.
constexpr std::size_t box_count = 1024;
const std::string boost_name = "Boost.Interval";

enum class Kind : std::uint8_t { add, subtract, multiply };

struct Operation {
  Kind kind;
  std::size_t a, b;
};

struct Workload {
  std::vector<Operation> operations;
  std::vector<Box> boxes;
};

/// Products take a variable as one factor, which keeps the values far from overflow and underflow.
Workload random_workload() {
  std::mt19937 random(300);
  std::uniform_real_distribution<double> uniform(0, 1);
  Workload workload;
  for (std::size_t slot = variable_count; slot < variable_count + operation_count; ++slot) {
    const Kind kind = random() % 2 == 0 ? Kind::multiply : static_cast<Kind>(random() % 2);
    const std::size_t recent = slot - 1 - random() % 8;
    workload.operations.push_back({kind, recent, random() % (kind == Kind::multiply ? variable_count : slot)});
  }
  workload.boxes.resize(box_count);
  for (Box& box : workload.boxes) {
    for (std::size_t k = 0; k < variable_count; ++k) {
      const double lower = 3 * uniform(random) - 1.5;
      box.emplace_back(lower, lower + 0.1 * uniform(random));
    }
  }
  return workload;
}

/// Every result is an output, so that none is left out. An operation that the graph shares is counted once.
Tape compile(const Workload& workload) {
  Graph graph;
  std::vector<NodeId> nodes;
  for (std::size_t k = 0; k < variable_count; ++k) nodes.push_back(graph.variable(k));
  for (const auto& [kind, a, b] : workload.operations) {
    nodes.push_back(kind == Kind::multiply ? graph.product({nodes[a], nodes[b]})
                                           : graph.sum({{1, nodes[a]}, {kind == Kind::add ? 1 : -1, nodes[b]}}));
  }
  return {graph, nodes, variable_count};
}

void count_operations(benchmark::State& state, std::size_t operations) {
  state.counters["operations"] = static_cast<double>(operations);
  state.counters["per_operation_and_box"] = {
      static_cast<double>(operations * box_count),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

void run_boost(benchmark::State& state, const Workload& workload) {
  std::vector<BoostInterval> values(variable_count + operation_count);
  const Guarded::traits_type::rounding guard;
  for ([[maybe_unused]] auto iteration : state) {
    for (const Box& box : workload.boxes) {
      BoostInterval* next = values.data();
      for (const Interval side : box) *next++ = {side.lower(), side.upper()};
      for (const auto& [kind, a, b] : workload.operations) {
        *next++ = kind == Kind::multiply ? values[a] * values[b]
                                         : (kind == Kind::add ? values[a] + values[b] : values[a] - values[b]);
      }
      benchmark::DoNotOptimize(values.data());
    }
  }
  count_operations(state, operation_count);
}

void run_lanes(benchmark::State& state, const Workload& workload, LaneTarget target) {
  force_lane_target(target);
  const Tape tape = compile(workload);
  LaneEvaluator evaluator(tape);
  const RoundUpward upward;
  for ([[maybe_unused]] auto iteration : state) {
    for (std::size_t box = 0; box < box_count; ++box) {
      for (std::size_t k = 0; k < variable_count; ++k)
        evaluator.inputs()[k].set(box % lane_count, workload.boxes[box][k]);
      if (box % lane_count == lane_count - 1) evaluator.evaluate();
    }
    benchmark::DoNotOptimize(evaluator.slot_values().data());
  }
  count_operations(state, std::min(operation_count, tape.size() - variable_count));
}

/// Ends the usual report with each target's speed relative to Boost's, from the best run of each.
class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_Tabular) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      double& best = times_.try_emplace(run.benchmark_name(), infinity).first->second;
      best = std::min(best, 1e9 * run.counters.at("per_operation_and_box").value);
    }
    ConsoleReporter::ReportRuns(runs);
  }

  void Finalize() override {
    if (!times_.contains(boost_name)) return;
    for (const auto& [name, time] : times_) {
      fmt::print("{:<16} {:6.3f} ns per operation and box, ratio {:.1f}\n", name, time, times_.at(boost_name) / time);
    }
  }

 private:
  std::map<std::string, double> times_;
};

}  // namespace
}  // namespace enclose

int main(int argc, char** argv) {
  using namespace enclose;
  benchmark::Initialize(&argc, argv);
  const Workload workload = random_workload();
  benchmark::RegisterBenchmark(boost_name.c_str(), run_boost, workload);
  for (const LaneTarget target : supported_lane_targets()) {
    benchmark::RegisterBenchmark(fmt::format("lanes/{}", lane_target_name(target)).c_str(), run_lanes, workload,
                                 target);
  }
  RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
}
