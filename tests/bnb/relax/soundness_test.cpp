#include <catch2/catch.hpp>
#include <random>

#include "bnb/relax/curve.hpp"
#include "bnb/relax/relaxation.hpp"
#include "model/evaluator.hpp"

namespace enclose {
namespace {

using Function = Expression (*)(const Expression&);

const std::vector<Function> functions{
    sqrt,
    cbrt,
    square,
    exp,
    log,
    erf,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
    asinh,
    acosh,
    atanh,
    sinc,
    atanhc,
    atanhccc,
    abs,
    sign,
    floor,
    ceil,
    trunc,
    round,
    [](const Expression& x) { return pow(x, 3); },
    [](const Expression& x) { return pow(x, 4); },
    [](const Expression& x) { return pow(x, -1); },
    [](const Expression& x) { return pow(x, -2); },
    [](const Expression& x) { return pow(x, decimal("0.3")); },
    [](const Expression& x) { return pow(x, decimal("1.7")); },
    [](const Expression& x) { return pow(x, decimal("-0.6")); },
    [](const Expression& x) {
      return Expression(x.graph(), x.graph()->unary(element::x_log_x, x.node_in(*x.graph())));
    },
    [](const Expression& x) {
      return Expression(x.graph(), x.graph()->unary(element::quadratic, x.node_in(*x.graph()), decimal("-0.7")));
    }};

/// A random model around a point that is feasible by construction, with constraints that bind there or nearly do.
class Planted {
 public:
  explicit Planted(unsigned seed) : random_(seed) {
    for (int count = pick(1, 5); count > 0; --count) add_variable();
    for (int count = pick(1, 7); count > 0; --count) {
      if (const Expression node = operation(); node.graph() && value(node).is_bounded()) pool_.push_back(node);
    }
    for (int count = pick(0, 4); count > 0; --count) {
      const Expression body = pick(0, 2) == 0 ? combination(point.size()) : combination(pool_.size());
      if (const Interval range = value(body); range.is_bounded()) {
        const int kind = pick(0, 2);
        model.add_constraint({body, Limits(kind == 0 ? std::nullopt : std::optional<Number>(range.lower()),
                                           kind == 1 ? std::nullopt : std::optional<Number>(range.upper()))});
      }
    }
    const Expression goal = combination(pool_.size());
    objective = value(goal);
    if (pick(0, 7) > 0) model.minimize(goal);
  }

  int pick(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }

  /// From a point to the whole line, and often ending at zero.
  Box box() {
    Box result;
    const double size = std::pow(10.0, -pick(0, 3) * pick(0, 4));
    for (const Interval x : point) {
      const auto reach = [&] {
        const double choices[] = {0, infinity, 1e8, std::abs(x.lower())};
        return pick(0, 2) == 0 ? choices[pick(0, 3)] : size * pick(1, 300) / 100;
      };
      const double below = reach();
      result.push_back(x + Interval(-below, reach()));
    }
    return result;
  }

  Model model;
  Box point;
  Interval objective;

 private:
  void add_variable() {
    const int kind = pick(0, 5);
    point.emplace_back(kind == 0 ? pick(0, 1) : (kind == 1 ? pick(-3, 3) : pick(-20, 40) / (kind == 2 ? 16.0 : 17.0)));
    pool_.push_back(
        model.add_variable({"x" + std::to_string(point.size()), kind == 0 ? Limits(0, 1) : Limits(), kind <= 1}));
  }

  /// Unbounded unless the expression is certainly defined at the point.
  Interval value(const Expression& expression) {
    const NodeId node = expression.node_in(*model.graph);
    const Tape tape(*model.graph, {&node, 1}, point.size());
    Evaluator<Interval> evaluator(tape);
    evaluator.evaluate(point);
    return evaluator.regularity(0) >= Regularity::defined ? evaluator.value(0) : Interval::entire();
  }

  Expression weight() { return Expression(pick(1, 30) * (pick(0, 1) == 0 ? 1 : -1)) / 10; }
  Expression any(std::size_t among) { return pool_[pick(0, static_cast<int>(among) - 1)]; }
  Expression operand() { return pick(0, 3) == 0 ? weight() * any(pool_.size()) + weight() : any(pool_.size()); }

  Expression combination(std::size_t among) {
    Expression total = weight();
    for (int count = pick(1, 4); count > 0; --count) total += weight() * any(among);
    return total;
  }

  Expression operation() {
    const Expression a = operand();
    const Expression b = operand();
    const Expression x = any(point.size());
    const Expression y = any(point.size());
    switch (pick(0, 16)) {
      case 0:
      case 1:
        return a * b;
      case 2:
        return a / b;
      case 3:
        return pick(0, 1) == 0 ? min(a, b) : max(a, b);
      case 4:
        return pick(0, 1) == 0 ? pow(a, b) : atan2(a, b);
      case 5:
        return if_then_else(is_less(a, b), log(b - a), sqrt(a - b));
      case 6:
        return combination(pool_.size());
      case 7:
        return x * x + 3 * square(y + 1) + weight() * x * y;
      case 8:
        return x * y + x * combination(point.size());
      case 9:
        return pick(0, 1) == 0 ? square(a) : (weight() * x + 1) * (x + weight());
      case 10:
        return square(a) + a * b + square(b + weight());
      default:
        return functions[pick(0, static_cast<int>(functions.size()) - 1)](a);
    }
  }

  std::mt19937 random_;
  std::vector<Expression> pool_;
};

bool holds(const Propagator& propagator, const Box& point) {
  return std::ranges::equal(propagator.box(), point, [](Interval range, Interval x) { return range.contains(x); });
}

TEST_CASE("a planted point is never cut off and never beats the bound") {
  const RoundUpward upward;
  int solved = 0;
  for (unsigned seed = 0; seed < 1500; ++seed) {
    Planted planted(seed);
    if (!planted.objective.is_bounded()) continue;
    const Problem problem(planted.model);
    Propagator propagator(problem);
    Relaxation relaxation(problem);
    const double value = planted.objective.upper();
    for (int round = 0; round < 8; ++round) {
      CAPTURE(seed, round);
      Box box = planted.box();
      for (std::size_t k = 0; k < box.size(); ++k) box[k] = intersect(box[k], problem.domain[k]);
      REQUIRE(propagator.load(box, round % 2 == 0 ? infinity : value));
      const Relaxation::Outcome outcome = relaxation.solve(propagator, relaxation.basis().get());
      REQUIRE((!outcome.infeasible && outcome.lower_bound <= value && holds(propagator, planted.point)));
      if (!outcome.has_point) continue;
      ++solved;
      REQUIRE(std::ranges::all_of(relaxation.scores(), [](double score) { return score >= 0 && score < infinity; }));
      REQUIRE(relaxation.probe(0, planted.point[0], round) <= value);
      REQUIRE((relaxation.tighten(propagator, 100'000) && propagator.propagate() && holds(propagator, planted.point)));
      if (round == 3) relaxation.set_anchor(relaxation.point());
    }
  }
  CHECK(solved > 10'000);
}

TEST_CASE("a quadratic form keeps its terms when it is built on a product of another") {
  const RoundUpward upward;
  for (std::size_t first = 0; first < 3; ++first) {
    Model model;
    std::vector<Expression> variables;
    for (const char* name : {"u", "v", "w"}) variables.push_back(model.add_variable({name, Limits(-2, 2)}));
    const Expression& x = variables[first];
    const Expression& y = variables[(first + 1) % 3];
    const Expression& z = variables[(first + 2) % 3];
    // The minimum is 0, at x = 2, y = -1 and z = -2.
    model.minimize(square(z) + z * square(x) + square(square(x) - 5) + square(x) + square(y) + x * y);
    const Problem problem(model);
    Propagator propagator(problem);
    REQUIRE(propagator.load(problem.domain));
    CHECK(Relaxation(problem).solve(propagator, nullptr).lower_bound <= 0);
  }
}

TEST_CASE("the lines of every element lie on their side of it") {
  const RoundUpward upward;
  const std::vector<double> ends{-infinity, -7, -1, -0.3, 0, 1e-9, 0.4, 1, 1 + 1e-9, 3.3, infinity};
  int lines = 0;
  for (const Function function : functions) {
    Model model;
    model.minimize(function(model.add_variable("x")));
    const Problem problem(model);
    const Instruction& f = problem.tape[problem.tape.output(0)];
    if (f.code != Code::unary) continue;
    for (std::size_t pair = 0; pair < ends.size() * ends.size(); ++pair) {
      const double low = ends[pair / ends.size()];
      const double high = ends[pair % ends.size()];
      if (low >= high) continue;
      const relax::Curve curve(f, {low, high});
      const Interval part = intersect({low, high}, {-20, 20});
      const auto sample = [&](int k) { return std::min(part.lower() + part.width() * k / 24, part.upper()); };
      for (int choice = 0; choice < 10; ++choice) {
        const double sign = choice % 2 == 0 ? 1 : -1;
        const std::optional<relax::Line> line = curve.support(sign, sample(choice / 2 * 6));
        if (!line) continue;
        ++lines;
        for (int k = 0; k <= 24; ++k) {
          const Interval y = sign * f.unary->interval.value(sample(k), f.parameter);
          if ((y - line->slope * sample(k)).upper() < line->offset) FAIL(f.unary->name << ' ' << low << ' ' << high);
        }
      }
    }
  }
  CHECK(lines > 5000);
}

}  // namespace
}  // namespace enclose
