#include <algorithm>
#include <array>

#include "parser/polymath/families.hpp"
#include "parser/polymath/formula.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::polymath {
namespace {

using Kind = Statement::Kind;

/// Takes the first blank-separated field off `rest`.
Piece take_field(Piece& rest) {
  const std::string_view text = trimmed(rest.text);
  const Piece field = rest.piece(text.substr(0, text.find_first_of(" \t")));
  rest = rest.piece(trimmed(text.substr(field.text.size())));
  return field;
}

bool states_equality(TokenKind relation) { return relation == TokenKind::assign || relation == TokenKind::equal; }
bool bounds_above(TokenKind relation) { return relation == TokenKind::less || relation == TokenKind::at_most; }

/// Polymath's own form of a constraint.
std::string standard_form(const std::string& left, TokenKind relation, const std::string& right) {
  const bool reversed = bounds_above(relation);
  const bool is_equation = states_equality(relation);
  const std::string& larger = reversed ? right : left;
  const std::string& smaller = reversed ? left : right;
  const bool is_atom = name_length(smaller) == smaller.size() || decimal_length(smaller) == smaller.size();
  const std::string subtracted = smaller == "0" && !is_equation ? ""
                                 : is_atom                      ? " - " + smaller
                                                                : " - (" + smaller + ')';
  return larger + subtracted + (is_equation ? " = 0" : " > 0");
}

class OptimizationReader {
 public:
  OptimizationReader(const Program& program, Model& model, Findings& findings)
      : program_(program),
        model_(model),
        findings_(findings),
        names_(model, findings, "add a line 'NAME| guess lower upper' for an unknown, or 'NAME = ...' for a helper") {}

  void run() {
    model_.goal = Goal::minimize;
    if (program_.table) add_columns(*program_.table);
    for (const Statement& statement : program_.statements) {
      if (statement.kind == Kind::range) attempt(findings_, [&] { add_variable(statement); });
    }
    names_.add_helpers(program_);
    for (const Statement& statement : program_.statements) attempt(findings_, [&] { add_statement(statement); });
    if (program_.first(Kind::main) == nullptr) {
      report_missing_main();
    } else if (!findings_.has_errors()) {
      report_unused_variables();
    }
  }

 private:
  void add_columns(const Table& table) {
    for (std::size_t k = 0; k < table.columns.size(); ++k) {
      names_.define({.role = Role::column, .name = table.columns[k], .value = model_.column(k), .per_row = true});
    }
  }

  void add_variable(const Statement& statement) {
    const Token& name = statement.subject();
    if (!names_.define({.name = {name.text, name.offset}})) return;
    names_.find(name.text)->value = model_.add_variable(std::string(name.text));
    const std::span<const Token> body = statement.body();
    Piece rest{text_between(body.front(), body.back()), body.front().offset};
    std::array<Piece, 3> fields;
    std::array<std::optional<Number>, 3> values;
    for (std::size_t k = 0; k < 3; ++k) {
      fields[k] = take_field(rest);
      values[k] = range_value(fields[k], k);
    }
    const auto& [guess, lower, upper] = values;
    if (lower && upper && !certainly_at_most(*lower, *upper)) {
      throw Mistake{fields[1].offset, "the lower bound of " + in_quotes(name.text) + " is above its upper bound",
                    "swap them: the order is guess, lower bound, upper bound"};
    }
    if (guess && ((lower && !certainly_at_most(*lower, *guess)) || (upper && !certainly_at_most(*guess, *upper)))) {
      findings_.tolerate({fields[0].offset, "the guess for " + in_quotes(name.text) + " is outside its bounds",
                          "the order is guess, lower bound, upper bound"});
    }
    check_trailing_text(rest);
    model_.variables.back().limits = Limits(lower, upper);
    if (guess) model_.variables.back().guess = guess->nearest();
  }

  /// Field 0, 1 or 2 of a range line; nothing for an infinite bound.
  std::optional<Number> range_value(Piece field, std::size_t index) {
    if (field.text.empty()) {
      throw Mistake{field.offset, "expected three numbers after '|', found " + std::to_string(index),
                    "write 'name| guess lower upper', with blanks between the numbers"};
    }
    if (field.text.ends_with(',') || field.text.ends_with(';')) {
      field.text.remove_suffix(1);
      findings_.tolerate({field.offset + field.text.size(), "only blanks separate these numbers", "remove this sign"});
    }
    const std::string word = lower_case(field.text);
    if ((index == 1 && word == "-inf") || (index == 2 && (word == "inf" || word == "+inf"))) {
      findings_.tolerate({field.offset, "Polymath has no infinite bound", "write a number"});
      return std::nullopt;
    }
    std::optional<Number> value = numeric_literal(field.text);
    if (!value) throw not_a_number(field);
    return value;
  }

  void check_trailing_text(Piece rest) {
    if (rest.text.empty()) return;
    // Polymath drops the rest of "10 000" or "2 * pi", which would solve another problem than was meant.
    const bool continues_number = is_digit(rest.text[0]) || rest.text.find_first_of("+-*/^.,") == 0;
    if (continues_number && !findings_.is_strict()) {
      throw Mistake{rest.offset, in_quotes(rest.text) + " follows the upper bound",
                    "write exactly three plain numbers: guess, lower bound, upper bound"};
    }
    findings_.warn({rest.offset, "the text after the three numbers is ignored", "start a comment with '#'"});
  }

  void add_statement(const Statement& statement) {
    if (statement.kind == Kind::other) add_constraint(statement);
    if (statement.kind == Kind::main) add_main(statement);
    if (statement.kind == Kind::root || statement.kind == Kind::setting) {
      throw Mistake{
          statement.offset(), "this line belongs to an equation program (NLE), but the rest is an optimization (NLP)",
          statement.kind == Kind::root ? "write a constraint as 'expression = 0'" : "write 'name| guess lower upper'"};
    }
  }

  void add_main(const Statement& statement) {
    if (const Statement* first = program_.first(Kind::main); first != &statement) {
      throw Mistake{
          statement.offset(),
          "there is already a main statement on line " + std::to_string(findings_.source().line_of(first->offset())),
          "keep exactly one 'min:' or 'fit:'"};
    }
    const std::string word = lower_case(statement.subject().text);
    if (word == "max") {
      findings_.tolerate({statement.offset(), "Polymath has no 'max:'", "write 'min: -(...)'"});
    } else if (word != statement.subject().text) {
      findings_.tolerate({statement.offset(), "'min:' and 'fit:' are in lower case", "write " + in_quotes(word + ':')});
    }
    if (word == "fit") return add_fit(statement);
    Formula formula(statement.body(), names_);
    Expression objective = formula.whole();
    if (formula.per_row()) {
      findings_.warn({statement.offset(), "the objective uses the table, and is read as the sum over its rows",
                      "for least squares, write 'fit: y = ...'"});
      objective = sum(by_rows(objective, statement));
    }
    word == "max" ? model_.maximize(objective) : model_.minimize(objective);
  }

  void add_fit(const Statement& statement) {
    if (!program_.table) {
      throw Mistake{statement.offset(), "'fit:' needs a data table",
                    "add one between '[' and ']': a line of names, then rows of numbers"};
    }
    const std::span<const Token> body = statement.body();
    Formula formula(body, names_);
    const Expression observed = formula.arithmetic();
    const bool is_measured = formula.per_row();
    if (!formula.accept(TokenKind::assign)) throw formula.unexpected("'='", "write 'fit: y = expression'");
    const Expression predicted = formula.whole();
    const Token& dependent = body.front();
    if (dependent.kind != TokenKind::name || body[1].kind != TokenKind::assign) {
      findings_.tolerate({dependent.offset, "the left side of 'fit:' is one name", "define a helper for it"});
    } else if (const auto again = std::ranges::find(body.subspan(1), dependent.text, &Token::text);
               again != body.end()) {
      findings_.tolerate({again->offset,
                          "the dependent variable " + in_quotes(dependent.text) + " is also on the right side",
                          "remove it from the right side"});
    }
    if (!is_measured && !findings_.has_errors()) {
      findings_.warn(
          {dependent.offset, "the left side of 'fit:' does not come from the table", "name a measured column"});
    }
    if (model_.variables.empty()) {
      findings_.warn({statement.offset(), "the fit has no parameter", "add a line 'name| guess lower upper' for each"});
    }
    model_.fit_to(rows_for(square(observed - predicted), statement), observed, predicted);
    for (const Piece& column : program_.table->columns) model_.fit->column_names.emplace_back(column.text);
  }

  void add_constraint(const Statement& statement) {
    const auto is_relation = [](TokenKind kind) { return kind == TokenKind::assign || is_comparison(kind); };
    const Token& start = statement.tokens.front();
    if (std::ranges::none_of(statement.tokens, is_relation, &Token::kind)) {
      const bool lacks_colon = start.text == "min" || start.text == "minimize";
      throw Mistake{
          start.offset, "this line is not a constraint, a definition or a main statement",
          lacks_colon ? "write 'min: expression'" : "write a constraint as 'expression = 0' or 'expression > 0'"};
    }
    Formula formula(statement.body(), names_);
    const Expression left = formula.arithmetic();
    const std::string left_text(formula.text_since(start));
    if (!is_relation(formula.peek().kind))
      throw formula.unexpected("'= 0' or '> 0'", "end the constraint with one of them");
    const Token& relation = formula.advance();
    const Token& right_start = formula.peek();
    const Expression right = formula.arithmetic();
    const std::string right_text(formula.text_since(right_start));
    if (is_relation(formula.peek().kind) || is_keyword(formula.peek().kind)) {
      throw Mistake{formula.peek().offset, "a line holds only one constraint", "write each on a line of its own"};
    }
    formula.expect_end();
    check_form(left_text, relation, right_text);
    const Relation closed = states_equality(relation.kind) ? left == right
                            : bounds_above(relation.kind)  ? left <= right
                                                           : left >= right;
    if (!formula.per_row()) return model_.add_constraint(closed);
    findings_.warn({start.offset, "this constraint uses the table, and is read as holding in every row"});
    for (const Expression& body : by_rows(closed.body, statement)) model_.add_constraint({body, closed.limits});
  }

  void check_form(const std::string& left, const Token& relation, const std::string& right) {
    const bool is_supported = relation.kind == TokenKind::assign || relation.kind == TokenKind::greater;
    if (is_supported && right == "0") return;
    findings_.tolerate({relation.offset,
                        is_supported ? "the right side of a Polymath constraint is exactly 0"
                                     : "Polymath has no constraint with " + in_quotes(relation.text),
                        "write " + in_quotes(standard_form(left, relation.kind, right))});
  }

  /// The rows of the table, if writing out `expression` for each of them stays within the size limits.
  const std::vector<std::vector<Number>>& rows_for(const Expression& expression, const Statement& statement) {
    if (!program_.table) throw Mistake{};
    const Table& table = *program_.table;
    if (table.rows.empty() && !findings_.has_errors()) {
      // Polymath's own check lets this pass, but there is nothing to solve.
      const Mistake empty{table.offset, "the table has no rows", "add rows of numbers below its header"};
      findings_.is_strict() ? findings_.warn(empty) : findings_.error(empty);
    }
    const NodeId root = expression.node_in(*model_.graph);
    for (const NodeId id : model_.graph->cone({&root, 1})) {
      written_out_ += table.rows.size() * (*model_.graph)[id].children.size();
    }
    findings_.check_limit(written_out_, 2 * most::graph_nodes, statement.offset(),
                          "operands once its table is written out");
    return table.rows;
  }

  std::vector<Expression> by_rows(const Expression& expression, const Statement& statement) {
    std::vector<Expression> result;
    for (const std::vector<Number>& row : rows_for(expression, statement))
      result.push_back(model_.at_row(expression, row));
    return result;
  }

  void report_missing_main() {
    if (program_.table) {
      findings_.error(
          {program_.table->offset, "the program has a table but no 'fit:'", "add a line 'fit: y = expression'"});
    } else if (!findings_.has_errors()) {
      findings_.error({program_.first(Kind::range)->offset(), "the program has variables but no 'min:'",
                       "add a line 'min: expression'"});
    }
  }

  void report_unused_variables() {
    for (const Variable& variable : model_.variables) {
      const Definition& definition = *names_.find(variable.name);
      if (definition.used) continue;
      findings_.tolerate({definition.name.offset, "the variable " + in_quotes(variable.name) + " is never used",
                          "remove this line, or use the variable"});
    }
  }

  const Program& program_;
  Model& model_;
  Findings& findings_;
  Names names_;
  std::size_t written_out_ = 0;
};

}  // namespace

void read_optimization(const Program& program, Model& model, Findings& findings) {
  OptimizationReader(program, model, findings).run();
}

}  // namespace enclose::parser::polymath
