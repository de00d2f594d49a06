#include "bnb/roots/combination.hpp"

#include <set>

#include "bnb/roots/expander.hpp"
#include "model/interruption.hpp"

namespace enclose::roots {
namespace {

/// Greedy elimination: a multiple of one row is added to another if that makes it cheaper.
class Shortener {
 public:
  Shortener(const Graph& graph, std::vector<FlatSum> rows)
      : graph_(graph), rows_(std::move(rows)), changed_(rows_.size()) {
    for (std::size_t row = 0; row < rows_.size(); ++row) list_terms(row);
    for (bool progress = true; progress;) {
      progress = false;
      for (std::size_t row = 0; row < rows_.size() && work_ < most_work; ++row) progress = shorten(row) || progress;
    }
  }

  [[nodiscard]] const FlatSum& row(std::size_t index) const { return rows_[index]; }
  [[nodiscard]] bool has_changed(std::size_t index) const { return changed_[index]; }

 private:
  static constexpr std::uint64_t most_work = 2'000'000;
  static constexpr std::uint64_t work_of_exact_product = 20;

  struct Step {
    int gain = 0;
    std::size_t source = 0;
    NodeId term = 0;
  };

  [[nodiscard]] int cost(NodeId term) const { return graph_[term].op == Op::variable ? 1 : 2; }
  [[nodiscard]] int cost(const FlatSum& form) const {
    int total = 0;
    for (const auto& [term, weight] : form.terms) total += cost(term);
    return total;
  }
  void list_terms(std::size_t row) {
    for (const auto& [term, weight] : rows_[row].terms) users_[term].push_back(row);
  }

  /// The best multiple of the source, judged in floating point.
  Step best_step(const FlatSum& target, std::size_t source) {
    int fill = 0;
    std::vector<std::pair<double, NodeId>> ratios;
    for (const auto& [term, weight] : rows_[source].terms) {
      const auto shared = target.terms.find(term);
      if (shared == target.terms.end()) {
        fill += cost(term);
      } else if (weight.certainly_nonzero() && std::isnormal(shared->second.nearest() / weight.nearest())) {
        ratios.emplace_back(shared->second.nearest() / weight.nearest(), term);
      }
    }
    work_ += rows_[source].terms.size();
    count_steps(1 + rows_[source].terms.size() / 4);
    std::ranges::sort(ratios);
    Step best;
    int cancelled = 0;
    for (std::size_t k = 0; k < ratios.size(); ++k) {
      if (k > 0 && ratios[k].first - ratios[k - 1].first > 1e-14 * std::abs(ratios[k].first)) cancelled = 0;
      cancelled += cost(ratios[k].second);
      if (cancelled - fill > best.gain) best = {cancelled - fill, source, ratios[k].second};
    }
    return best;
  }

  bool shorten(std::size_t row) {
    std::set<std::size_t> sources;
    for (const auto& [term, weight] : rows_[row].terms) {
      sources.insert(users_[term].begin(), users_[term].end());
      work_ += users_[term].size() / 4;
    }
    sources.erase(row);
    Step best;
    for (const std::size_t source : sources) {
      if (const Step step = best_step(rows_[row], source); step.gain > best.gain) best = step;
    }
    // A small gain does not make up for the structure that propagation loses, such as a dominant diagonal.
    if (best.gain == 0 || 3 * best.gain < cost(rows_[row])) return false;
    const FlatSum& source = rows_[best.source];
    FlatSum shorter = rows_[row];
    shorter.add(-shorter.terms.at(best.term) / source.terms.at(best.term), source);
    work_ += work_of_exact_product * source.terms.size();
    // Weights that are not rational may fail to cancel.
    if (cost(shorter) > cost(rows_[row]) - best.gain) return false;
    for (const auto& [term, weight] : shorter.terms) {
      if (!rows_[row].terms.contains(term)) users_[term].push_back(row);
    }
    rows_[row] = std::move(shorter);
    changed_[row] = true;
    return true;
  }

  const Graph& graph_;
  std::vector<FlatSum> rows_;
  std::vector<bool> changed_;
  std::unordered_map<NodeId, std::vector<std::size_t>> users_;  // may list rows that have lost the term
  std::uint64_t work_ = 0;
};

bool is_trivial(const FlatSum& form) { return form.terms.empty() && form.constant.is(0); }

}  // namespace

void shorten_equations(Model& model) {
  Graph& graph = *model.graph;
  std::vector<FlatSum> rows(model.constraints.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (model.constraints[k].limits.is_equality()) rows[k] = FlatSum::of_equation(graph, model.constraints[k]);
  }
  // A term that cancels is still in the row that was added, so its domain is kept.
  const Shortener shortener(graph, std::move(rows));
  std::vector<Constraint> constraints;
  for (std::size_t k = 0; k < model.constraints.size(); ++k) {
    if (!shortener.has_changed(k)) {
      constraints.push_back(std::move(model.constraints[k]));
    } else if (!is_trivial(shortener.row(k))) {
      constraints.push_back({shortener.row(k).build(graph), Limits::exactly(0), model.constraints[k].name});
    }
  }
  model.constraints = std::move(constraints);
}

std::vector<Constraint> implied_equations(const Model& model) {
  Graph& graph = *model.graph;
  Expander expander(graph);
  std::vector<FlatSum> rows;
  for (const Constraint& constraint : model.constraints) {
    if (constraint.limits.is_equality()) rows.push_back(expander.expand(FlatSum::of_equation(graph, constraint)));
  }
  const std::size_t count = rows.size();
  const Shortener shortener(graph, std::move(rows));
  std::vector<Constraint> implied;
  for (std::size_t k = 0; k < count; ++k) {
    if (shortener.has_changed(k) && !is_trivial(shortener.row(k))) {
      implied.push_back({shortener.row(k).build(graph), Limits::exactly(0), {}});
    }
  }
  return implied;
}

}  // namespace enclose::roots
