#include <fmt/core.h>

#include <algorithm>

#include "report/convert/infix.hpp"
#include "report/convert/naming.hpp"
#include "report/convert/prepare.hpp"
#include "report/convert/writers.hpp"

namespace enclose::conversion {
namespace {

constexpr std::string_view minibex_words =
    "constants Constants CONSTANTS variables Variables VARIABLES function Function FUNCTION return Return RETURN "
    "minimize Minimize MINIMIZE constraints Constraints CONSTRAINTS for For FOR end End END begin Begin BEGIN "
    "parameters Parameters PARAMETERS in pi oo sum integer sqr sqrt exp ln abs sign floor ceil sin cos tan asin acos "
    "atan sinh cosh tanh asinh acosh atanh inf mid sup sinc atanhc atanhccc trace pow atan2 cross chi min max diff saw "
    "maximize";

constexpr ArrayRules minibex_arrays{
    [](const Declaration& array, const std::vector<Variable>&) {
      const std::vector<Declaration::Range>& ranges = array.ranges;
      const auto fits = [&](Declaration::Range range) {
        return range.size() > 1 && (range.first == 1 || (range.first == 0 && ranges.size() == 1));
      };
      return ranges.size() <= 2 && std::ranges::all_of(ranges, fits);
    },
    [](const Declaration& array) { return std::string_view(array.ranges[0].first == 0 ? "[]" : "()"); }};

std::string minibex_call(const Term& term, const std::vector<std::string>& operands) {
  if (is_choice(term.form)) return fmt::format("chi({}, {}, {})", operands[0], operands[2], operands[1]);
  return fmt::format("{}({})", term.text == "log" ? "ln" : term.text, joined(operands, ", "));
}

class MinibexWriter {
 public:
  MinibexWriter(const Model& model, Warnings& warnings)
      : model_(model),
        warnings_(warnings),
        pool_(minibex_words),
        names_(name_variables(model.variables, minibex_arrays, pool_, warnings)),
        terms_(*model.graph, {.extra_functions = {"sign", "sinc", "atanhc", "atanhccc"}, .has_one_test = true},
               warnings) {
    for (const Derived& helper : model.derived)
      helper_names_.emplace(helper.value, pool_.distinct(identifier(helper.name)));
  }

  std::string run() {
    std::string function;
    std::string goal;
    if (model_.has_objective()) write_objective(function, goal);
    std::string text = heading_comment(model_) + function + "variables\n";
    for (const Declaration& declaration : names_.declarations) text += variable_lines(declaration);
    text += goal;
    const std::string constraints = constraint_lines();
    if (!constraints.empty() || goal.empty()) text += "constraints\n" + constraints + "end\n";
    return text;
  }

 private:
  [[nodiscard]] Infix new_infix() const { return {terms_, names_.references, minibex_call}; }
  std::string number(const Number& value) { return new_infix().text(terms_.number(value)); }

  std::string interval(const Limits& limits) {
    return fmt::format("[{}, {}]", limits.lower() ? number(*limits.lower()) : "-oo",
                       limits.upper() ? number(*limits.upper()) : "+oo");
  }

  static std::string with_sizes(const Declaration& declaration) {
    std::string text = declaration.name;
    for (const Declaration::Range range : declaration.ranges) text += fmt::format("[{}]", range.size());
    return text;
  }

  std::string variable_lines(const Declaration& declaration) {
    std::vector<std::string> domains;
    for (const std::size_t member : declaration.members) domains.push_back(interval(model_.variables[member].limits));
    std::string domain = domains[0];
    if (std::ranges::count(domains, domain) < std::ssize(domains)) {
      const auto columns = std::ssize(domains) / static_cast<long>(declaration.ranges[0].size());
      std::vector<std::string> rows;
      for (auto row = domains.begin(); row != domains.end(); row += columns) {
        rows.push_back(columns == 1 ? *row : '(' + joined({row, row + columns}, ", ") + ')');
      }
      domain = '(' + joined(rows, "; ") + ')';
    }
    const std::string& original = model_.variables[declaration.members[0]].name;
    return statement_lines("  ", with_sizes(declaration) + (domain == "[-oo, +oo]" ? "" : " in " + domain) + ';',
                           declaration.ranges.empty() && original != declaration.name ? original : "");
  }

  /// The assignments of the terms that `roots` share, and of the helpers among them.
  std::string assignments(const std::vector<TermId>& roots, Infix& infix) {
    SharingWishes wishes;
    std::unordered_map<TermId, std::string> helpers;
    for (const Derived& helper : model_.derived) {
      const std::optional<TermId> term = terms_.known(helper.value);
      if (term && helpers.emplace(*term, helper_names_.at(helper.value)).second) wishes.named.push_back(*term);
    }
    const Sharing sharing = plan_sharing(terms_, roots, wishes);
    warn_of_partial_branches(sharing);
    std::string text;
    for (const TermId id : sharing.named) {
      const std::string name = helpers.contains(id) ? helpers[id] : pool_.numbered("t");
      text += statement_lines("  ", fmt::format("{} = {};", name, infix.define(id, name)));
    }
    return text;
  }

  void warn_of_partial_branches(const Sharing& sharing) {
    for (TermId id = 0; id < terms_.size(); ++id) {
      const Term& term = terms_[id];
      if (!is_choice(term.form) || !sharing.always_needed[id]) continue;
      if (terms_[term.operands[1]].total && terms_[term.operands[2]].total) continue;
      warnings_.add("a branch of chi may be undefined where it is not taken; IBEX itself may exclude such points");
    }
  }

  /// A vector that counts from 0 is passed entry by entry, since results name its entries as the file indexes them.
  [[nodiscard]] std::string argument(const Declaration& declaration) const {
    if (declaration.ranges.empty() || declaration.ranges[0].first != 0) return declaration.name;
    std::vector<std::string> entries;
    entries.reserve(declaration.members.size());
    for (const std::size_t member : declaration.members) entries.push_back(names_.references[member]);
    return '(' + joined(entries, "; ") + ')';
  }

  /// Only a function can name terms ahead of the constraints.
  void write_objective(std::string& function, std::string& goal) {
    TermId objective = terms_.of(model_.objective);
    if (model_.goal == Goal::maximize) {
      warnings_.add("Minibex cannot maximize, so the negated objective is minimized");
      goal = "// The maximum is minus this minimum.\n";
      objective = terms_.negation(objective);
    }
    Infix infix = new_infix();
    const std::string locals = assignments({objective}, infix);
    std::string formula = infix.text(objective);
    if (!locals.empty()) {
      std::vector<std::string> parameters;
      std::vector<std::string> arguments;
      for (const Declaration& declaration : names_.declarations) {
        parameters.push_back(with_sizes(declaration));
        arguments.push_back(argument(declaration));
      }
      const std::string name = pool_.distinct("objective");
      function = statement_lines("", fmt::format("function {}({})", name, joined(parameters, ", "))) + locals +
                 statement_lines("  ", "return " + formula + ';') + "end\n";
      formula = fmt::format("{}({})", name, joined(arguments, ", "));
    }
    goal += statement_lines("", "minimize " + formula + ';');
  }

  std::vector<std::string> relations(const Limits& limits) {
    const std::optional<Number>& lower = limits.lower();
    const std::optional<Number>& upper = limits.upper();
    if (lower && limits.is_equality()) return {" = " + number(*lower)};
    if (lower && upper && !limits.is_strict() && certainly_at_most(*lower, *upper)) return {" in " + interval(limits)};
    std::vector<std::string> result;
    if (lower) result.push_back((limits.is_strict() ? " > " : " >= ") + number(*lower));
    if (upper) result.push_back((limits.is_strict() ? " < " : " <= ") + number(*upper));
    return result;
  }

  std::string constraint_lines() {
    struct Line {
      std::string relation;
      std::string_view name;
    };
    std::vector<TermId> bodies;
    std::vector<Line> lines;
    for (const Constraint& constraint : model_.constraints) {
      for (std::string& relation : relations(constraint.limits)) {
        bodies.push_back(terms_.of(constraint.body));
        lines.push_back({std::move(relation), constraint.name});
      }
      // Without limits, a constraint still says that its body is defined.
      if (!constraint.limits.lower() && !constraint.limits.upper() && !(*model_.graph)[constraint.body].total) {
        bodies.push_back(terms_.of({{0, constraint.body}}, 0));
        lines.push_back({" <= 1", constraint.name});
      }
    }
    Infix infix = new_infix();
    std::string text = assignments(bodies, infix);
    for (std::size_t k = 0; k < lines.size(); ++k) {
      text += statement_lines("  ", infix.text(bodies[k]) + lines[k].relation + ';', lines[k].name);
    }
    for (std::size_t k = 0; k < model_.variables.size(); ++k) {
      if (model_.variables[k].integer) text += fmt::format("  integer({});\n", names_.references[k]);
    }
    return text;
  }

  const Model& model_;
  Warnings& warnings_;
  NamePool pool_;
  VariableNames names_;
  Terms terms_;
  std::unordered_map<NodeId, std::string> helper_names_;
};

}  // namespace

Conversion write_minibex(const Model& model, Warnings& warnings) { return {MinibexWriter(model, warnings).run()}; }

}  // namespace enclose::conversion
