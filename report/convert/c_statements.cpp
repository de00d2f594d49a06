#include "report/convert/c_statements.hpp"

#include <fmt/core.h>

#include "model/function.hpp"
#include "report/convert/c_elements.hpp"
#include "report/convert/infix.hpp"

namespace enclose::conversion {

std::string c_double(double x) {
  if (std::isnan(x)) return "NAN";
  if (std::isinf(x)) return x > 0 ? "HUGE_VAL" : "-HUGE_VAL";
  const std::string text = fmt::format("{}", x + 0.0);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

CStatements::CStatements(const Model& model, const std::vector<NodeId>& roots, Warnings& warnings)
    : graph_(model.graph.get()), warnings_(&warnings), slots_(graph_->size()), slot_count_(model.variables.size()) {
  for (const NodeId id : graph_->cone(roots)) {
    const Node& node = (*graph_)[id];
    if (node.op != Op::constant) slots_[id] = node.op == Op::variable ? node.index : slot_count_++;
  }
}

std::string CStatements::number(const Number& value) {
  if (!value.range().is_point()) warnings_->add_rounded(value);
  return value.nearest() < 0 ? '(' + c_double(value.nearest()) + ')' : c_double(value.nearest());
}

std::string CStatements::value(NodeId node) {
  const Op op = (*graph_)[node].op;
  if (op == Op::constant) return number((*graph_)[node].number);
  return fmt::format("{}[{}]", op == Op::variable ? 'x' : 'v', slots_[node]);
}

std::string CStatements::add_to(NodeId node, const std::string& amount) const {
  return (*graph_)[node].op == Op::constant ? "" : fmt::format("a[{}] += {}; ", slots_[node], amount);
}

std::string CStatements::seed(NodeId node) const {
  return (*graph_)[node].op == Op::constant ? "" : fmt::format("  a[{}] += 1;\n", slots_[node]);
}

std::string CStatements::formula(std::string_view pattern, NodeId id) {
  const Node& node = (*graph_)[id];
  return fmt::format(fmt::runtime(pattern), value(node.children[0]),
                     node.op == Op::unary ? number(node.number) : value(node.children[1]), value(id));
}

std::string CStatements::sum(const Node& node) {
  std::string text = node.number.is(0) ? "" : number(node.number);
  for (std::size_t k = 0; k < node.children.size(); ++k) {
    const bool is_negative = node.weights[k].certainly_negative();
    const Number size = is_negative ? -node.weights[k] : node.weights[k];
    text += is_negative ? (text.empty() ? "-" : " - ") : (text.empty() ? "" : " + ");
    text += (size.is(1) ? "" : number(size) + " * ") + value(node.children[k]);
  }
  return text;
}

const std::string& CStatements::external_name(const Node& node) {
  const auto [known, is_new] = external_names_.emplace(node.function.get(), "");
  if (is_new) {
    known->second = externals_.emplace_back(pool_.distinct("external_" + identifier(node.function->name())));
    warnings_->add("the function " + known->second + " is only declared, so you must supply it");
  }
  return known->second;
}

std::string CStatements::arguments(const Node& node) {
  std::vector<std::string> values;
  values.reserve(node.children.size());
  for (const NodeId child : node.children) values.push_back(value(child));
  return fmt::format("{}, (const double[]){{{}}}", values.size(), values.empty() ? "0" : joined(values, ", "));
}

std::string CStatements::externals() const {
  if (externals_.empty()) return {};
  std::string text =
      "/* Supply these. Each returns its value, or NAN where it or an argument is undefined, and fills `gradient`\n"
      "   unless that is null. */\n";
  for (const std::string& name : externals_) {
    text += fmt::format("extern double {}(int count, const double *arguments, double *gradient);\n", name);
  }
  return text + '\n';
}

std::string CStatements::forward(NodeId id) {
  const Node& node = (*graph_)[id];
  std::vector<std::string> operands;
  operands.reserve(node.children.size());
  for (const NodeId child : node.children) operands.push_back(value(child));
  std::string text;
  switch (node.op) {
    case Op::constant:
    case Op::variable:
    case Op::column:
      return {};
    case Op::sum:
      text = sum(node);
      break;
    case Op::product:
      text = joined(operands, " * ");
      break;
    case Op::quotient:
      text = fmt::format("ratio({}, {})", operands[0], operands[1]);
      break;
    case Op::unary:
    case Op::binary:
      text = formula(c_element(node).value, id);
      break;
    case Op::conditional:
      text = fmt::format("by_sign({}, NAN, {}, {})", operands[0], operands[2], operands[1]);
      break;
    case Op::call:
      text = fmt::format("{}({}, 0)", external_name(node), arguments(node));
      break;
  }
  return statement_lines("  ", fmt::format("{} = {};", value(id), text));
}

/// Takes linear time, and divides by no factor.
std::string CStatements::product_backward(const Node& node) {
  const std::vector<NodeId>& factors = node.children;
  if (factors.size() == 2) {
    return add_to(factors[0], "s * " + value(factors[1])) + add_to(factors[1], "s * " + value(factors[0]));
  }
  std::string text = fmt::format("double after[{}]; after[{}] = 1; ", factors.size(), factors.size() - 1);
  for (std::size_t k = factors.size() - 1; k > 0; --k) {
    text += fmt::format("after[{}] = after[{}] * {}; ", k - 1, k, value(factors[k]));
  }
  for (std::size_t k = 0; k < factors.size(); ++k) {
    if (k > 0) text += fmt::format("s *= {}; ", value(factors[k - 1]));
    text += add_to(factors[k], fmt::format("s * after[{}]", k));
  }
  return text;
}

std::string CStatements::backward(NodeId id) {
  const Node& node = (*graph_)[id];
  const std::vector<NodeId>& children = node.children;
  if (children.empty()) return {};
  std::string text;
  if (node.op == Op::sum) {
    for (std::size_t k = 0; k < children.size(); ++k) {
      text += add_to(children[k], node.weights[k].is(1) ? "s" : number(node.weights[k]) + " * s");
    }
  } else if (node.op == Op::product) {
    text = product_backward(node);
  } else if (node.op == Op::quotient) {
    text = add_to(children[0], formula("s / {1}", id)) + add_to(children[1], formula("-s * {2} / {1}", id));
  } else if (node.op == Op::conditional) {
    text = add_to(children[1], formula("{0} != 0 ? s : 0", id)) + add_to(children[2], formula("{0} != 0 ? 0 : s", id));
  } else if (node.op == Op::call) {
    text = fmt::format("double g[{}]; {}({}, g); ", children.size(), external_name(node), arguments(node));
    for (std::size_t k = 0; k < children.size(); ++k) text += add_to(children[k], fmt::format("s * g[{}]", k));
  } else {
    const CFormulas& rules = c_element(node);
    if (!rules.slope.empty()) text = add_to(children[0], "s * " + formula(rules.slope, id));
    if (!rules.second_slope.empty()) text += add_to(children[1], "s * " + formula(rules.second_slope, id));
  }
  // An adjoint of zero skips the slopes of a branch that is not taken, which may be undefined.
  return statement_lines("  ", fmt::format("if ((s = take(a + {})) != 0) {{ {}}}", slots_[id], text));
}

}  // namespace enclose::conversion
