#include "report/convert/nop2_elements.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <unordered_set>

#include "model/presolve/linear_form.hpp"

namespace enclose::conversion {
namespace {

constexpr auto summed_functions = std::to_array<std::string_view>({"abs", "exp", "log", "sin", "cos", "atan"});

bool is_square_node(const Node& node) { return node.unary == &element::integer_power && node.number.is(2); }
bool is_power_node(const Node& node) {
  return node.unary == &element::integer_power || node.unary == &element::real_power;
}

template <class T>
void append_to(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace

/// Collects the pieces of one sum into as few elements as it can.
class ElementFinder::Groups {
 public:
  void add_linear(const WeightedNode& piece) { sum_.linear.push_back(piece); }
  void add_square(const WeightedNode& base) { squares_.push_back(base); }
  void add_whole(const Number& weight, Element element) { sum_.elements.push_back({weight, std::move(element)}); }

  /// Joins the pieces of the same name and weight.
  void add_summand(const Number& weight, const Element& piece) {
    const auto [place, is_new] = places_.emplace(std::pair(piece.name, weight.formula()), sum_.elements.size());
    if (is_new) add_whole(weight, {piece.name});
    append_to(sum_.elements[place->second].element.operands, piece.operands);
    append_to(sum_.elements[place->second].element.parameters, piece.parameters);
  }

  ElementSum finish(const Number& offset) {
    place_squares();
    for (WeightedElement& part : sum_.elements) {
      Element& element = part.element;
      if (element.name == "qf1" && element.parameters.size() == 1 && element.parameters[0].is(1)) {
        element = {"pr0", element.operands};
      }
    }
    sum_.offset = offset;
    return std::move(sum_);
  }

 private:
  void place_squares() {
    std::map<NodeId, std::size_t> positions;
    for (const WeightedNode& square : squares_) positions.emplace(square.node, positions.size());
    Element quadratic{"qu4", {}, std::vector<Number>(squares_.size())};
    const std::size_t absorbed = std::erase_if(sum_.linear, [&](const WeightedNode& term) {
      if (positions.contains(term.node)) quadratic.parameters[positions[term.node]] = term.weight;
      return positions.contains(term.node);
    });
    const bool is_plain =
        absorbed == 0 && std::ranges::all_of(squares_, [](const WeightedNode& square) { return square.weight.is(1); });
    for (const WeightedNode& square : squares_) {
      if (is_plain) add_summand(1, {"qu2", {square.node}, {0}});
      quadratic.operands.push_back(square.node);
      quadratic.parameters.push_back(square.weight);
    }
    if (!is_plain) add_whole(1, std::move(quadratic));
  }

  ElementSum sum_;
  std::vector<WeightedNode> squares_;
  std::map<std::pair<std::string_view, std::string>, std::size_t> places_;
};

void merge_linear_terms(ElementSum& sum) {
  if (sum.elements.size() != 1 || sum.elements[0].element.name != "qu4") return;
  Element& quadratic = sum.elements[0].element;
  std::vector<Number> squares(quadratic.parameters.begin() + std::ssize(quadratic.operands),
                              quadratic.parameters.end());
  quadratic.parameters.resize(quadratic.operands.size());
  for (const WeightedNode& term : std::exchange(sum.linear, {})) {
    quadratic.operands.push_back(term.node);
    quadratic.parameters.push_back(term.weight);
    squares.emplace_back(0);
  }
  append_to(quadratic.parameters, squares);
}

ElementFinder::ElementFinder(const Model& model)
    : graph_(model.graph.get()),
      ranges_(*model.graph, model.variables),
      may_be_variable_(graph_->size()),
      harmless_(graph_->size()),
      apart_(graph_->size()) {
  std::vector<std::size_t> uses(graph_->size());
  std::vector<bool> always_needed(graph_->size());
  for (const NodeId root : model.solved_roots()) {
    ++uses[root];
    always_needed[root] = true;
  }
  for (auto id = static_cast<NodeId>(graph_->size()); id-- > 0;) {
    const Node& node = at(id);
    for (std::size_t k = 0; uses[id] > 0 && k < node.children.size(); ++k) {
      ++uses[node.children[k]];
      if (always_needed[id] && (k == 0 || node.op != Op::conditional)) always_needed[node.children[k]] = true;
    }
  }
  for (NodeId id = 0; id < graph_->size(); ++id) {
    const Node& node = at(id);
    const bool is_polynomial = node.op == Op::sum || node.op == Op::product || node.children.empty() ||
                               (node.unary == &element::integer_power && node.number.certainly_positive());
    harmless_[id] =
        always_needed[id] ||
        (is_polynomial && std::ranges::all_of(node.children, [&](NodeId child) { return harmless_[child]; }));
    may_be_variable_[id] = (always_needed[id] || node.total) && node.op != Op::constant;
    // The variable for a condition would only hide its test.
    apart_[id] = uses[id] > 1 && may_be_variable_[id] && !node.logical && !is_small(id);
  }
}

/// One operation on one or two variables, which is repeated rather than shared.
bool ElementFinder::is_small(NodeId node) const {
  const std::vector<NodeId>& children = at(node).children;
  return children.size() <= 2 && std::ranges::all_of(children, [&](NodeId child) { return is_variable(child); });
}

/// Whether a variable for the node takes about one record. Anything deeper reads better as a `func`.
bool ElementFinder::is_simple(NodeId node) const {
  if (!may_be_variable_[node]) return false;
  if (is_variable(node)) return true;
  const auto is_flat = [&](NodeId child) {
    const bool is_quadratic = at(child).op == Op::product || is_square_node(at(child));
    return is_variable(child) || (at(node).op == Op::sum && is_quadratic && is_small(child));
  };
  return (at(node).op == Op::sum || at(node).op == Op::product || is_square_node(at(node))) &&
         std::ranges::all_of(at(node).children, is_flat);
}

ElementFinder::Shifted ElementFinder::shifted(NodeId node) const {
  const Node& sum = at(node);
  const bool is_shift = sum.op == Op::sum && sum.children.size() == 1 && sum.weights[0].is(1) && !apart_[node];
  return is_shift ? Shifted{sum.children[0], sum.number} : Shifted{node, 0};
}

ElementSum ElementFinder::parts(NodeId node) {
  const LinearForm form = LinearForm::of(*graph_, node);
  if (std::optional<Element> element = polynomial(node)) return {{}, {{1, std::move(*element)}}};
  Groups groups;
  for (const WeightedNode& piece : form.terms) {
    const bool is_linear =
        piece.node == node ? at(node).op == Op::variable : is_variable(piece.node) || at(piece.node).op == Op::sum;
    is_linear ? groups.add_linear(piece) : add_piece(piece, groups);
  }
  return groups.finish(form.offset);
}

void ElementFinder::add_piece(const WeightedNode& piece, Groups& groups) {
  const Node& node = at(piece.node);
  if (is_square_node(node)) {
    const Node& base = at(node.children[0]);
    const bool is_distance = base.op == Op::sum && base.children.size() == 1 && !apart_[node.children[0]] &&
                             (base.weights[0].is(1) || base.weights[0].is(-1)) && !base.number.is(0);
    if (!is_distance) return groups.add_square({piece.weight, node.children[0]});
    return groups.add_summand(piece.weight, {"qu2", base.children, {-base.number * base.weights[0]}});
  }
  if (std::optional<Element> element = summand(piece.node)) return groups.add_summand(piece.weight, *element);
  Element element = whole(piece.node).value_or(Element{});
  if (element.name == "pr0" && element.operands.size() == 2) {
    return groups.add_summand(1, {"qf1", element.operands, {piece.weight}});
  }
  groups.add_whole(piece.weight, element.name.empty() ? function(piece.node) : std::move(element));
}

/// A sum of powers of one variable, beyond what `qu4` says.
std::optional<Element> ElementFinder::polynomial(NodeId node) const {
  constexpr int highest_degree = 12;
  const Node& sum = at(node);
  if (sum.op != Op::sum || sum.children.size() < 2) return std::nullopt;
  Element result{"poly", {}, {sum.number}};
  for (std::size_t k = 0; k < sum.children.size(); ++k) {
    const Node& piece = at(sum.children[k]);
    const bool is_power = piece.unary == &element::integer_power && !apart_[sum.children[k]];
    const NodeId base = is_power ? piece.children[0] : sum.children[k];
    const int degree = is_power ? static_cast<int>(piece.number.nearest()) : 1;
    if (degree < 1 || degree > highest_degree || !is_variable(base) || (k > 0 && base != result.operands[0])) {
      return std::nullopt;
    }
    result.operands = {base};
    result.parameters.resize(std::max<std::size_t>(result.parameters.size(), degree + 1));
    result.parameters[degree] = sum.weights[k];
  }
  return result.parameters.size() > 3 ? std::optional(result) : std::nullopt;
}

/// The v of what `xlog` is: v ln v for a positive v, and 0 for any other.
std::optional<NodeId> ElementFinder::x_log_x_argument(NodeId node) {
  const auto argument_of = [&](const Node& term) -> std::optional<NodeId> {
    if (term.unary == &element::x_log_x) return term.children[0];
    if (term.op != Op::product || term.children.size() != 2) return std::nullopt;
    const Node& factor = at(term.children[1]);
    if (factor.unary != &element::log || factor.children[0] != term.children[0]) return std::nullopt;
    return term.children[0];
  };
  const Node& top = at(node);
  if (top.unary == &element::xlog) return top.children[0];
  if (top.op == Op::conditional) {
    const Node& test = at(top.children[0]);
    const Node& otherwise = at(top.children[2]);
    const std::optional<NodeId> v = argument_of(at(top.children[1]));
    const bool matches = test.unary == &element::is_positive && v == test.children[0] && otherwise.op == Op::constant &&
                         otherwise.number.is(0);
    return matches ? v : std::nullopt;
  }
  const RoundUpward upward;
  const std::optional<NodeId> v = argument_of(top);
  return v && ranges_.certainly_positive(*v) ? v : std::nullopt;
}

/// The node as one piece of an element that adds its pieces.
std::optional<Element> ElementFinder::summand(NodeId node) {
  if (const std::optional<NodeId> v = x_log_x_argument(node); v && is_simple(*v)) return Element{"xlog", {*v}};
  const Node& piece = at(node);
  if (piece.op != Op::unary || !is_simple(piece.children[0])) return std::nullopt;
  if (piece.unary == &element::real_power && piece.number.is(0.5)) return Element{"sqrt", piece.children};
  if (is_power_node(piece)) return Element{"pow", piece.children, {piece.number}};
  if (std::ranges::count(summed_functions, piece.unary->name) > 0) return Element{piece.unary->name, piece.children};
  return std::nullopt;
}

/// The node as a whole element.
std::optional<Element> ElementFinder::whole(NodeId node) const {
  const Node& top = at(node);
  Element result;
  if (top.op == Op::product) {
    result = product(top);
  } else if (top.op == Op::quotient) {
    result = {"div", top.children};
  } else if (top.binary == &element::min || top.binary == &element::max) {
    result = extremum(top);
  } else if (top.op == Op::conditional && at(top.children[0]).unary == &element::is_positive) {
    result = {"if1", {at(top.children[0]).children[0], top.children[1], top.children[2]}};
  } else {
    return std::nullopt;
  }
  const bool fits = std::ranges::all_of(result.operands, [&](NodeId operand) { return is_simple(operand); });
  return fits ? std::optional(result) : std::nullopt;
}

Element ElementFinder::product(const Node& node) const {
  Element shifts{"pr2"};
  Element powers{"pr1"};
  for (const NodeId factor : node.children) {
    const Shifted term = shifted(factor);
    shifts.operands.push_back(term.node);
    shifts.parameters.push_back(term.shift);
    const bool is_power = is_power_node(at(factor)) && !apart_[factor];
    powers.operands.push_back(is_power ? at(factor).children[0] : factor);
    powers.parameters.push_back(is_power ? at(factor).number : 1);
  }
  if (powers.operands != node.children) return powers;
  return shifts.operands != node.children ? shifts : Element{"pr0", node.children};
}

Element ElementFinder::extremum(const Node& node) const {
  const bool is_least = node.binary == &element::min;
  Element plain{is_least ? "min0" : "max0"};
  Element sizes{is_least ? "min1" : "max1"};
  std::unordered_set<NodeId> seen;
  for (std::vector<NodeId> waiting(node.children.rbegin(), node.children.rend()); !waiting.empty();) {
    const NodeId id = waiting.back();
    waiting.pop_back();
    if (!seen.insert(id).second) continue;
    if (at(id).binary == node.binary && !apart_[id]) {
      waiting.insert(waiting.end(), at(id).children.rbegin(), at(id).children.rend());
    } else {
      plain.operands.push_back(id);
      if (at(id).unary == &element::abs && !apart_[id]) sizes.operands.push_back(at(id).children[0]);
    }
  }
  return sizes.operands.size() == plain.operands.size() ? sizes : plain;
}

/// A `func` of the variables below the node, in the order in which its formula names them.
Element ElementFinder::function(NodeId node) const {
  Element result{.formula = node};
  std::unordered_set<NodeId> seen;
  for (std::vector<NodeId> waiting{node}; !waiting.empty();) {
    const NodeId id = waiting.back();
    waiting.pop_back();
    if (!seen.insert(id).second) continue;
    if (id != node && is_variable(id)) {
      result.operands.push_back(id);
    } else {
      waiting.insert(waiting.end(), at(id).children.rbegin(), at(id).children.rend());
    }
  }
  return result;
}

}  // namespace enclose::conversion
