#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "model/elements/rules.hpp"
#include "model/number.hpp"

namespace enclose {

class Function;

/// A node's place in its graph. Children come before their parents.
using NodeId = std::uint32_t;

enum class Op : std::uint8_t {
  constant,     ///< `number`
  variable,     ///< the model's variable `index`
  column,       ///< column `index` of a fit's table
  sum,          ///< `number` + the sum of weights[k] * children[k]
  product,      ///< of all children
  quotient,     ///< children[0] / children[1]
  unary,        ///< `unary` of children[0], with the parameter `number`
  binary,       ///< `binary` of the two children
  conditional,  ///< children[1] where children[0] is 1, children[2] where it is 0; the other one may be undefined
  call,         ///< `function` of all children
};

struct Node {
  Op op = Op::constant;
  std::uint32_t index = 0;
  const UnaryRules* unary = nullptr;
  const BinaryRules* binary = nullptr;
  Number number;
  std::vector<NodeId> children;
  std::vector<Number> weights;
  bool total = true;     ///< defined for all values of the variables
  bool logical = false;  ///< takes only the values 0 and 1
  std::shared_ptr<const Function> function;
};

struct WeightedNode {
  Number weight;
  NodeId node;
};

/// A hash-consed expression DAG that only grows. The builders fold constants and tidy what they are given, and every
/// result has exactly the value and the domain of the expression that was asked for. They work under any rounding mode.
class Graph {
 public:
  Graph() = default;
  Graph(const Graph&) = default;
  Graph(Graph&&) = default;  // NOLINT(performance-noexcept-move-constructor): moving a deque may throw
  Graph& operator=(const Graph&) = default;
  Graph& operator=(Graph&&) = default;
  ~Graph();

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] bool has_inputs() const { return has_inputs_; }

  NodeId constant(const Number& value);
  NodeId variable(std::size_t index);
  NodeId column(std::size_t index);
  /// Nested sums of several terms stay nested, so that building a long sum term by term takes linear time.
  NodeId sum(const std::vector<WeightedNode>& terms, Number offset = 0);
  NodeId scaled(const Number& weight, NodeId node) { return sum({{weight, node}}); }
  NodeId product(const std::vector<NodeId>& factors);
  NodeId quotient(NodeId dividend, NodeId divisor);
  /// A negative base is defined for integer exponents only; 0^0 is 1.
  NodeId power(NodeId base, NodeId exponent);
  NodeId integer_power(NodeId base, int exponent);
  NodeId unary(const UnaryRules& rules, NodeId argument, const Number& parameter = 0);
  NodeId binary(const BinaryRules& rules, NodeId a, NodeId b);
  /// 1 where `node` is not zero, else 0.
  NodeId truth(NodeId node);
  NodeId conditional(NodeId condition, NodeId when_true, NodeId when_false);
  NodeId call(std::shared_ptr<const Function> function, const std::vector<NodeId>& arguments);

  /// The operation of `like`, which may belong to another graph, on new children.
  NodeId rebuild(const Node& like, const std::vector<NodeId>& children);

  /// `node` as weight * core, for a core that is no multiple of another node.
  [[nodiscard]] WeightedNode unscaled(NodeId node) const;
  /// The nodes that `roots` depend on, themselves included, children first.
  [[nodiscard]] std::vector<NodeId> cone(std::span<const NodeId> roots) const;

 private:
  struct Entry {
    static constexpr NodeId vacant = ~NodeId{0};
    std::uint32_t hash = 0;
    NodeId node = vacant;
  };

  NodeId intern(Node node);
  void grow_table();
  [[nodiscard]] bool is_constant(NodeId id) const { return nodes_[id].op == Op::constant; }

  std::deque<Node> nodes_;      // references stay valid while it grows
  std::vector<Entry> by_hash_;  // open addressing, at most half full: a node-based table took a third of reading
  bool has_inputs_ = false;
};

/// Copies `cone`, a result of from.cone(), into `to` (which may be `from`), and returns each node's image.
/// A variable or column becomes `leaf(node)`.
template <class Leaf>
std::unordered_map<NodeId, NodeId> substitute(const Graph& from, std::span<const NodeId> cone, Graph& to, Leaf leaf) {
  std::unordered_map<NodeId, NodeId> image;
  std::vector<NodeId> children;
  for (const NodeId id : cone) {
    const Node& node = from[id];
    children.clear();
    for (const NodeId child : node.children) children.push_back(image.at(child));
    image[id] = node.op == Op::variable || node.op == Op::column ? leaf(node) : to.rebuild(node, children);
  }
  return image;
}

}  // namespace enclose
