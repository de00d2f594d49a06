#include "bnb/roots/expander.hpp"

namespace enclose::roots {
namespace {

constexpr int deepest = 8;
constexpr int highest_power = 2;
constexpr std::size_t most_terms = 40;
constexpr std::size_t most_products = 20'000;

}  // namespace

FlatSum Expander::expand(const FlatSum& form) { return expand_sum(form, 0); }

FlatSum Expander::expand_sum(const FlatSum& form, int depth) {
  FlatSum expanded;
  expanded.constant = form.constant;
  for (const auto& [term, weight] : form.terms) expanded.add(weight, expand_term(term, depth));
  return expanded;
}

const FlatSum& Expander::expand_term(NodeId term, int depth) {
  if (const auto known = known_.find(term); known != known_.end()) return known->second;
  std::optional<FlatSum> expanded = depth < deepest ? multiply_out((*graph_)[term], depth) : std::nullopt;
  return known_[term] = expanded ? std::move(*expanded) : FlatSum{.terms = {{term, 1}}};
}

std::optional<FlatSum> Expander::multiply_out(const Node& node, int depth) {
  std::vector<FlatSum> factors;
  const auto expanded = [&](NodeId child) { return expand_sum(FlatSum::of(*graph_, child), depth + 1); };
  if (node.op == Op::product) {
    for (const NodeId child : node.children) factors.push_back(expanded(child));
  } else if (node.unary == &element::quadratic) {
    factors.assign(2, expanded(node.children[0]));
    factors[1].constant = factors[1].constant + node.number;
  } else if (const double power = node.number.nearest();
             node.unary == &element::integer_power && power > 0 && power <= highest_power) {
    factors.assign(static_cast<std::size_t>(power), expanded(node.children[0]));
  } else {
    return std::nullopt;
  }
  FlatSum product = factors[0];
  for (std::size_t k = 1; k < factors.size(); ++k) {
    const std::size_t count = product.terms.size() * factors[k].terms.size();
    if (count > most_terms || (products_ += count) > most_products) return std::nullopt;
    product = multiply(product, factors[k]);
  }
  return product;
}

FlatSum Expander::multiply(const FlatSum& a, const FlatSum& b) {
  FlatSum product;
  product.add(a.constant, b);
  for (const auto& [first, weight] : a.terms) {
    product.add(weight * b.constant, first);
    for (const auto& [second, other_weight] : b.terms) {
      std::vector<NodeId> factors;
      for (const NodeId factor : {first, second}) {
        const Node& node = (*graph_)[factor];
        if (node.op == Op::product) {
          factors.insert(factors.end(), node.children.begin(), node.children.end());
        } else {
          factors.push_back(factor);
        }
      }
      product.add(weight * other_weight, graph_->product(factors));
    }
  }
  return product;
}

}  // namespace enclose::roots
