#include "bnb/structure/symmetry.hpp"

#include <algorithm>
#include <map>
#include <random>

#include "bnb/structure/canonical.hpp"
#include "bnb/structure/groups.hpp"
#include "model/evaluator.hpp"

namespace enclose::structure {
namespace {

constexpr std::size_t most_screening_work = 100'000;
/// Each proof copies the model.
constexpr std::size_t most_copied_nodes = 200'000;
constexpr int most_failures = 12;
/// For each variable. The links of a long chain all look alike, and none can be exchanged.
constexpr std::ptrdiff_t most_orbits_tried = 64;

std::size_t mix(std::size_t a, std::size_t b) {
  const std::size_t product = (a ^ (b + 0x9e3779b97f4a7c15)) * 0xbf58476d1ce4e5b9;
  return product ^ (product >> 31);
}
std::size_t hash_of(double value) { return std::hash<double>{}(std::abs(value)); }
std::size_t hash_of(const Limits& limits) {
  return mix(hash_of(limits.outer().lower()), hash_of(limits.outer().upper()));
}

/// The used variables in lists whose members occur under the same operations and have the same bounds.
std::vector<std::vector<std::size_t>> lookalikes(const Model& model) {
  const Graph& graph = *model.graph;
  std::vector<std::size_t> colours(graph.size());
  colours[model.objective] = 1;
  for (const Constraint& constraint : model.constraints) colours[constraint.body] += hash_of(constraint.limits);
  const std::vector<NodeId> cone = graph.cone(outputs_of(model));
  std::map<std::size_t, std::vector<std::size_t>> by_colour;
  for (std::size_t place = cone.size(); place-- > 0;) {
    const Node& node = graph[cone[place]];
    const std::size_t own =
        mix(mix(colours[cone[place]], std::hash<const void*>{}(node.unary) + static_cast<std::size_t>(node.op)),
            hash_of(node.number.nearest()));
    for (std::size_t k = 0; k < node.children.size(); ++k) {
      colours[node.children[k]] += mix(own, node.op == Op::sum ? hash_of(node.weights[k].nearest()) : 0);
    }
    if (node.op == Op::variable) by_colour[mix(own, hash_of(model.variables[node.index].limits))].push_back(node.index);
  }
  std::vector<std::vector<std::size_t>> lists;
  for (auto& [colour, list] : by_colour) {
    std::ranges::sort(list);
    lists.push_back(std::move(list));
  }
  // The colours depend on addresses, which the order must not.
  std::ranges::sort(lists);
  return lists;
}

/// Rules out most candidates by the outputs at one random point. It proves nothing.
class SymmetryScreen {
 public:
  explicit SymmetryScreen(const Problem& problem) : problem_(problem), evaluator_(problem.tape) {
    std::minstd_rand random(static_cast<unsigned>(problem.variable_count()));
    for (const Interval side : problem.domain) {
      const Interval near = intersect(side, side.midpoint() + Interval(-10, 10));
      point_.push_back(near.lower() + static_cast<double>(random()) / std::minstd_rand::max() * near.width());
    }
  }

  bool can_exchange(std::size_t a, std::size_t b) {
    return keeps_outputs([&] { std::swap(point_[a], point_[b]); });
  }
  bool can_negate(std::size_t variable) {
    return problem_.domain[variable] == -problem_.domain[variable] &&
           keeps_outputs([&] { point_[variable] = -point_[variable]; });
  }

 private:
  /// The constraints' values in ascending order, then the objective.
  std::vector<double> outputs() {
    evaluator_.evaluate(point_);
    work_ += problem_.tape.work();
    std::vector<double> values(problem_.tape.output_count());
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] = std::isfinite(evaluator_.value(k)) ? evaluator_.value(k) : 0;
    }
    std::sort(values.begin(), values.end() - 1);
    return values;
  }

  /// `flip` undoes itself.
  bool keeps_outputs(const std::function<void()>& flip) {
    if (work_ > most_screening_work) return false;
    if (values_.empty()) values_ = outputs();
    flip();
    const std::vector<double> flipped = outputs();
    flip();
    return std::ranges::equal(values_, flipped,
                              [](double x, double y) { return std::abs(x - y) <= 1e-10 * (1 + std::abs(x)); });
  }

  const Problem& problem_;
  Evaluator<double> evaluator_;
  std::vector<double> point_;
  std::vector<double> values_;
  std::size_t work_ = 0;
};

class SymmetryProver {
 public:
  explicit SymmetryProver(const Model& model)
      : model_(model),
        outputs_(outputs_of(model)),
        images_(canonical_copy(*model.graph, outputs_, graph_, [&](std::size_t k) { return graph_.variable(k); })),
        size_(graph_.size()) {
    for (std::size_t row = 0; row < model.constraints.size(); ++row) rows_.emplace(images_[row + 1], row);
  }

  bool can_exchange(std::size_t a, std::size_t b) {
    return have_equal_ranges(model_.variables[a], model_.variables[b]) && keeps_model([&](std::size_t k) {
             if (k == a) return graph_.variable(b);
             return graph_.variable(k == b ? a : k);
           });
  }

  bool can_negate(std::size_t variable) {
    const Limits& limits = model_.variables[variable].limits;
    return limits.inner().contains(0.0) && certainly_equal(limits, limits.solved(-1, 0)) &&
           keeps_model([&](std::size_t k) { return graph_.scaled(k == variable ? -1 : 1, graph_.variable(k)); });
  }

 private:
  /// If the objective stays and each constraint turns into one of the model, feasible points map to feasible points.
  bool keeps_model(const std::function<NodeId(std::size_t)>& leaf) {
    if (failures_ >= most_failures || copied_ > most_copied_nodes) return false;
    copied_ += size_;
    const std::vector<NodeId> mapped = canonical_copy(*model_.graph, outputs_, graph_, leaf);
    bool keeps = mapped[0] == images_[0];
    for (std::size_t row = 0; keeps && row < model_.constraints.size(); ++row) {
      const auto [first, last] = rows_.equal_range(mapped[row + 1]);
      keeps = std::any_of(first, last, [&](const auto& twin) {
        return certainly_equal(model_.constraints[row].limits, model_.constraints[twin.second].limits);
      });
    }
    failures_ += keeps ? 0 : 1;
    return keeps;
  }

  const Model& model_;
  Graph graph_;
  std::vector<NodeId> outputs_;
  std::vector<NodeId> images_;
  std::size_t size_;
  std::multimap<NodeId, std::size_t> rows_;
  std::size_t copied_ = 0;
  int failures_ = 0;
};

/// The symmetries that all `judges` accept.
template <class... Judges>
Symmetries find_symmetries(const Model& model, Judges&... judges) {
  // Exchanges with one variable generate all permutations of a list, and carry its change of sign to the others.
  std::vector<std::vector<std::size_t>> orbits;
  for (const std::vector<std::size_t>& list : lookalikes(model)) {
    const auto first = static_cast<std::ptrdiff_t>(orbits.size());
    for (const std::size_t variable : list) {
      const auto oldest = orbits.begin() + std::max(first, std::ssize(orbits) - most_orbits_tried);
      const auto orbit = std::find_if(oldest, orbits.end(), [&](const auto& members) {
        return (judges.can_exchange(members[0], variable) && ...);
      });
      orbit == orbits.end() ? orbits.push_back({variable}) : orbit->push_back(variable);
    }
  }
  Symmetries found;
  for (const std::vector<std::size_t>& orbit : orbits) {
    if ((judges.can_negate(orbit[0]) && ...))
      found.nonnegative.insert(found.nonnegative.end(), orbit.begin(), orbit.end());
    if (orbit.size() > 1) found.ascending.push_back(orbit);
  }
  return found;
}

}  // namespace

bool Symmetries::may_exist(const Model& model, const Problem& problem) {
  SymmetryScreen screen(problem);
  return !find_symmetries(model, screen).empty();
}

Symmetries Symmetries::of(const Model& model, const Problem& problem) {
  SymmetryScreen screen(problem);
  SymmetryProver prover(model);
  return find_symmetries(model, screen, prover);
}

bool Symmetries::contract(Box& box) const {
  const auto narrow = [&](std::size_t variable, double lower, double upper) {
    box[variable] = intersect(box[variable], Interval(lower, upper));
    return !box[variable].is_empty();
  };
  if (!std::ranges::all_of(nonnegative, [&](std::size_t variable) { return narrow(variable, 0, infinity); }))
    return false;
  for (const std::vector<std::size_t>& list : ascending) {
    for (std::size_t k = 1; k < list.size(); ++k) {
      if (!narrow(list[k], box[list[k - 1]].lower(), infinity)) return false;
    }
    for (std::size_t k = list.size() - 1; k-- > 0;) {
      if (!narrow(list[k], -infinity, box[list[k + 1]].upper())) return false;
    }
  }
  return true;
}

Model Symmetries::imposed_on(const Model& model) const {
  Model result = rescaled(model, 1, 0);
  Graph& graph = *result.graph;
  for (const std::size_t variable : nonnegative) {
    result.variables[variable].limits = Limits(Number(0), model.variables[variable].limits.upper());
  }
  for (const std::vector<std::size_t>& list : ascending) {
    for (std::size_t k = 1; k < list.size(); ++k) {
      const NodeId step = graph.sum({{1, graph.variable(list[k])}, {-1, graph.variable(list[k - 1])}});
      result.constraints.push_back({step, Limits::at_least(0)});
    }
  }
  return result;
}

}  // namespace enclose::structure
