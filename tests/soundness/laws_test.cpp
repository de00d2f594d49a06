// The laws that every contractor and relaxation obeys. Adding one takes an entry in `steps`.

#include <catch2/catch.hpp>
#include <numeric>
#include <random>

#include "bnb/contract/first_order.hpp"
#include "bnb/contract/growth_bound.hpp"
#include "bnb/contract/newton.hpp"
#include "bnb/contract/second_order.hpp"
#include "bnb/contract/shaver.hpp"
#include "bnb/fit/least_squares.hpp"
#include "bnb/roots/block_sweep.hpp"
#include "bnb/search/bounder.hpp"
#include "bnb/search/specialist.hpp"
#include "bnb/structure/multisection.hpp"
#include "bnb/structure/stationarity.hpp"
#include "interval/boxes.hpp"
#include "model/presolve/simplify.hpp"
#include "tests/soundness/generator/program.hpp"

namespace enclose::soundness {
namespace {

/// What a step may work with. One serves all boxes of a model, so that a step's state is carried from box to box.
struct Workshop {
  explicit Workshop(Model stated)
      : model(std::move(stated)), problem(model), pattern(HessianPattern::of(problem.tape).value()) {}

  Model model;
  Problem problem;
  HessianPattern pattern;
  Options options;
  SearchSettings settings;
  Budget budget{options};
  Incumbent incumbent{{0, 0}, false};
  PointFinder finder{problem, LocalMethod::automatic, incumbent, budget, 0};
  /// Loaded with the box and the cutoff before each use of a step.
  Propagator propagator{problem};
};

/// Narrows the box or the propagator, and returns a lower bound of the objective: infinite if nothing is left.
using Contraction = std::function<double(Box& box, double cutoff)>;

double bound_if(bool survives) { return survives ? -infinity : infinity; }

template <class T>
std::vector<T> first_indices(std::size_t count) {
  std::vector<T> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

/// Owns the step's object, which may not be copyable.
template <class Object, class Use>
Contraction using_own(Object* made, Use use) {
  return [object = std::shared_ptr<Object>(made), use](Box& box, double cutoff) { return use(*object, box, cutoff); };
}

template <bool by_simplex>
Contraction newton(Workshop& shop) {
  auto* made = new NewtonContractor(shop.problem, first_indices<std::uint32_t>(shop.problem.constraint_count()), {});
  return using_own(made, [&](NewtonContractor& step, Box& box, double) {
    const std::span<const Interval> ranges = shop.propagator.ranges();
    return bound_if(by_simplex ? step.contract_by_simplex(ranges, box) : step.contract_by_factors(ranges, box));
  });
}

template <bool tightens>
Contraction relaxation(Workshop& shop) {
  return using_own(new Relaxation(shop.problem), [&](Relaxation& step, Box& box, double) {
    const Relaxation::Outcome outcome = step.solve(shop.propagator, step.basis().get());
    if (outcome.infeasible) return infinity;
    if (!tightens || !outcome.has_point) return outcome.lower_bound;
    const double probed = std::min(step.probe(0, {box[0].lower(), box[0].midpoint()}, 5),
                                   step.probe(0, {box[0].midpoint(), box[0].upper()}, 5));
    return step.tighten(shop.propagator, 100'000) ? probed : infinity;
  });
}

Contraction multisection(Workshop& shop) {
  static const structure::Symmetries none;
  auto* made = new structure::Multisection({shop.problem, shop.settings, shop.budget, shop.incumbent}, none, 0);
  return using_own(made, [](structure::Multisection& step, Box& box, double) {
    std::vector<structure::LaneBox> parts;
    std::ignore = step.split(step.start(box), parts);
    double lower = infinity;
    for (const structure::LaneBox& part : parts) {
      for (std::size_t k = 0; k < box.size(); ++k) box[k] = lower == infinity ? part.box[k] : hull(box[k], part.box[k]);
      lower = std::min({lower, part.priority, largest_double});
    }
    return lower;
  });
}

template <class Step>
double bound_open_box(Step& step, Box& box, double /*cutoff*/) {
  OpenBox open{.box = box};
  if (!step.bound(open)) return infinity;
  box = open.box;
  return open.lower();
}

Contraction residual_bounds(Workshop& shop) {
  const std::shared_ptr<LeastSquares> squares = LeastSquares::of(shop.model);
  if (!squares) return {};
  squares->assist(shop.settings, shop.budget);
  return using_own(shop.settings.make_specialist(shop.incumbent, shop.finder).release(),
                   [squares](Specialist& step, Box& box, double cutoff) { return bound_open_box(step, box, cutoff); });
}

Contraction block_sweep(Workshop& shop) {
  const auto system = std::make_shared<roots::System>(shop.model);
  if (!roots::BlockSweep::suits(*system)) return {};
  return using_own(new roots::BlockSweep(*system, shop.budget), [system](roots::BlockSweep& step, Box& box, double) {
    return bound_if(step.narrow(box) != roots::BlockSweep::Outcome::empty);
  });
}

bool has_rows(const Case& stated) { return !stated.rows.empty(); }
bool is_optimization(const Case& stated) { return stated.goal != "roots"; }
bool has_known_minimizer(const Case& stated) { return is_optimization(stated) && stated.terms.empty(); }
bool is_unconstrained(const Case& stated) { return has_known_minimizer(stated) && !has_rows(stated); }
bool is_fit(const Case& stated) { return stated.goal == "fit" && !has_rows(stated); }
bool has_free_variable(const Case& stated) {
  return std::ranges::any_of(stated.unknowns, [](const Case::Unknown& unknown) { return unknown.below.nearest < 0; });
}
bool is_long(const Case& stated) { return stated.rows.size() > 16; }

struct Step {
  const char* name;
  /// A step that keeps only minimizers is given only models whose planted point is one.
  bool (*takes)(const Case&);
  /// May return nothing where the step does not apply.
  Contraction (*make)(Workshop&);
  int models = 400;
  /// Whether it propagates by itself, and so gets the box as it was drawn.
  bool propagates = false;
};

const std::vector<Step> steps{
    {"propagation", has_rows,
     [](Workshop& shop) -> Contraction {
       return [&](Box& box, double cutoff) { return bound_if(shop.propagator.contract(box, cutoff)); };
     },
     400, true},
    {"growth of free variables", has_free_variable,
     [](Workshop& shop) {
       return using_own(new GrowthBound(shop.problem),
                        [&](GrowthBound& step, Box&, double) { return bound_if(step.contract(shop.propagator)); });
     },
     1200},
    {"shaving", has_rows,
     [](Workshop& shop) {
       return using_own(new Shaver(shop.problem), [&](Shaver& step, Box& box, double) {
         return bound_if(step.shave(shop.propagator, first_indices<Slot>(box.size())));
       });
     }},
    {"Newton by factors", has_rows, newton<false>},
    {"Newton by simplex", has_rows, newton<true>},
    {"block sweep", is_long, block_sweep, 30, true},
    {"linear relaxation", is_optimization, relaxation<false>},
    {"probing and tightening by LP", is_optimization, relaxation<true>},
    {"second-order bound", is_optimization,
     [](Workshop& shop) {
       return using_own(new SecondOrderBound(shop.problem, shop.pattern), [&](SecondOrderBound& step, Box&, double) {
         std::vector<double> multipliers(shop.problem.constraint_count(), 0.7);
         return step.bound(shop.propagator, midpoint_of(shop.propagator.box()), multipliers);
       });
     }},
    {"first-order tests", has_known_minimizer,
     [](Workshop& shop) {
       return using_own(new FirstOrderTests(shop.problem),
                        [](FirstOrderTests& step, Box& box, double cutoff) { return step.contract(box, cutoff); });
     }},
    {"stationarity", is_unconstrained,
     [](Workshop& shop) {
       return using_own(new structure::StationarityTests(shop.problem, shop.pattern),
                        [](structure::StationarityTests& step, Box& box, double) {
                          return bound_if(!std::ranges::all_of(box, &Interval::is_bounded) || step.contract(box));
                        });
     }},
    {"multisection", is_unconstrained, multisection},
    {"residual bounds", is_fit, residual_bounds, 100},
    {"all steps of the optimizer", has_known_minimizer,
     [](Workshop& shop) {
       return using_own(new Bounder(shop.problem, &shop.pattern, shop.incumbent, shop.finder, shop.budget, nullptr),
                        bound_open_box<Bounder>);
     },
     200},
};

/// Data without noise make the planted point of a fit a minimizer.
Case with_exact_data(Case stated) {
  if (stated.goal != "fit") return stated;
  stated.terms.resize(1);
  stated.terms[0] = resolved(stated, stated.terms[0]);
  std::vector<Formula> values;
  values.reserve(stated.unknowns.size() + 1);
  for (const Case::Unknown& unknown : stated.unknowns) values.push_back(unknown.planted[0]);
  values.emplace_back();
  for (auto& [abscissa, observed] : stated.data) {
    values.back() = abscissa;
    observed = with_values(stated.terms[0], values);
  }
  return stated;
}

bool has_constant_data(const Case& stated) {
  return std::ranges::all_of(stated.data, [](const std::array<Formula, 2>& row) {
    return value_of(row[1], std::span<const Expression>()).constant().has_value();
  });
}

Interval enclosure_of(const Ball& value) {
  auto lower = static_cast<double>(value.middle() - 8 * value.radius());
  auto upper = static_cast<double>(value.middle() + 8 * value.radius());
  if (!certainly_at_most(lower, value)) lower = std::nextafter(lower, -infinity);
  if (!certainly_at_most(value, upper)) upper = std::nextafter(upper, infinity);
  return {lower, upper};
}

/// Returns on how many boxes the step narrowed a side or gave a bound.
int check_boxes(const Step& step, const Program& program, Workshop& shop, std::mt19937& random) {
  const Contraction contract = step.make(shop);
  if (!contract) return 0;
  const Ball objective = value_of(program.objective, program.planted[0]);
  int effects = 0;
  for (const double size : {1e40, 1e9, 4.0, 0.3, 1e-3, 1e-7}) {
    Box box = shop.problem.domain;
    for (std::size_t k = 0; k < box.size(); ++k) {
      const Interval reach{-static_cast<double>(random() % 4), static_cast<double>(random() % 4)};
      box[k] = intersect(
          box[k], enclosure_of(program.planted[0][k]) + (shop.problem.integer[k] ? std::floor(size) : size) * reach);
    }
    const double cutoff =
        program.has_objective() ? add_up(enclosure_of(objective).upper(), random() % 2 == 0 ? 0 : size) : infinity;
    REQUIRE(shop.propagator.load(box, cutoff));
    if (!step.propagates) std::ranges::copy(shop.propagator.box(), box.begin());
    const Box before = box;
    const double lower = contract(box, cutoff);
    REQUIRE(lower < infinity);
    REQUIRE(!(program.has_objective() && certainly_less(objective, lower)));
    for (std::size_t k = 0; k < box.size(); ++k) {
      REQUIRE(before[k].contains(box[k]));
      box[k] = intersect(box[k], shop.propagator.box()[k]);
    }
    REQUIRE(may_hold(box, program.planted[0]));
    effects += lower > -infinity || box != before ? 1 : 0;
  }
  return effects;
}

TEST_CASE("every contractor and relaxation only narrows, keeps the planted point and stays below its value") {
  const RoundUpward upward;
  std::vector<int> models(steps.size()), effects(steps.size());
  for (std::uint64_t seed = 0; seed < 6000; ++seed) {
    const Case stated = with_exact_data(generate(seed));
    const auto is_due = [&](std::size_t k) { return models[k] < steps[k].models && steps[k].takes(stated); };
    if (std::ranges::none_of(first_indices<std::size_t>(steps.size()), is_due)) continue;
    const Program program(stated);
    if (!program.certainly_defined(program.planted[0]) || !has_constant_data(stated)) continue;
    const Model model = seed % 2 == 0 && !is_fit(stated) ? program.model() : simplify(program.model());
    std::mt19937 random(seed);
    for (std::size_t k = 0; k < steps.size(); ++k) {
      if (!is_due(k)) continue;
      CAPTURE(steps[k].name, seed);
      Workshop shop(model);
      effects[k] += check_boxes(steps[k], program, shop, random);
      ++models[k];
    }
  }
  // Doing nothing would be sound too.
  for (std::size_t k = 0; k < steps.size(); ++k) {
    CAPTURE(steps[k].name, models[k]);
    CHECK(effects[k] >= 10);
  }
}

}  // namespace
}  // namespace enclose::soundness
