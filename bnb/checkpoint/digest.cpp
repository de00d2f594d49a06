#include "bnb/checkpoint/digest.hpp"

#include <algorithm>
#include <bit>

#include "bnb/checkpoint/bytes.hpp"
#include "model/subproblem.hpp"

namespace enclose {
namespace {

class NumberDigests {
 public:
  [[nodiscard]] std::uint64_t of(const Number& number) {
    const auto bits = [](double value) { return value == 0 ? 0 : std::bit_cast<std::uint64_t>(value); };
    if (number.range().is_point()) return Digest().add(bits(number.nearest())).value();
    std::string formula = number.formula();
    if (formula.find('#') == std::string::npos) return Digest().add(formula).value();
    // A number without a formula is named by a count, which differs from run to run. A proof can use only its
    // enclosure, and which other numbers it is known to equal.
    Digest digest = Digest().add(bits(number.range().lower())).add(bits(number.range().upper()));
    auto& ranks = ranks_by_enclosure_[digest.value()];
    const std::size_t rank = ranks.try_emplace(std::move(formula), ranks.size()).first->second;
    return rank == 0 ? digest.value() : digest.add(rank).value();
  }

  [[nodiscard]] std::uint64_t of(const Limits& limits) {
    Digest digest;
    digest.add(limits.lower() ? of(*limits.lower()) : 0);
    digest.add(limits.upper() ? of(*limits.upper()) : 0);
    return digest.add(limits.is_strict() ? 1 : 0).value();
  }

 private:
  std::unordered_map<std::uint64_t, std::unordered_map<std::string, std::size_t>> ranks_by_enclosure_;
};

std::uint64_t digest_of_set(std::vector<std::uint64_t> items) {
  std::ranges::sort(items);
  Digest digest;
  for (const std::uint64_t item : items) digest.add(item);
  return digest.value();
}

std::uint64_t digest_of_function(const Function& function) {
  const auto* subproblem = dynamic_cast<const Subproblem*>(&function);
  if (subproblem == nullptr) return Digest().add(function.identity()).value();
  // Its own identity depends on the numbers of its nodes.
  return Digest().add(digest_of(subproblem->inner())).add(subproblem->parameter_count()).value();
}

class ModelDigest {
 public:
  explicit ModelDigest(const Model& model) : model_(model), graph_(*model.graph), nodes_(graph_.size()) {
    for (const NodeId id : graph_.cone(model.solved_roots())) {
      const Function* function = graph_[id].function.get();
      if (function != nullptr && !functions_.contains(function)) functions_[function] = digest_of_function(*function);
      nodes_[id] = of_node(graph_[id]);
    }
  }

  [[nodiscard]] std::uint64_t of_whole() {
    Digest digest = of_feasible_set();
    if (model_.has_objective()) digest.add(model_.goal == Goal::minimize ? "min" : "max").add(nodes_[model_.objective]);
    return digest.value();
  }

  [[nodiscard]] std::uint64_t of_piece() {
    const Node& objective = graph_[model_.objective];
    const bool has_constant = objective.op == Op::sum || objective.op == Op::constant;
    const std::uint64_t terms =
        has_constant ? of_terms(objective) : of_terms({.children = {model_.objective}, .weights = {1}});
    return of_feasible_set().add("piece").add(terms).value();
  }

 private:
  [[nodiscard]] Digest of_feasible_set() {
    Digest digest;
    digest.add(model_.variables.size());
    for (const Variable& variable : model_.variables)
      digest.add(numbers_.of(variable.limits)).add(variable.integer ? 1 : 0);
    std::vector<std::uint64_t> rows;
    for (const Constraint& constraint : model_.constraints)
      rows.push_back(Digest().add(nodes_[constraint.body]).add(numbers_.of(constraint.limits)).value());
    return digest.add(digest_of_set(std::move(rows)));
  }

  [[nodiscard]] std::uint64_t of_terms(const Node& node) {
    std::vector<std::uint64_t> terms;
    for (std::size_t k = 0; k < node.children.size(); ++k) {
      const std::uint64_t weight = node.weights.empty() ? 0 : numbers_.of(node.weights[k]);
      terms.push_back(Digest().add(weight).add(nodes_[node.children[k]]).value());
    }
    return digest_of_set(std::move(terms));
  }

  [[nodiscard]] std::uint64_t of_node(const Node& node) {
    Digest digest;
    switch (node.op) {
      case Op::constant:
        return digest.add("constant").add(numbers_.of(node.number)).value();
      case Op::variable:
        return digest.add("variable").add(node.index).value();
      case Op::column:
        return digest.add("column").add(node.index).value();
      case Op::sum:
        return digest.add("sum").add(numbers_.of(node.number)).add(of_terms(node)).value();
      case Op::product:
        return digest.add("product").add(of_terms(node)).value();
      case Op::quotient:
        digest.add("quotient");
        break;
      case Op::unary:
        digest.add(node.unary->name).add(numbers_.of(node.number));
        break;
      case Op::binary:
        digest.add(node.binary->name);
        break;
      case Op::conditional:
        digest.add("conditional");
        break;
      case Op::call:
        digest.add("call").add(functions_.at(node.function.get()));
        break;
    }
    for (const NodeId child : node.children) digest.add(nodes_[child]);
    return digest.value();
  }

  const Model& model_;
  const Graph& graph_;
  NumberDigests numbers_;
  std::vector<std::uint64_t> nodes_;
  std::unordered_map<const Function*, std::uint64_t> functions_;
};

}  // namespace

Digest& Digest::add(std::uint64_t word) {
  // The finalizer of SplitMix64, which is one to one.
  std::uint64_t mixed = (state_ ^ word) + 0x9e3779b97f4a7c15;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  state_ = mixed ^ (mixed >> 31);
  return *this;
}

Digest& Digest::add(std::string_view bytes) {
  add(bytes.size());
  ByteReader in(bytes);
  for (std::size_t words = bytes.size() / sizeof(std::uint64_t); words > 0; --words) add(in.get<std::uint64_t>());
  while (!in.is_at_end()) add(in.get<std::uint8_t>());
  return *this;
}

std::uint64_t digest_of(const Model& model) { return ModelDigest(model).of_whole(); }

std::uint64_t digest_of_piece(const Model& model) { return ModelDigest(model).of_piece(); }

Number constant_of_objective(const Model& model) {
  const Node& objective = (*model.graph)[model.objective];
  return objective.op == Op::sum || objective.op == Op::constant ? objective.number : 0;
}

}  // namespace enclose
