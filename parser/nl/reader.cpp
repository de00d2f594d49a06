#include "parser/nl/reader.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "parser/encoding.hpp"
#include "parser/nl/header.hpp"
#include "parser/nl/tree_reader.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nl {
namespace {

std::vector<std::string> lines_of(std::string_view bytes) {
  const std::string text = decode_text(bytes);
  std::vector<std::string> lines;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t stop = std::min(text.find('\n', start), text.size());
    if (const std::string_view line = trimmed(std::string_view(text).substr(start, stop - start)); !line.empty()) {
      lines.emplace_back(line);
    }
    start = stop + 1;
  }
  return lines;
}

/// A constraint or an objective, whose nonlinear and linear parts are separate segments.
struct Row {
  SumChain body;
  bool has_expression = false;
  bool has_linear_part = false;
};

struct Complementarity {
  std::size_t constraint;
  std::size_t variable;
};

class ModelReader {
 public:
  ModelReader(std::string_view bytes, std::string_view name)
      : name_(decode_text(name)),
        input_(bytes, name),
        header_(read_header(input_)),
        trees_(input_, model_, variables_),
        constraints_(header_.constraints, {SumChain(model_.graph)}),
        objectives_(header_.objectives, {SumChain(model_.graph)}),
        logical_(header_.logical_constraints) {
    for (std::size_t k = 0; k < header_.variables; ++k) {
      variables_.emplace_back(model_.add_variable("_svar[" + std::to_string(k + 1) + ']'));
    }
    variables_.resize(header_.variables + header_.defined_variables);
  }

  Model run(const NameFiles& names) {
    while (!input_.at_end()) read_segment(input_.letter());
    check_completeness();
    for (std::size_t k = 0; k < header_.variables; ++k) {
      model_.variables[k].integer = header_.is_integer(k, trees_.variables_in_trees());
    }
    for (std::size_t k = 0; k < constraints_.size(); ++k)
      model_.add_constraint({constraints_[k].body.result(), ranges_[k]});
    for (const std::optional<Expression>& condition : logical_) {
      if (condition) model_.add_constraint(logical_not(*condition) == 0);
    }
    apply_names(names);
    for (const Complementarity& pair : complementarities_) add_complementarity(pair);
    if (!objectives_.empty()) {
      const Expression objective = objectives_[0].body.result();
      maximizes_ ? model_.maximize(objective) : model_.minimize(objective);
    }
    if (objectives_.size() > 1)
      warn("the model has " + counted(objectives_.size(), "objective") + "; only the first is used");
    return std::move(model_);
  }

 private:
  void warn(const std::string& message) { model_.warnings.push_back(name_ + ": " + message); }

  void read_segment(char letter) {
    switch (letter) {
      case 'C':
        return read_expression(constraints_[input_.index(constraints_.size(), "constraint")]);
      case 'O':
        return read_objective();
      case 'L':
        return read_logical_constraint();
      case 'V':
        return read_defined_variable();
      case 'J':
        return read_linear_part(constraints_[input_.index(constraints_.size(), "constraint")], jacobian_entries_);
      case 'G':
        return read_linear_part(objectives_[input_.index(objectives_.size(), "objective")], gradient_entries_);
      case 'r':
        return read_ranges();
      case 'b':
        return read_bounds();
      case 'x':
      case 'd':
        return read_starting_values(letter == 'x');
      case 'k':
        return skip_column_counts();
      case 'S':
        return skip_suffix();
      case 'F':
        refuse_function();
      default:
        input_.fail("expected a segment, found " + describe_letter(letter), "write the file again");
    }
  }

  void once(bool& seen) {
    if (std::exchange(seen, true)) input_.fail("this segment occurs twice");
  }

  void read_expression(Row& row) {
    once(row.has_expression);
    input_.end_record();
    trees_.add_to(row.body);
  }

  void read_objective() {
    const std::size_t index = input_.index(objectives_.size(), "objective");
    const int sense = input_.integer();
    if (sense != 0 && sense != 1) input_.fail("the sense of an objective is 0 (minimize) or 1 (maximize)");
    if (index == 0) maximizes_ = sense == 1;
    read_expression(objectives_[index]);
  }

  void read_logical_constraint() {
    std::optional<Expression>& condition = logical_[input_.index(logical_.size(), "logical constraint")];
    if (condition) input_.fail("this segment occurs twice");
    input_.end_record();
    condition = trees_.expression();
  }

  void read_defined_variable() {
    std::optional<Expression>& value = variables_[input_.index(variables_.size(), "variable")];
    if (value) input_.fail("this variable is already defined");
    const std::size_t count = input_.count();
    input_.integer();  // where it is used
    SumChain total(model_.graph);
    read_linear_terms(total, count);
    trees_.add_to(total);
    value = total.result();
  }

  void read_linear_part(Row& row, std::size_t& entries) {
    once(row.has_linear_part);
    const std::size_t count = input_.count();
    entries += count;
    read_linear_terms(row.body, count);
  }

  void read_linear_terms(SumChain& total, std::size_t count) {
    input_.end_record();
    for (std::size_t k = 0; k < count; ++k) {
      const Expression& variable = trees_.variable();
      total.add(variable, input_.finite_real());
      input_.end_record();
    }
  }

  /// Nothing for the infinity on its own side.
  std::optional<Number> limit(double unbounded) {
    const double value = input_.real();
    if (value == unbounded) return std::nullopt;
    if (std::isinf(value)) input_.fail("this bound is infinite on the wrong side");
    return value;
  }

  Limits read_limits(char kind) {
    if (kind < '0' || kind > '4')
      input_.fail("expected the kind of a bound, found " + describe_letter(kind), "write the file again");
    if (kind == '4') return Limits::exactly(input_.finite_real());
    const std::optional<Number> lower = kind == '0' || kind == '2' ? limit(-infinity) : std::nullopt;
    const std::optional<Number> upper = kind == '0' || kind == '1' ? limit(infinity) : std::nullopt;
    return {lower, upper};
  }

  void read_ranges() {
    once(has_ranges_);
    input_.end_record();
    for (std::size_t k = 0; k < header_.constraints; ++k) {
      if (const char kind = input_.letter(); kind == '5') {
        input_.integer();  // which of the variable's bounds are finite
        const int variable = input_.integer();
        if (variable < 1 || static_cast<std::size_t>(variable) > header_.variables) {
          input_.fail("the complementary variable " + std::to_string(variable) + " does not exist");
        }
        complementarities_.push_back({k, static_cast<std::size_t>(variable) - 1});
        ranges_.emplace_back();
      } else {
        ranges_.push_back(read_limits(kind));
      }
      input_.end_record();
    }
  }

  void read_bounds() {
    once(has_bounds_);
    input_.end_record();
    for (std::size_t k = 0; k < header_.variables; ++k) {
      const Limits limits = read_limits(input_.letter());
      model_.variables[k].limits = header_.is_binary(k) ? limits.intersected({0, 1}).value_or(limits) : limits;
      input_.end_record();
    }
  }

  void read_starting_values(bool primal) {
    const std::size_t count = input_.count();
    input_.end_record();
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t index =
          primal ? input_.index(variables_.size(), "variable") : input_.index(constraints_.size(), "constraint");
      const double value = input_.real();
      if (primal && index < header_.variables && std::isfinite(value)) model_.variables[index].guess = value;
      input_.end_record();
    }
  }

  void skip_column_counts() {
    const std::size_t count = input_.count();
    input_.end_record();
    for (std::size_t k = 0; k < count; ++k) {
      input_.integer();
      input_.end_record();
    }
  }

  void skip_suffix() {
    constexpr int real_values = 4;
    const bool is_real = (input_.integer() & real_values) != 0;
    const std::size_t count = input_.count();
    // AMPL's own "sos" and "sosref" stand for a piecewise-linear term that it has linearized.
    if (const std::string_view name = input_.word(); count > 0 && (name == "sosno" || name == "sos")) {
      input_.fail(
          "special ordered sets (SOS) are not supported",
          "state them with binary variables; in AMPL, 'option pl_linearize 0;' keeps piecewise-linear terms whole");
    }
    input_.end_record();
    for (std::size_t k = 0; k < count; ++k) {
      input_.integer();
      is_real ? input_.real() : input_.long_integer();
      input_.end_record();
    }
  }

  [[noreturn]] void refuse_function() {
    for (int field = 0; field < 3; ++field) input_.integer();
    input_.fail("the imported function " + in_quotes(decode_text(input_.word())) + " is not supported",
                "write it with the built-in operators");
  }

  /// A file that is cut between two segments must not pass for a smaller model.
  void check_completeness() {
    const auto require = [&](bool present, const char* what) {
      if (!present) input_.fail_truncated(std::string("the file lacks ") + what + " that its header announces");
    };
    require(std::ranges::all_of(constraints_, &Row::has_expression), "a constraint (segment C)");
    require(std::ranges::all_of(objectives_, &Row::has_expression), "an objective (segment O)");
    require(std::ranges::all_of(logical_, &std::optional<Expression>::has_value), "a logical constraint (segment L)");
    require(has_ranges_ || header_.constraints == 0, "the ranges of the constraints (segment r)");
    require(has_bounds_ || header_.variables == 0, "the bounds of the variables (segment b)");
    require(jacobian_entries_ >= header_.jacobian_entries, "linear terms of constraints (segment J)");
    require(gradient_entries_ >= header_.gradient_entries, "linear terms of objectives (segment G)");
  }

  void apply_names(const NameFiles& names) {
    // The names of defined variables and of objectives may follow.
    std::vector<std::string> columns = lines_of(names.columns);
    const auto fits = [&](const std::vector<std::string>& lines, std::size_t count, std::size_t extra,
                          const char* file) {
      if (lines.empty()) return false;
      const bool distinct = std::unordered_set<std::string_view>(lines.begin(), lines.end()).size() == lines.size();
      if (distinct && lines.size() >= count && lines.size() <= count + extra) return true;
      warn(std::string("the ") + file + " file is ignored: it does not hold " + counted(count, "distinct name"));
      return false;
    };
    if (fits(columns, header_.variables, header_.defined_variables, ".col")) {
      for (std::size_t k = 0; k < header_.variables; ++k) model_.variables[k].name = std::move(columns[k]);
    }
    std::vector<std::string> rows = lines_of(names.rows);
    if (fits(rows, model_.constraints.size(), header_.objectives, ".row")) {
      for (std::size_t k = 0; k < model_.constraints.size(); ++k) model_.constraints[k].name = std::move(rows[k]);
    }
  }

  /// The body is >= 0 where the variable is at its lower bound, <= 0 where it is at its upper bound, and else 0.
  void add_complementarity(const Complementarity& pair) {
    const Limits bounds = model_.variables[pair.variable].limits;
    const std::optional<Number>& lower = bounds.lower();
    const std::optional<Number>& upper = bounds.upper();
    const Expression x = model_.expression(model_.graph->variable(pair.variable));
    Constraint& constraint = model_.constraints[pair.constraint];
    const Expression body = model_.expression(constraint.body);
    const std::string name = constraint.name;
    constraint.limits =
        Limits(upper ? std::nullopt : std::optional<Number>(0), lower ? std::nullopt : std::optional<Number>(0));
    if (lower && upper) {
      model_.add_constraint((x - *lower) * body <= 0, name);
      model_.add_constraint((x - *upper) * body <= 0, name);
    } else if (const std::optional<Number>& bound = lower ? lower : upper) {
      model_.add_constraint((x - *bound) * body == 0, name);
    }
  }

  std::string name_;
  Input input_;
  Header header_;
  Model model_;
  std::vector<std::optional<Expression>> variables_;
  TreeReader trees_;
  std::vector<Row> constraints_;
  std::vector<Row> objectives_;
  std::vector<std::optional<Expression>> logical_;
  std::vector<Limits> ranges_;
  std::vector<Complementarity> complementarities_;
  std::size_t jacobian_entries_ = 0;
  std::size_t gradient_entries_ = 0;
  bool has_ranges_ = false;
  bool has_bounds_ = false;
  bool maximizes_ = false;
};

}  // namespace

bool starts_like_nl(std::string_view bytes) {
  if (!bytes.starts_with('g') && !bytes.starts_with('b')) return false;
  const std::string_view options = bytes.substr(1, bytes.find_first_of("#\r\n") - 1);
  const std::size_t second_line = bytes.find_first_not_of(" \t\r\n", bytes.find_first_of("\r\n"));
  return options.find_first_not_of("0123456789 \t.e+-") == std::string_view::npos &&
         second_line != std::string_view::npos && is_digit(bytes[second_line]);
}

Model read(std::string_view bytes, std::string_view name, const NameFiles& names) {
  if (bytes.starts_with('b')) return ModelReader(bytes, name).run(names);
  const std::string text = with_plain_characters(decode_text(bytes));
  Model model = ModelReader(text, name).run(names);
  const std::string_view last_line = std::string_view(text).substr(text.rfind('\n') + 1);
  if (!trimmed(last_line).empty() && last_line.find('#') == std::string_view::npos) {
    model.warnings.push_back(decode_text(name) + ": the last line has no line end, so its number may be cut short");
  }
  return model;
}

}  // namespace enclose::parser::nl
