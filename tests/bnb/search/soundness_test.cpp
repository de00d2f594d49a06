#include <catch2/catch.hpp>

#include "bnb/prove/feasibility.hpp"
#include "bnb/solve.hpp"
#include "local/local_solver.hpp"
#include "tests/support/planted_program.hpp"

namespace enclose {
namespace {

/// Judges a result on the model as written, without presolve or search.
class Judge {
 public:
  explicit Judge(const Model& model) : model_(model), values_(model, nodes_of(model)) {}

  /// The objective at a point that is certainly feasible.
  std::optional<Interval> objective_if_feasible(const Box& point) {
    const Box values = values_.over(point);
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (!values_.certainly_defined(k)) return std::nullopt;
      if (k < model_.constraints.size() && !model_.constraints[k].limits.inner().contains(values[k]))
        return std::nullopt;
    }
    for (std::size_t k = 0; k < point.size(); ++k) {
      if (!model_.variables[k].limits.inner().contains(point[k])) return std::nullopt;
    }
    return values.back();
  }

  void require_plausible(const Box& box, Interval optimum) {
    const Box values = values_.over(box);
    for (std::size_t k = 0; k < model_.constraints.size(); ++k)
      REQUIRE(overlap(values[k], model_.constraints[k].limits.outer()));
    REQUIRE(overlap(values.back(), optimum));
  }

 private:
  static std::vector<NodeId> nodes_of(const Model& model) {
    std::vector<NodeId> nodes;
    nodes.reserve(model.constraints.size() + 1);
    for (const Constraint& constraint : model.constraints) nodes.push_back(constraint.body);
    nodes.push_back(model.objective);
    return nodes;
  }

  const Model& model_;
  NodeValues values_;
};

/// The least upper bound that local searches from random starts prove on the model as written.
double best_local_value(const test::PlantedProgram& planted, std::mt19937& random) {
  const Problem problem(planted.model);
  LocalSolver solver(problem);
  FeasibilityProver prover(problem);
  double best = infinity;
  for (int start = 0; start < 4; ++start) {
    Box box = problem.domain;
    std::vector<double> point = planted.point;
    for (std::size_t k = 0; k < box.size(); ++k) {
      point[k] =
          std::clamp(point[k] + (start == 0 ? 0 : static_cast<int>(random() % 9) - 4), box[k].lower(), box[k].upper());
      if (problem.integer[k]) box[k] = point[k];
    }
    const std::optional<FeasibleBox> proved = prover.prove(solver.solve(point, box, {.most_iterations = 40}).point);
    if (proved) best = std::min(best, proved->objective.upper());
  }
  return best;
}

/// Returns how many programs were solved to optimality.
int check_programs(unsigned first_seed, unsigned count, unsigned threads) {
  int optimal = 0;
  for (unsigned seed = first_seed; seed < first_seed + count; ++seed) {
    const RoundUpward upward;
    const std::optional<test::PlantedProgram> planted = test::planted_program(seed);
    if (!planted) continue;
    CAPTURE(seed);
    const Result result = solve(planted->model, {.box_limit = 150, .threads = threads});
    optimal += result.status == Status::optimal ? 1 : 0;
    CHECK(result.objective.lower() <= planted->objective.upper());

    Judge judge(planted->model);
    if (!result.solutions.empty() && result.solutions[0].proof == Proof::exists)
      judge.require_plausible(result.solutions[0].variables, result.objective);
    std::mt19937 random(seed);
    CHECK(result.objective.lower() <= best_local_value(*planted, random));
    for (int sample = 0; sample < 100; ++sample) {
      Box point;
      for (std::size_t k = 0; k < planted->point.size(); ++k) {
        const bool near_best = sample % 2 == 1 && !result.solutions.empty();
        const double centre = near_best ? result.solutions[0].variables[k].midpoint() : planted->point[k];
        const double step = random() % 3 == 0 ? 0 : std::ldexp(static_cast<int>(random() % 129) - 64, -4 - sample % 14);
        point.emplace_back(planted->model.variables[k].integer ? std::round(centre + step) : centre + step);
      }
      const std::optional<Interval> objective = judge.objective_if_feasible(point);
      if (objective && !(result.objective.lower() <= objective->upper()))
        FAIL("a feasible sample beats the lower bound");
    }
  }
  return optimal;
}

TEST_CASE("no feasible point of a random program beats the lower bound") { CHECK(check_programs(0, 1000, 1) > 450); }

TEST_CASE("random programs are bounded soundly on two threads") { CHECK(check_programs(2000, 300, 2) > 140); }

TEST_CASE("a long run of random programs", "[.long]") {
  CHECK(check_programs(10'000 + Catch::rngSeed(), 10'000, 1) > 4'500);
}

}  // namespace
}  // namespace enclose
