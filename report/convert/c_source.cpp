#include <fmt/core.h>

#include <algorithm>

#include "report/convert/c_elements.hpp"
#include "report/convert/c_statements.hpp"
#include "report/convert/writers.hpp"

// Text from the model appears only in string literals, never in a comment.

namespace enclose::conversion {
namespace {

constexpr std::string_view c_preamble =
    R"(/* A model in C99, written by enclose. It computes in doubles and proves nothing.
 *
 * x has model_variable_count entries. work has room for model_work_size doubles, with any content; each thread needs
 * its own. A value is NAN where it is undefined, so do not compile with -ffast-math. Each array of data has one spare
 * entry at its end. */
#include <math.h>

/* These two return the objective, or 0 if there is none. */
double model_objective(const double *x, double *work);
double model_gradient(const double *x, double *gradient, double *work);
/* The bodies, which must lie between model_constraint_lower and model_constraint_upper. */
void model_constraints(const double *x, double *values, double *work);
/* Entry k, for model_jacobian_start[i] <= k < model_jacobian_start[i + 1], is the derivative of constraint i with
   respect to the variable model_jacobian_column[k]. */
void model_jacobian(const double *x, double *entries, double *work);
void model_helpers(const double *x, double *values, double *work);

)";

constexpr std::string_view c_interface =
    R"(double model_objective(const double *x, double *work) { return objective_value(x, work); }

double model_gradient(const double *x, double *gradient, double *work) {
  const double value = objective_value(x, work);
  double *a = cleared_adjoints(work);
  objective_sweep(x, work, a);
  for (int k = 0; k < model_variable_count; ++k) gradient[k] = a[k];
  return value;
}

void model_constraints(const double *x, double *values, double *work) {
  constraint_nodes(x, work);
  constraint_values(x, work, values);
}

void model_jacobian(const double *x, double *entries, double *work) {
  double *a = cleared_adjoints(work);
  constraint_nodes(x, work);
  for (int i = 0; i < model_constraint_count; ++i) {
    constraint_sweep(i, x, work, a);
    for (int k = model_jacobian_start[i]; k < model_jacobian_start[i + 1]; ++k) {
      entries[k] = take(a + model_jacobian_column[k]);
    }
  }
}

void model_helpers(const double *x, double *values, double *work) { helper_values(x, work, values); }
)";

/// Octal escapes end after three digits, and leave no trigraph, quote or backslash.
std::string c_string(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const bool is_plain = c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '?';
    literal += is_plain ? std::string(1, c) : fmt::format("\\{:03o}", static_cast<unsigned char>(c));
  }
  return literal + '"';
}

/// The spare entry is there because C has no empty arrays.
std::string c_array(std::string_view declaration, const std::vector<std::string>& entries) {
  constexpr std::size_t width = 100;
  std::string text = fmt::format("const {}[] = {{", declaration);
  std::size_t line_start = 0;
  for (const std::string& entry : entries) {
    if (text.size() - line_start + entry.size() > width) line_start = (text += "\n    ").size();
    text += entry + ", ";
  }
  return text + "0};\n";
}

template <class Item, class Spell>
std::string c_array(std::string_view declaration, const std::vector<Item>& items, Spell spell) {
  std::vector<std::string> entries;
  entries.reserve(items.size());
  for (const Item& item : items) entries.push_back(spell(item));
  return c_array(declaration, entries);
}

class CWriter {
 public:
  CWriter(const Model& model, Warnings& warnings)
      : model_(model), graph_(*model.graph), warnings_(warnings), statements_(model, all_roots(model), warnings) {
    for (const Constraint& constraint : model.constraints) bodies_.push_back(constraint.body);
  }

  std::string run() {
    std::string code = objective_code();
    code += constraint_code();
    code += jacobian_code();
    code +=
        "static void helper_values(const double *x, double *v, double *values) {\n  (void)x, (void)v, (void)values;\n";
    code += forward(helper_roots(model_));
    code += stores(helper_roots(model_)) + "}\n\n";
    code +=
        "static double *cleared_adjoints(double *work) {\n"
        "  for (int k = model_work_size / 2; k < model_work_size; ++k) work[k] = 0;\n"
        "  return work + model_work_size / 2;\n}\n\n";
    code += c_interface;
    return std::string(c_preamble) + data() + '\n' + statements_.externals() + c_support(code) + code;
  }

 private:
  static std::vector<NodeId> helper_roots(const Model& model) {
    std::vector<NodeId> roots;
    roots.reserve(model.derived.size());
    for (const Derived& helper : model.derived) roots.push_back(helper.value);
    return roots;
  }

  static std::vector<NodeId> all_roots(const Model& model) {
    std::vector<NodeId> roots = model.solved_roots();
    for (const NodeId root : helper_roots(model)) roots.push_back(root);
    return roots;
  }

  std::string forward(const std::vector<NodeId>& roots) {
    std::string text;
    for (const NodeId id : graph_.cone(roots)) text += statements_.forward(id);
    return text;
  }

  /// Requires: children come first.
  std::string backward(const std::vector<NodeId>& nodes) {
    std::string text;
    for (auto id = nodes.rbegin(); id != nodes.rend(); ++id) text += statements_.backward(*id);
    return text;
  }

  std::string stores(const std::vector<NodeId>& roots) {
    std::string text;
    for (std::size_t k = 0; k < roots.size(); ++k)
      text += fmt::format("  values[{}] = {};\n", k, statements_.value(roots[k]));
    return text;
  }

  static std::string sweep_head(std::string_view name, std::string_view first_parameter = {}) {
    return fmt::format(
        "static void {}({}const double *x, const double *v, double *a) {{\n  double s = 0;\n"
        "  (void)x, (void)v, (void)a, (void)s;\n",
        name, first_parameter);
  }

  std::string objective_code() {
    std::string text = "static double objective_value(const double *x, double *v) {\n  (void)x, (void)v;\n";
    if (!model_.has_objective()) return text + "  return 0;\n}\n\n" + sweep_head("objective_sweep") + "}\n\n";
    text += forward({model_.objective});
    text += fmt::format("  return {};\n}}\n\n", statements_.value(model_.objective)) + sweep_head("objective_sweep");
    return text + statements_.seed(model_.objective) + backward(graph_.cone({&model_.objective, 1})) + "}\n\n";
  }

  std::string constraint_code() {
    const std::string nodes = forward(bodies_);
    return "static void constraint_nodes(const double *x, double *v) {\n  (void)x, (void)v;\n" + nodes +
           "}\n\nstatic void constraint_values(const double *x, const double *v, double *values) {\n"
           "  (void)x, (void)v, (void)values;\n" +
           stores(bodies_) + "}\n\n";
  }

  /// A node that several constraints share is swept by one piece of code, after the constraint's own nodes.
  std::string jacobian_code() {
    std::vector<std::size_t> users(graph_.size());
    for (const NodeId body : bodies_) {
      std::vector<std::size_t> variables;
      for (const NodeId id : graph_.cone({&body, 1})) {
        ++users[id];
        if (graph_[id].op == Op::variable) variables.push_back(graph_[id].index);
      }
      std::ranges::sort(variables);
      jacobian_columns_.insert(jacobian_columns_.end(), variables.begin(), variables.end());
      jacobian_starts_.push_back(jacobian_columns_.size());
    }
    std::string text = sweep_head("constraint_sweep", "int row, ") + "  switch (row) {\n";
    for (std::size_t row = 0; row < bodies_.size(); ++row) {
      std::vector<NodeId> own = graph_.cone({&bodies_[row], 1});
      std::erase_if(own, [&](NodeId id) { return graph_[id].children.empty(); });
      const bool has_shared = std::erase_if(own, [&](NodeId id) { return users[id] > 1; }) > 0;
      text += fmt::format("  case {}:\n", row) + statements_.seed(bodies_[row]) + backward(own);
      text += has_shared ? "  break;\n" : "  return;\n";
    }
    std::vector<NodeId> shared = graph_.cone(bodies_);
    std::erase_if(shared, [&](NodeId id) { return users[id] < 2; });
    return text + "  default: return;\n  }\n" + backward(shared) + "}\n\n";
  }

  std::string limit(const std::optional<Number>& end, double missing) {
    if (end && !end->range().is_point()) warnings_.add_rounded(*end);
    return c_double(end ? end->nearest() : missing);
  }

  template <class Item>
  std::string names_and_limits(const std::string& kind, const std::vector<Item>& items) {
    std::string text = fmt::format("const int model_{}_count = {};\n", kind, items.size());
    text +=
        c_array("char *const model_" + kind + "_names", items, [](const Item& item) { return c_string(item.name); });
    if constexpr (!std::is_same_v<Item, Derived>) {
      text += c_array("double model_" + kind + "_lower", items,
                      [&](const Item& item) { return limit(item.limits.lower(), -infinity); });
      text += c_array("double model_" + kind + "_upper", items,
                      [&](const Item& item) { return limit(item.limits.upper(), infinity); });
    }
    return text;
  }

  std::string data() {
    const auto digit = [](bool is_set) { return std::string(is_set ? "1" : "0"); };
    const auto whole = [](std::size_t count) { return std::to_string(count); };
    const int sense = model_.goal == Goal::minimize ? 1 : model_.goal == Goal::maximize ? -1 : 0;
    std::string text = fmt::format("const char model_title[] = {};\n", c_string(model_.title));
    text +=
        fmt::format("const int model_sense = {}; /* 1 to minimize, -1 to maximize, 0 without an objective */\n", sense);
    text += fmt::format("const int model_work_size = {};\n\n", 2 * std::max<std::size_t>(statements_.slots(), 1));
    text += names_and_limits("variable", model_.variables);
    text +=
        c_array("int model_variable_is_integer", model_.variables, [&](const Variable& x) { return digit(x.integer); });
    text += c_array("double model_variable_guess", model_.variables,
                    [](const Variable& x) { return c_double(x.guess.value_or(NAN)); });
    text += '\n' + names_and_limits("constraint", model_.constraints);
    text += c_array("int model_constraint_is_strict", model_.constraints,
                    [&](const Constraint& constraint) { return digit(constraint.limits.is_strict()); });
    text += fmt::format("const int model_jacobian_count = {};\n", jacobian_columns_.size());
    text += c_array("int model_jacobian_start", jacobian_starts_, whole);
    text += c_array("int model_jacobian_column", jacobian_columns_, whole);
    return text + '\n' + names_and_limits("helper", model_.derived);
  }

  const Model& model_;
  const Graph& graph_;
  Warnings& warnings_;
  CStatements statements_;
  std::vector<NodeId> bodies_;
  std::vector<std::size_t> jacobian_starts_{0};
  std::vector<std::size_t> jacobian_columns_;
};

}  // namespace

Conversion write_c(const Model& model, Warnings& warnings) { return {CWriter(model, warnings).run()}; }

}  // namespace enclose::conversion
