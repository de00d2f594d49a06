#include "tests/soundness/generator/judge.hpp"

#include <fmt/format.h>

#if defined(__x86_64__)
#include <pmmintrin.h>
#endif

#include <cfenv>

#include "bnb/solve.hpp"
#include "interval/lane_target.hpp"
#include "tests/soundness/generator/samples.hpp"
#include "tests/soundness/generator/witness.hpp"

namespace enclose::soundness {
namespace {

/// A host program's floating-point mode: the low bits choose the rounding, and 4 flushes subnormal numbers to zero.
class HostMode {
 public:
  explicit HostMode(int mode) {
    std::fegetenv(&saved_);
    std::fesetround(std::array{FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}.at(mode % 4));
#if defined(__x86_64__)
    if (mode >= 4) _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#endif
  }
  HostMode(const HostMode&) = delete;
  HostMode& operator=(const HostMode&) = delete;
  ~HostMode() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

Options options_of(const Case& stated) {
  Options options{.relative_gap = stated.option("gap"),
                  .absolute_gap = stated.option("gap") / 1000,
                  .all_minimizers = stated.option("all") != 0,
                  .first_solution = stated.option("first") != 0,
                  .box_limit = stated.option("boxes") != 0 ? static_cast<std::uint64_t>(stated.option("boxes")) : 100,
                  .threads = std::max(1U, static_cast<unsigned>(stated.option("threads"))),
                  .local_method = static_cast<LocalMethod>(stated.option("method"))};
  if (stated.option("width") != 0) options.width = stated.option("width");
  if (stated.option("memory") != 0) options.memory_limit = stated.option("memory");
  return options;
}

/// As a minimization, with the variables in the case's order.
Result result_of(const Program& program) {
  const std::vector<LaneTarget> targets = supported_lane_targets();
  force_lane_target(
      targets[targets.size() - 1 - static_cast<std::size_t>(program.source.option("target")) % targets.size()]);
  Result result = [&] {
    const HostMode mode(static_cast<int>(program.source.option("host")));
    return solve(program.model(), options_of(program.source));
  }();
  force_lane_target(targets.back());
  if (result.goal == Goal::maximize) result.objective = -result.objective;
  const auto reorder = [&](Box& box) {
    const Box listed = box;
    for (std::size_t k = 0; k < box.size(); ++k) box.at(std::stoul(result.variable_names[k].substr(1))) = listed[k];
  };
  for (Solution& solution : result.solutions) reorder(solution.variables);
  if (result.exhausted) reorder(*result.exhausted);
  return result;
}

class Judge {
 public:
  Judge(const Program& program, const Result& result, Verdict& verdict)
      : program_(program), result_(result), verdict_(verdict) {}

  /// The first fault; null if there is none.
  const char* run() {
    if (result_.status == Status::infeasible) return "a feasible model is called infeasible";
    if (contradicts(program_.planted[0])) return "the planted point is lost";
    if (contradicts(program_.planted[1]) && program_.certainly_feasible(program_.planted[1], true))
      return "the second planted point is lost";
    if (const char* fault = program_.has_objective() ? judge_minimum() : nullptr) return fault;
    if (const char* fault = judge_samples()) return fault;
    return judge_proofs();
  }

 private:
  [[nodiscard]] bool is_listed(const Point& point) const {
    return std::ranges::any_of(result_.solutions,
                               [&](const Solution& found) { return may_hold(found.variables, point); });
  }

  /// Whether the result is wrong if the point is feasible.
  [[nodiscard]] bool contradicts(const Point& point) const {
    if (program_.has_objective()) return certainly_less(value_of(program_.objective, point), result_.objective.lower());
    const bool is_searched =
        result_.status == Status::complete || (result_.exhausted && may_hold(*result_.exhausted, point));
    return is_searched && !is_listed(point);
  }

  [[nodiscard]] const char* judge_minimum() const {
    if (result_.objective.is_empty()) return "the optimum's enclosure is empty";
    const bool is_optimal = result_.status == Status::optimal;
    if (is_optimal &&
        (result_.solutions.empty() ||
         std::ranges::count(result_.solutions, Proof::none, &Solution::proof) == std::ssize(result_.solutions)))
      return "an optimum comes without a proved box";
    const long double gap = program_.source.option("gap") * std::max(1e-3, result_.objective.magnitude());
    if (is_optimal &&
        !(static_cast<long double>(result_.objective.upper()) - result_.objective.lower() <= 1.0000001L * gap))
      return "an optimum has an open gap";
    if (!program_.planted_is_minimizer) return nullptr;
    if (result_.status == Status::unbounded) return "a bounded model is called unbounded";
    if (certainly_less(result_.objective.upper(), value_of(program_.objective, program_.planted[0])))
      return "the upper bound is below the minimum";
    const bool lists_all =
        is_optimal && (program_.source.option("all") != 0 || result_.solutions[0].proof == Proof::unique);
    return lists_all && !is_listed(program_.planted[0]) ? "a minimizer is not listed" : nullptr;
  }

  [[nodiscard]] const char* judge_samples() const {
    const std::vector<std::vector<double>> samples = feasible_samples(program_, result_);
    const std::size_t most = program_.has_objective() ? 12 : 60;
    for (std::size_t k = 0; k < std::min(samples.size(), most); ++k) {
      const std::vector<double>& sample = samples[program_.has_objective() ? k : k * 7 % samples.size()];
      // Doubles only choose the samples that are worth MPFR's time.
      const double value = value_of(program_.objective, sample);
      if (program_.has_objective() && value > result_.objective.lower() + 1e-10 * (1 + std::abs(value))) break;
      const Point point(sample.begin(), sample.end());
      if (contradicts(point) && program_.certainly_feasible(point)) return "a feasible sample is lost";
    }
    return nullptr;
  }

  [[nodiscard]] bool has_infeasible_corner(const Box& box) const {
    for (unsigned corner = 0; corner < 4; ++corner) {
      Point point;
      for (std::size_t k = 0; k < box.size(); ++k) {
        const double end = ((corner >> (k % 2)) & 1) != 0 ? box[k].upper() : box[k].lower();
        // The box encloses a fixed variable's value, which need not be a double.
        const bool is_fixed = box[k].upper() - box[k].lower() < 1e-13 * std::max(1.0, box[k].mignitude()) &&
                              may_hold({box[k]}, {program_.planted[0][k]});
        point.push_back(is_fixed ? program_.planted[0][k] : Ball(std::isfinite(end) ? end : box[k].midpoint()));
      }
      if (program_.certainly_infeasible(point)) return true;
    }
    return false;
  }

  const char* judge_proofs() {
    constexpr std::size_t most_boxes = 4;
    for (const Solution& solution : result_.solutions) {
      if (solution.proof == Proof::none) continue;
      if (verdict_.proved_boxes == most_boxes) break;
      ++verdict_.proved_boxes;
      const Box& box = solution.variables;
      if (solution.proof == Proof::inner && has_infeasible_corner(box)) return "an inner box has an infeasible point";
      const bool attains_upper =
          program_.source.option("all") == 0 && result_.status != Status::optimal_within_tolerance;
      const Witness witness = find_witness(program_, box, attains_upper ? result_.objective : Interval::entire());
      if (witness == Witness::none) return no_witness;
      if (witness == Witness::found) ++verdict_.witnessed_boxes;
    }
    return nullptr;
  }

  const Program& program_;
  const Result& result_;
  Verdict& verdict_;
};

std::string summary_of(const Result& result) {
  std::string text = fmt::format("# status {}, objective [{}, {}], {} boxes listed\n", static_cast<int>(result.status),
                                 result.objective.lower(), result.objective.upper(), result.solutions.size());
  for (std::size_t k = 0; k < std::min<std::size_t>(result.solutions.size(), 5); ++k) {
    text += fmt::format("# proof {}:", static_cast<int>(result.solutions[k].proof));
    for (const Interval side : result.solutions[k].variables)
      text += fmt::format(" [{}, {}]", side.lower(), side.upper());
    text += '\n';
  }
  return text;
}

}  // namespace

Verdict judge(const Case& stated) {
  const RoundNearest nearest;
  const Program program(stated);
  Verdict verdict{.is_valid = program.certainly_defined(program.planted[0])};
  if (!verdict.is_valid) return verdict;
  try {
    const Result result = result_of(program);
    verdict.status = result.status;
    if (const char* fault = Judge(program, result, verdict).run()) {
      verdict.fault = fault;
      verdict.answer = summary_of(result);
    }
  } catch (const std::exception& error) {
    verdict.fault = std::string("an exception: ") + error.what();
  }
  return verdict;
}

}  // namespace enclose::soundness
