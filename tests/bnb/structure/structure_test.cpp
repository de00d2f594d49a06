#include <catch2/catch.hpp>

#include <thread>

#include "bnb/structure/fixing.hpp"
#include "bnb/structure/symmetry.hpp"
#include "tests/bnb/structure/models.hpp"

namespace enclose {
namespace {

using namespace test;

/// The box must be able to hold what is claimed of it.
void check_point(const Model& model, const Minimum& minimum) {
  if (!minimum.proved) return;
  const Problem problem(model);
  const Box& box = minimum.proved->box;
  REQUIRE(box.size() == problem.variable_count());
  for (std::size_t k = 0; k < box.size(); ++k) {
    REQUIRE(overlap(box[k], problem.domain[k]));
    if (problem.integer[k]) REQUIRE(std::ceil(box[k].lower()) <= box[k].upper());
  }
  Evaluator<Interval> evaluator(problem.tape);
  evaluator.evaluate(box);
  REQUIRE(overlap(evaluator.value(problem.objective()), minimum.proved->objective));
  for (std::size_t row = 0; row < problem.constraint_count(); ++row) {
    REQUIRE(overlap(evaluator.value(row), problem.constraints[row].outer()));
  }
}

void check_bounds(const Model& model, const Minimum& minimum, const Number& exact) {
  check_point(model, minimum);
  CHECK(minimum.lower <= exact.range().upper());
  CHECK(minimum.upper() >= exact.range().lower());
}

/// Returns the number of boxes.
std::uint64_t check_solved(const Model& model, const Number& exact, std::uint64_t box_limit = 500'000) {
  const Options options{.box_limit = box_limit, .threads = 1};
  Budget budget(options);
  const Minimum minimum = minimize_by_structure(model, Problem(model), {}, budget);
  check_bounds(model, minimum, exact);
  CHECK(minimum.status == Status::optimal);
  CHECK(Gap().is_closed(minimum.lower, minimum.upper()));
  return budget.boxes();
}

Number place(std::size_t k) { return Number(static_cast<int>(k * 7 % 61) - 30) / 10; }

/// Zero at `where` only. Written out, the square hides that from a plain interval bound.
Expression hidden_well(const Expression& x, const Number& where) {
  return well(x, where) + square(x) * exp(x / 4) - 2 * Expression(where) * x * exp(x / 4) + square(where) * exp(x / 4);
}

Expression wells(const std::vector<Expression>& x) {
  std::vector<Expression> terms;
  for (std::size_t k = 0; k < x.size(); ++k) terms.push_back(hidden_well(x[k], place(k)));
  return sum(terms);
}

Model tree(std::size_t size, std::size_t branching) {
  Model model;
  const std::vector<Expression> x = add_variables(model, size, {-4, 4});
  std::vector<Expression> terms{wells(x)};
  for (std::size_t k = 1; k < size; ++k) {
    const std::size_t parent = (k - 1) / branching;
    terms.push_back(2 - cos(x[k] - x[parent] - place(k) + place(parent)));
  }
  model.minimize(sum(terms));
  return model;
}

Model chain(std::size_t length) { return tree(length, 1); }

TEST_CASE("blocks are solved apart, and equal ones once") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 60, {-4, 4});
  add_variables(model, 1, {2, 3});
  model.minimize(wells(x) + 5);
  const std::uint64_t distinct = check_solved(model, 5);

  Expression objective = 5;
  for (const Expression& each : x) objective += hidden_well(each, 3);
  model.minimize(objective);
  CHECK(check_solved(model, 5) < distinct / 10);
}

TEST_CASE("a relative gap refers to the total, in which blocks cancel") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 2, {-4, 4});
  model.minimize(1000 * exp(hidden_well(x[0], 3)) - 999 * exp(-hidden_well(x[1], -2)));
  check_solved(model, 1);
}

TEST_CASE("blocks keep their constraints and their statuses") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 40, {-2, 2});
  Expression objective = 0;
  for (std::size_t k = 0; k < x.size(); k += 2) {
    objective += x[k] * x[k + 1];
    model.add_constraint(square(x[k]) + square(x[k + 1]) == Number(static_cast<int>(k) + 2) / 20);
  }
  model.minimize(objective);
  SECTION("optimal") { check_solved(model, decimal("-10.5"), 5000); }
  SECTION("infeasible") {
    model.add_constraint(x[0] * x[1] >= decimal("0.051"));
    CHECK(by_structure(model).status == Status::infeasible);
  }
  SECTION("unbounded") {
    model.minimize(objective + model.add_variable("free"));
    const Minimum minimum = by_structure(model);
    CHECK(minimum.status == Status::unbounded);
    CHECK(minimum.lower == -infinity);
  }
}

TEST_CASE("blocks are found below outer functions and in products") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 24, {-4, 4});
  const Expression left = wells({x.begin(), x.begin() + 12});
  const Expression right = wells({x.begin() + 12, x.end()});
  SECTION("rising") {
    model.minimize(sqrt(4 + left + right));
    check_solved(model, 2, 50'000);
  }
  SECTION("falling") {
    model.minimize(2 - exp(-left - right));
    check_solved(model, 1, 50'000);
  }
  SECTION("a product") {
    model.minimize((2 + left) * (3 + right));
    check_solved(model, 6, 50'000);
  }
  SECTION("a quotient") {
    model.minimize((2 + left) / (100'000 - right));
    check_solved(model, Number(2) / 100'000, 50'000);
  }
  SECTION("a product with constraints") {
    model.add_constraint(x[0] * x[1] <= 8);
    model.add_constraint(square(x[12]) + square(x[13]) <= 15);
    model.minimize((2 + left) * (3 + right));
    check_solved(model, 6, 50'000);
  }
  SECTION("a product of negative sign") {
    model.minimize((exp(-left) + 1) * (-1 - exp(-right)));
    check_solved(model, -4, 50'000);
  }
  SECTION("a minimum inside the inner range") {
    const Expression total = sum(x);
    model.minimize(exp(total - 7) - total);
    check_solved(model, -6, 50'000);
  }
}

TEST_CASE("an inner function that a conditional may skip need not be defined") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 2, {-4, 4});
  const Expression total = x[0] + x[1];
  model.minimize(exp(if_then_else(is_less(7, total), log(total - 7) * log(total - 7) + 1, square(total + 5))));
  check_bounds(model, by_structure(model), 1);
}

TEST_CASE("a fixed or a split variable makes blocks independent") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 24, {-4, 4});
  const Expression hub = model.add_variable(Variable{"hub", {1, 3}, true});
  Expression objective = 0;
  for (std::size_t k = 0; k < x.size(); k += 2) {
    objective += hidden_well(x[k], place(k)) + hidden_well(x[k + 1], 1);
    model.add_constraint(x[k] * x[k + 1] + square(hub) <= 12);
  }
  SECTION("fixed") {
    model.minimize(objective + hub);
    check_solved(model, 1, 50'000);
  }
  SECTION("split") {
    model.minimize(objective + square(hub - 2) + 1);
    check_solved(model, 1, 50'000);

    const Problem problem(model);
    const structure::Connections terms(model, structure::flat_sum(*model.graph, model.objective).children);
    REQUIRE(structure::linking_variable(terms, problem) == x.size());
    const Options options{.threads = 1};
    Budget budget(options);
    const Minimum minimum =
        structure::minimize_cases(model, problem, x.size(), {}, budget, [&](const Model& fixed, const auto& settings) {
          return minimize_by_structure(fixed, Problem(fixed), settings, budget);
        });
    check_bounds(model, minimum, 1);
    CHECK(minimum.status == Status::optimal);
  }
}

TEST_CASE("breaking the symmetries of a model with constraints keeps its minimum") {
  const RoundUpward upward;
  Model model;
  const std::vector<Expression> x = add_variables(model, 3, {-3, 3});
  model.add_constraint(sum({square(x[0]), square(x[1]), square(x[2])}) == 5);
  model.minimize(-sum({pow(x[0], 4), pow(x[1], 4), pow(x[2], 4)}));
  REQUIRE(structure::Symmetries::may_exist(model, Problem(model)));
  const Model broken = structure::Symmetries::of(model, Problem(model)).imposed_on(model);
  check_solved(broken, -25);
  const Box best = by_structure(broken).proved.value().box;
  CHECK(best[2].lower() > 2);
}

TEST_CASE("the cost of a chain grows about linearly with its length") {
  const RoundUpward upward;
  const std::uint64_t short_chain = check_solved(chain(20), 19);
  CHECK(check_solved(chain(160), 159, 5'000'000) < 16 * short_chain);
}

TEST_CASE("the cost of a star and of a binary tree grows about linearly with their size") {
  const RoundUpward upward;
  for (const std::size_t branching : {2, 1000}) {
    const std::uint64_t small_tree = check_solved(tree(15, branching), 14);
    CHECK(check_solved(tree(120, branching), 119, 5'000'000) < 16 * small_tree);
  }
}

TEST_CASE("limits, threads and reports leave the bounds valid") {
  const RoundUpward upward;
  Model blocks;
  blocks.minimize(wells(add_variables(blocks, 30, {-4, 4})) + 29);
  for (const Model& model : {chain(30), blocks}) {
    for (const std::uint64_t limit : {1, 100, 1000}) {
      const Minimum minimum = by_structure(model, {.box_limit = limit, .threads = 1});
      check_bounds(model, minimum, 29);
      CHECK((minimum.status == Status::box_limit && minimum.proved));
    }
    const std::atomic<bool> interrupt = true;
    const Minimum interrupted = by_structure(model, {.interrupt = &interrupt});
    check_bounds(model, interrupted, 29);
    CHECK(interrupted.status == Status::interrupted);
    check_bounds(model, by_structure(model, {.memory_limit = 0.01}), 29);

    std::vector<Interval> reports;
    const Options options{
        .threads = 1, .on_progress = [&](const Progress& progress) { reports.push_back(progress.objective.value()); }};
    Budget budget(options);
    std::this_thread::sleep_for(std::chrono::milliseconds(110));  // until the first report is due
    const Minimum alone = minimize_by_structure(model, Problem(model), {}, budget);
    CHECK(!reports.empty());
    for (const Interval bounds : reports) CHECK(bounds.contains(29.0));
    CHECK(by_structure(model, {.threads = 1}).lower == alone.lower);
    const Minimum together = by_structure(model, {.threads = 3});
    check_bounds(model, together, 29);
    CHECK(together.status == Status::optimal);
  }
}

/// Two or three parts, joined by a sum, a product, a quotient or an extremum, perhaps below a further function.
Model random_composition(std::mt19937& random) {
  Model model;
  std::vector<Expression> parts;
  for (std::size_t count = 2 + random() % 2; parts.size() < count;) {
    const std::vector<Expression> x = add_random_variables(model, 1 + random() % 2, random);
    parts.push_back(random_formula(random, x, 2) + square(x[0] - x.back() / 3));
    if (random() % 4 == 0) model.add_constraint(random_formula(random, x, 1) + x[0] <= 1);
  }
  const std::vector<Expression> joins{sum(parts), product(parts), parts[0] / parts[1], max(parts[0], parts.back())};
  model.minimize(random_formula(random, {joins[random() % joins.size()]}, static_cast<int>(random() % 3)));
  return model;
}

Model random_symmetric(std::mt19937& random) {
  Model model;
  const std::vector<Expression> x = add_variables(model, 3, {-2, 2});
  std::vector<Expression> terms{sin(product(x))};
  for (std::size_t a = 0; a < x.size(); ++a) {
    for (std::size_t b = 0; b < x.size(); ++b) {
      std::mt19937 same = random;
      if (a != b) terms.push_back(random_formula(same, {x[a], x[b]}, 2));
    }
  }
  random.discard(100);
  model.minimize(sum(terms));
  return model;
}

TEST_CASE("on random structured models the bounds agree with the general search") {
  const RoundUpward upward;
  const int kind = GENERATE(0, 1, 2);
  std::mt19937 random(kind);
  int finished = 0;
  constexpr int trials = 40;
  for (int trial = 0; trial < trials; ++trial) {
    INFO("kind " << kind << ", trial " << trial);
    Model model = kind == 0 ? random_composition(random) : random_tree(random, 3 + trial % 3, 1 + trial % 2);
    if (kind == 2) model = random_symmetric(random);
    const Minimum ours = by_structure(model, {.box_limit = 3000, .threads = 1});
    const Options options{.box_limit = 50, .threads = 1};
    Budget budget(options);
    const Problem problem(model);
    const Minimum general = minimize(problem, {}, budget);
    check_point(model, ours);
    REQUIRE(ours.lower <= general.upper());
    REQUIRE(general.lower <= ours.upper());
    for (int sample = 0; sample < 20 && model.constraints.empty(); ++sample) {
      REQUIRE(ours.lower <= objective_at_most(problem, random_point(problem, random)));
    }
    if (ours.status == Status::infeasible) REQUIRE((ours.lower == infinity && !general.proved));
    if (ours.status == Status::optimal) REQUIRE(Gap().is_closed(ours.lower, ours.upper()));
    finished += is_finished(ours.status) ? 1 : 0;
  }
  CHECK(finished > trials / 5);
}

}  // namespace
}  // namespace enclose
