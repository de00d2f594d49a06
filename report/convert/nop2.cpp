#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "report/convert/infix.hpp"
#include "report/convert/nop2_elements.hpp"
#include "report/convert/nop2_functions.hpp"
#include "report/convert/prepare.hpp"
#include "report/convert/writers.hpp"

namespace enclose::conversion {
namespace {

constexpr std::string_view nop2_words =
    "all apply bin blackbox bnd call complex const distr else elseif endapply endfunc endif endloop error free func "
    "hint if in incl infty int is lmax lmin loop max min param real some stage stoch string pi "
    "sum lin mv qu1 qu2 qu3 qu4 qf1 bil pr0 pr1 pr2 div poly trig pow xlog min0 max0 min1 max1 if1 if2 if3 "
    "sqrt cbrt exp log abs sign floor ceil trunc round erf sin cos tan asin acos atan atan2 sinc sinh cosh tanh asinh "
    "acosh atanh atanhc atanhccc if_then_else dense tria diag band sparse tdense tsparse";

constexpr ArrayRules nop2_arrays{[](const Declaration& array, const std::vector<Variable>& variables) {
                                   const auto is_alike = [&](std::size_t k) {
                                     return variables[k].integer == variables[array.members[0]].integer;
                                   };
                                   return std::ranges::all_of(array.members, is_alike);
                                 },
                                 [](const Declaration&) { return std::string_view("[]"); }};

/// "x[1:3 7] y" for x[1], x[2], x[3], x[7] and y.
std::string variable_list(const std::vector<std::string>& references) {
  const auto base_of = [](const std::string& name) {
    return name.find(',') == std::string::npos ? name.substr(0, name.find('[') + 1) : "";
  };
  std::vector<std::string> items;
  for (std::size_t next = 0; next < references.size();) {
    const std::string base = base_of(references[next]);
    if (base.empty()) {
      items.push_back(references[next++]);
      continue;
    }
    std::vector<long> indices;
    for (; next < references.size() && base_of(references[next]) == base; ++next) {
      indices.push_back(std::stol(references[next].substr(base.size())));
    }
    std::vector<std::string> runs;
    for (std::size_t first = 0; first < indices.size();) {
      std::size_t last = first;
      while (last + 1 < indices.size() && indices[last + 1] == indices[last] + 1) ++last;
      if (last < first + 2) last = first;
      runs.push_back(std::to_string(indices[first]) + (last > first ? ':' + std::to_string(indices[last]) : ""));
      first = last + 1;
    }
    items.push_back(base + joined(runs, " ") + ']');
  }
  return joined(items, " ");
}

class Nop2Writer {
 public:
  Nop2Writer(const Model& model, Warnings& warnings)
      : model_(model),
        graph_(*model.graph),
        warnings_(warnings),
        pool_(nop2_words),
        names_(name_variables(model.variables, nop2_arrays, pool_, warnings)),
        finder_(model),
        functions_(graph_, pool_, warnings) {}

  std::string run() {
    const std::vector<std::pair<NodeId, std::string>> helpers = name_helpers();
    intermediate_ = pool_.distinct("w");
    const std::string goal = state_goal();
    for (const Constraint& constraint : model_.constraints) state_constraint(constraint);
    for (const auto& [node, name] : helpers) state_value(node, name);
    std::string text = heading_comment(model_) + functions_.definitions() + declarations() + goal + bounds() + hints();
    for (const Record& record : records_) {
      const std::vector<std::string> parameters = record.use ? functions_.parameters(*record.use) : record.parameters;
      text += statement_lines("",
                              fmt::format("{} {}{}{} {};", record.use ? functions_.name(*record.use) : record.name,
                                          variable_list(record.variables), parameters.empty() ? "" : "; ",
                                          joined(parameters, " "), record.relation),
                              record.comment);
    }
    return text;
  }

 private:
  struct Record {
    std::string name;
    std::optional<Nop2Functions::Use> use;
    std::vector<std::string> variables;
    std::vector<std::string> parameters;
    std::string relation;
    std::string comment;
  };

  std::vector<std::pair<NodeId, std::string>> name_helpers() {
    std::vector<std::pair<NodeId, std::string>> helpers;
    std::vector<std::string> left_out;
    std::vector<std::string> renamed;
    for (const Derived& helper : model_.derived) {
      if (!finder_.is_harmless(helper.value)) {
        left_out.push_back(helper.name);
        continue;
      }
      const std::string& name = own_scalars_.emplace_back(pool_.distinct(identifier(helper.name)));
      if (name != helper.name) renamed.push_back(helper.name + " as " + name);
      helpers.emplace_back(helper.value, name);
      if (graph_[helper.value].children.empty()) continue;
      finder_.keep_apart(helper.value);
      wished_names_.emplace(helper.value, name);
    }
    warnings_.add("helpers are renamed", renamed);
    warnings_.add("helpers are left out whose equations could exclude points or hinder proofs", left_out);
    return helpers;
  }

  std::string new_intermediate() { return fmt::format("{}[{}]", intermediate_, ++intermediates_); }

  /// The variable that stands for a node. A new one waits for its definition.
  std::string variable_for(NodeId node) {
    if (graph_[node].op == Op::variable) return names_.references[graph_[node].index];
    const auto [known, is_new] = variables_.emplace(node, "");
    if (is_new) {
      known->second = wished_names_.contains(node) ? wished_names_[node] : new_intermediate();
      undefined_.push_back(node);
    }
    return known->second;
  }

  Record record_of(const Element& element) {
    Record record{std::string(element.name)};
    std::vector<NodeId> operands = element.operands;
    // An element without variables would be a check at the time of reading.
    if (operands.empty()) operands.push_back(graph_.variable(0));
    if (element.name.empty()) record.use = functions_.add(element.formula, operands);
    for (const NodeId operand : operands) record.variables.push_back(variable_for(operand));
    for (const Number& parameter : element.parameters) record.parameters.push_back(functions_.number(parameter));
    return record;
  }

  /// One record for the sum without its offset. Several elements each get a variable first.
  Record record_of(ElementSum sum) {
    merge_linear_terms(sum);
    if (sum.linear.empty() && sum.elements.size() == 1 && sum.elements[0].weight.is(1)) {
      return record_of(sum.elements[0].element);
    }
    if (sum.linear.empty() && sum.elements.empty()) sum.linear.push_back({0, graph_.variable(0)});
    Record record{"lin"};
    for (const WeightedNode& term : sum.linear) {
      record.variables.push_back(variable_for(term.node));
      record.parameters.push_back(functions_.number(term.weight));
    }
    for (const WeightedElement& part : sum.elements) {
      Record inner = record_of(part.element);
      inner.relation = "= " + record.variables.emplace_back(new_intermediate());
      record.parameters.push_back(functions_.number(part.weight));
      records_.push_back(std::move(inner));
    }
    if (std::ranges::count(record.parameters, "1") < std::ssize(record.parameters)) return record;
    return {.name = "sum", .variables = record.variables};
  }

  /// "= weight*variable + offset".
  std::string equals(const Number& weight, const std::string& variable, const Number& offset) {
    std::string text = weight.is(-1) ? "= -" : "= ";
    if (!weight.is(1) && !weight.is(-1)) {
      text += weight.is_rational() ? functions_.number(weight) + '*' : '(' + functions_.number(weight) + ")*";
    }
    text += variable;
    if (offset.is(0)) return text;
    const bool is_subtracted = offset.is_rational() && offset.certainly_negative();
    return text + (is_subtracted ? " - " + functions_.number(-offset) : " + " + functions_.number(offset));
  }

  void add_definition(const ElementSum& sum, const std::string& variable) {
    if (sum.linear.empty() && sum.elements.empty()) {
      return records_.push_back(
          {.name = "sum", .variables = {variable}, .relation = "= " + functions_.number(sum.offset)});
    }
    Record record = record_of(sum);
    record.relation = equals(1, variable, -sum.offset);
    records_.push_back(std::move(record));
  }

  void define_waiting_variables() {
    for (; !undefined_.empty(); undefined_.pop_front()) {
      add_definition(finder_.parts(undefined_.front()), std::string(variables_.at(undefined_.front())));
    }
  }

  [[nodiscard]] ElementSum parts_of_use(NodeId node) {
    return finder_.is_apart(node) ? ElementSum{{{1, node}}} : finder_.parts(node);
  }

  /// States that `name` is the value of the node.
  void state_value(NodeId node, const std::string& name) {
    if (!finder_.is_apart(node) || variable_for(node) != name) add_definition(parts_of_use(node), name);
    define_waiting_variables();
  }

  std::string state_goal() {
    if (!model_.has_objective()) return model_.local ? "some;\n" : "all;\n";
    const Node& objective = graph_[model_.objective];
    std::string name;
    if (objective.op == Op::variable && !model_.variables[objective.index].integer) {
      name = names_.references[objective.index];
    } else {
      const bool has_name = wished_names_.contains(model_.objective);
      name = has_name ? wished_names_[model_.objective] : own_scalars_.emplace_back(pool_.distinct("objective"));
      wished_names_[model_.objective] = name;
      state_value(model_.objective, name);
    }
    return fmt::format("{}{} {};\n", model_.local ? "l" : "", model_.goal == Goal::maximize ? "max" : "min", name);
  }

  /// Requires: the limits are not crossed.
  std::string relation(const Limits& limits) {
    const std::string lower = limits.lower() ? functions_.number(*limits.lower()) : "-infty";
    const std::string upper = limits.upper() ? functions_.number(*limits.upper()) : "infty";
    if (limits.is_equality()) return "= " + lower;
    if (!limits.is_strict() && limits.lower().has_value() != limits.upper().has_value()) {
      return limits.lower() ? ">= " + lower : "<= " + upper;
    }
    std::vector<std::string> excluded;
    if (limits.is_strict() && limits.lower()) excluded.push_back(lower);
    if (limits.is_strict() && limits.upper()) excluded.push_back(upper);
    return fmt::format("in [{}, {}]", lower, upper) + (excluded.empty() ? "" : " \\ {" + joined(excluded, ", ") + '}');
  }

  void state_constraint(const Constraint& constraint) {
    ElementSum sum = parts_of_use(constraint.body);
    Limits limits = constraint.limits.solved(1, sum.offset);
    if (sum.elements.size() == 1 && sum.elements[0].weight.is(-1)) {
      limits = limits.solved(-1, 0);
      sum.elements[0].weight = 1;
      for (WeightedNode& term : sum.linear) term.weight = -term.weight;
    }
    std::vector<std::string> relations;
    const std::optional<Number>& lower = limits.lower();
    const std::optional<Number>& upper = limits.upper();
    if (lower && limits.is_equality() && sum.linear.size() == 1 && sum.elements.size() == 1 &&
        !sum.linear[0].weight.is(0)) {
      relations = {equals(-sum.linear[0].weight, variable_for(sum.linear[0].node), *lower)};
      sum.linear.clear();
    } else if (lower && upper && !limits.is_equality() && !(*upper - *lower).certainly_positive()) {
      relations = {relation({lower, std::nullopt, limits.is_strict()}),
                   relation({std::nullopt, upper, limits.is_strict()})};
    } else {
      relations = {relation(limits)};
    }
    Record record = record_of(sum);
    record.comment = constraint.name;
    for (const std::string& text : relations) records_.emplace_back(record).relation = text;
    define_waiting_variables();
  }

  [[nodiscard]] std::string declarations() const {
    std::vector<std::string> reals;
    std::vector<std::string> integers;
    for (const Declaration& declaration : names_.declarations) {
      std::vector<std::string> ranges;
      for (const Declaration::Range range : declaration.ranges) {
        ranges.push_back((range.first == 1 ? "" : std::to_string(range.first) + ':') + std::to_string(range.last));
      }
      (model_.variables[declaration.members[0]].integer ? integers : reals)
          .push_back(declaration.name + (ranges.empty() ? "" : '[' + joined(ranges, ",") + ']'));
    }
    std::vector<std::string> own = own_scalars_;
    if (intermediates_ > 0) own.push_back(fmt::format("{}[{}]", intermediate_, intermediates_));
    const auto record = [](const char* type, const std::vector<std::string>& names, const char* comment = "") {
      return names.empty() ? "" : statement_lines("", fmt::format("{} {};", type, joined(names, " ")), comment);
    };
    return record("real", reals) + record("int", integers) + record("real", own, "defined by the elements");
  }

  std::string bounds() {
    std::string text;
    std::vector<std::string> run;
    const std::vector<Variable>& variables = model_.variables;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      if (!variables[k].limits.lower() && !variables[k].limits.upper()) continue;
      const std::string range = relation(variables[k].limits);
      run.push_back(names_.references[k]);
      if (k + 1 < variables.size() && relation(variables[k + 1].limits) == range) continue;
      text += statement_lines("", fmt::format("bnd {} {};", variable_list(std::exchange(run, {})), range));
    }
    return text;
  }

  [[nodiscard]] std::string hints() const {
    std::vector<std::string> variables;
    std::vector<std::string> values;
    for (std::size_t k = 0; k < model_.variables.size(); ++k) {
      const std::optional<double>& guess = model_.variables[k].guess;
      if (!guess || !std::isfinite(*guess)) continue;
      variables.push_back(names_.references[k]);
      values.push_back(fmt::format("{}", *guess));
    }
    if (values.empty()) return {};
    return statement_lines("", fmt::format("hint {} = {};", variable_list(variables), joined(values, " ")));
  }

  const Model& model_;
  Graph& graph_;
  Warnings& warnings_;
  NamePool pool_;
  VariableNames names_;
  ElementFinder finder_;
  Nop2Functions functions_;
  std::string intermediate_;  // the array of the variables that are made up
  std::size_t intermediates_ = 0;
  std::vector<std::string> own_scalars_;
  std::unordered_map<NodeId, std::string> wished_names_;
  std::unordered_map<NodeId, std::string> variables_;
  std::deque<NodeId> undefined_;
  std::vector<Record> records_;
};

}  // namespace

Conversion write_nop2(const Model& model, Warnings& warnings) { return {Nop2Writer(model, warnings).run()}; }

}  // namespace enclose::conversion
