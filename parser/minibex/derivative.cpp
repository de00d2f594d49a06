#include "parser/minibex/derivative.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

#include "parser/chains.hpp"

namespace enclose::parser::minibex {
namespace {

/// numerator / u, continued by 0 at u = 0.
Expression over_argument(const Expression& numerator, const Expression& u) {
  return if_then_else(is_equal(u, 0), 0, numerator / u);
}

/// The slope at u of an element that Minibex can build, whose value there is f.
Expression element_slope(const Node& node, const Expression& u, const Expression& f) {
  const UnaryRules* rules = node.unary;
  if (rules == &element::integer_power || rules == &element::real_power) {
    return Expression(node.number) * pow(u, node.number - 1);
  }
  if (rules == &element::exp) return f;
  if (rules == &element::log) return 1 / u;
  if (rules == &element::sin) return cos(u);
  if (rules == &element::cos) return -sin(u);
  if (rules == &element::tan) return 1 + square(f);
  if (rules == &element::asin) return 1 / sqrt(1 - square(u));
  if (rules == &element::acos) return -1 / sqrt(1 - square(u));
  if (rules == &element::atan) return 1 / (1 + square(u));
  if (rules == &element::sinh) return cosh(u);
  if (rules == &element::cosh) return sinh(u);
  if (rules == &element::tanh) return 1 - square(f);
  if (rules == &element::asinh) return 1 / sqrt(square(u) + 1);
  if (rules == &element::acosh) return 1 / sqrt(square(u) - 1);
  if (rules == &element::atanh) return 1 / (1 - square(u));
  if (rules == &element::sinc) return over_argument(cos(u) - f, u);
  if (rules == &element::atanhc) return over_argument(1 / (1 - square(u)) - f, u);
  if (rules == &element::atanhccc) return over_argument(1 / (1 - square(u)) - 3 * f, u);
  if (rules == &element::abs) return sign(u);
  if (rules == &element::sign || rules == &element::floor || rules == &element::ceil || node.logical) return 0;
  throw std::logic_error("diff has no rule for the element " + std::string(rules->name));
}

bool is_zero(const Expression& x) {
  const std::optional<Number> value = x.constant();
  return value && value->is(0);
}

/// Forward differentiation: each node gets its derivative from those of its children.
class Differentiator {
 public:
  Differentiator(const Model& model, NodeId leaf) : model_(&model) { derivatives_[leaf] = 1; }

  Expression run(NodeId root) {
    for (const NodeId id : model_->graph->cone({&root, 1})) {
      const Node& node = (*model_->graph)[id];
      if (std::ranges::any_of(node.children, [&](NodeId child) { return !is_zero(of(child)); })) {
        derivatives_[id] = of_node(node, model_->expression(id));
      }
    }
    return of(root);
  }

 private:
  [[nodiscard]] Expression of(NodeId id) const {
    const auto found = derivatives_.find(id);
    return found == derivatives_.end() ? Expression(0) : found->second;
  }

  [[nodiscard]] Expression of_node(const Node& node, const Expression& f) const {
    const std::vector<NodeId>& children = node.children;
    switch (node.op) {
      case Op::sum:
      case Op::product:
        return of_chain(node);
      case Op::quotient:
        return (of(children[0]) - f * of(children[1])) / model_->expression(children[1]);
      case Op::unary:
        return element_slope(node, model_->expression(children[0]), f) * of(children[0]);
      case Op::conditional:
        return if_then_else(model_->expression(children[0]), of(children[1]), of(children[2]));
      default:
        return of_binary(node, f);
    }
  }

  [[nodiscard]] Expression of_chain(const Node& node) const {
    SumChain total(model_->graph);
    for (std::size_t k = 0; k < node.children.size(); ++k) {
      const Expression inner = of(node.children[k]);
      if (is_zero(inner)) continue;
      if (node.op == Op::sum) {
        total.add(inner, node.weights[k]);
      } else {
        std::vector<NodeId> factors = node.children;
        factors[k] = inner.node_in(*model_->graph);
        total.add(model_->expression(model_->graph->product(factors)));
      }
    }
    return total.result();
  }

  [[nodiscard]] Expression of_binary(const Node& node, const Expression& f) const {
    const Expression a = model_->expression(node.children[0]);
    const Expression b = model_->expression(node.children[1]);
    const Expression da = of(node.children[0]);
    const Expression db = of(node.children[1]);
    if (node.binary == &element::min) return if_then_else(is_at_most(a, b), da, db);
    if (node.binary == &element::max) return if_then_else(is_at_most(b, a), da, db);
    if (node.binary == &element::atan2) return (b * da - a * db) / (square(a) + square(b));
    // A part that does not vary must not bring in its domain, as ln(a) would.
    return (is_zero(da) ? Expression(0) : b * pow(a, b - 1) * da) + (is_zero(db) ? Expression(0) : f * log(a) * db);
  }

  const Model* model_;
  std::unordered_map<NodeId, Expression> derivatives_;
};

}  // namespace

Expression derivative(const Model& model, const Expression& function, NodeId leaf) {
  return Differentiator(model, leaf).run(function.node_in(*model.graph)) + 0 * function;
}

}  // namespace enclose::parser::minibex
