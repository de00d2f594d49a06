#include "bnb/relax/simplex.hpp"

#include <catch2/catch.hpp>
#include <random>

#include "bnb/relax/safe_lp.hpp"
#include "tests/bnb/relax/clp_copy.hpp"

namespace enclose::relax {
namespace {

/// Small integers make ties, duplicate rows and degenerate vertices common.
class RandomLp {
 public:
  RandomLp(unsigned seed, bool degenerate) : random_(seed), degenerate_(degenerate) {}

  int pick(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }
  double number() { return degenerate_ ? pick(-2, 2) : pick(-1000, 1000) / 500.0; }

  void fill(Simplex& lp) {
    const int columns = pick(1, 30);
    lp.reset(columns);
    for (int column = 0; column < columns; ++column) {
      lp.set_bounds(column, pick(0, 9) == 0 ? -infinity : -pick(0, 2), pick(0, 9) == 0 ? infinity : pick(0, 2));
    }
    for (int row = pick(0, 2 * columns); row > 0; --row) add_row(lp);
    draw_cost(lp);
  }

  void add_row(Simplex& lp) {
    std::vector<Entry<double>> entries;
    for (Index column = 0; column < lp.column_count(); ++column) {
      if (const double value = number(); value != 0 && pick(0, 3) == 0) entries.push_back({column, value});
    }
    const double lower = pick(0, 25) == 0 ? 1 : -std::abs(number());
    const int kind = pick(0, 9);
    if (kind == 0) {
      lp.add_row(entries, 0, 0);
    } else {
      lp.add_row(entries, lower, kind < 7 ? infinity : lower + 3);
    }
  }

  void draw_cost(Simplex& lp) {
    for (double& cost : lp.cost()) cost = number();
  }

 private:
  std::mt19937 random_;
  bool degenerate_;
};

void require_same_answer(Simplex& lp, LpStatus status) {
  ClpSimplex oracle;
  copy_to_clp(lp, oracle);
  oracle.primal();
  if (oracle.status() != 0) {
    // Clp calls some unbounded LPs infeasible, so ask again without a cost.
    for (int column = 0; column < oracle.numberColumns(); ++column) oracle.setObjectiveCoefficient(column, 0);
    oracle.primal();
    REQUIRE(status == (oracle.status() == 1 ? LpStatus::infeasible : LpStatus::unbounded));
    return;
  }
  REQUIRE(status == LpStatus::optimal);
  double primal = 0;
  double dual = 0;
  for (Index k = 0; k < lp.constraint_count(); ++k) {
    if (k < lp.column_count()) primal += lp.cost()[k] * lp.value(k);
    if (std::abs(lp.dual(k)) > 1e-9) dual += lp.dual(k) * (lp.dual(k) > 0 ? lp.lower(k) : lp.upper(k));
  }
  REQUIRE(primal == Approx(oracle.objectiveValue()).margin(1e-5));
  REQUIRE(dual == Approx(primal).margin(1e-6));
}

TEST_CASE("the simplex method agrees with Clp from cold, arbitrary and warm starts") {
  int counts[4] = {};
  for (unsigned seed = 0; seed < 800; ++seed) {
    CAPTURE(seed);
    RandomLp random(seed, seed % 2 == 0);
    Simplex lp;
    random.fill(lp);
    for (Index k = 0; seed % 3 == 0 && k < lp.constraint_count(); ++k) {
      lp.set_side(k, static_cast<Side>(random.pick(-1, 1)));
    }
    const LpStatus status = lp.solve(1000);
    require_same_answer(lp, status);
    ++counts[static_cast<int>(status)];
    if (status != LpStatus::optimal) continue;
    random.draw_cost(lp);
    require_same_answer(lp, lp.reoptimize(1000));
    random.add_row(lp);
    random.add_row(lp);
    require_same_answer(lp, lp.solve(1000));
  }
  for (const LpStatus status : {LpStatus::optimal, LpStatus::infeasible, LpStatus::unbounded}) {
    CHECK(counts[static_cast<int>(status)] > 30);
  }
}

void add_row(SafeLp& lp, const Form& form, Interval limits) {
  lp.add(1, form);
  lp.close_row(limits);
}

TEST_CASE("free columns with inexact coefficients still give a sharp bound") {
  const RoundUpward upward;
  const Interval third = Interval(1) / 3.0;
  SafeLp lp;
  lp.reset(Box(2, Interval::entire()));
  add_row(lp, {{{0, third}, {1, 1.0}}}, {2, infinity});
  add_row(lp, {{{0, 1.0}, {1, third}}}, {2, infinity});
  const Form cost{{{0, 1.0}, {1, 1.0}}};
  lp.set_cost(cost);
  REQUIRE(lp.solve(100) == LpStatus::optimal);
  CHECK(lp.prove(infinity) <= 3);
  CHECK(lp.prove(infinity) > 3 - 1e-13);

  add_row(lp, cost, {-infinity, 2.5});
  REQUIRE(lp.solve(100) == LpStatus::infeasible);
  CHECK(lp.prove(infinity) == infinity);
}

TEST_CASE("a solve that is cut short gives a valid bound") {
  const RoundUpward upward;
  for (int pivots = 0; pivots < 8; ++pivots) {
    SafeLp lp;
    lp.reset(Box(6, Interval(0, 4)));
    Form cost;
    for (Index k = 0; k < 6; ++k) {
      add_row(lp, {{{k, 1.0}, {(k + 1) % 6, 2.0}}}, {3, infinity});
      cost.terms.push_back({k, 1.0});
    }
    lp.set_cost(cost);
    lp.solve(pivots);
    CHECK(lp.prove(infinity) <= 6);
    CHECK(lp.prove(infinity) > -infinity);
  }
}

}  // namespace
}  // namespace enclose::relax
