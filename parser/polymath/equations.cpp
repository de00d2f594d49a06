#include <algorithm>

#include "parser/polymath/families.hpp"
#include "parser/polymath/formula.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::polymath {
namespace {

using Kind = Statement::Kind;

struct Setting {
  const Statement* statement = nullptr;
  std::optional<Number> value;  ///< missing after a mistake
};

/// The variable of a root line, with what its settings say.
struct Unknown {
  [[nodiscard]] std::string name() const { return std::string(root->subject().text); }

  const Statement* root = nullptr;
  Expression value;
  Setting guess, lower, upper;
  std::optional<TokenKind> sign;  ///< the comparison with 0 after the guess
};

class EquationReader {
 public:
  EquationReader(const Program& program, Model& model, Findings& findings)
      : program_(program),
        model_(model),
        findings_(findings),
        names_(model, findings, "define it with a line 'NAME = ...'") {}

  void run() {
    for (const Statement& statement : program_.statements) {
      if (statement.kind == Kind::root) add_unknown(statement);
    }
    model_.goal = program_.first(Kind::root) == nullptr ? Goal::evaluate : Goal::roots;
    names_.add_helpers(program_);
    for (const Statement& statement : program_.statements) {
      attempt(findings_, [&] {
        if (statement.kind == Kind::root) add_equation(statement);
        if (statement.kind == Kind::setting) add_setting(statement);
        if (statement.kind == Kind::other) add_anonymous(statement);
      });
    }
    for (std::size_t k = 0; k < unknowns_.size(); ++k) {
      check_completeness(unknowns_[k]);
      complete_variable(unknowns_[k], model_.variables[k]);
    }
  }

 private:
  [[nodiscard]] bool is_system() const { return unknowns_.size() > 1; }

  void add_unknown(const Statement& root) {
    const Token& name = root.subject();
    if (root.tokens[0].text != "f")
      findings_.tolerate({root.offset(), "a root line starts with a small 'f'", "write 'f'"});
    if (!names_.define({.name = {name.text, name.offset}})) return;
    const Expression value = model_.add_variable(std::string(name.text));
    names_.find(name.text)->value = value;
    index_of_.emplace(name.text, unknowns_.size());
    unknowns_.push_back({&root, value});
  }

  void add_equation(const Statement& root) {
    Formula formula(root.body(), names_);
    const Expression left = formula.expression();
    Expression right = 0;
    if (formula.at(TokenKind::assign)) {
      const std::size_t offset = formula.advance().offset;
      const Token& start = formula.peek();
      right = formula.arithmetic();
      const std::string text(formula.text_since(start));
      findings_.tolerate(
          {offset, "a root line gives only the expression that is to be zero, with no second '='",
           text == "0" ? "remove the '= 0'" : "write " + in_quotes("- (" + text + ')') + " in its place"});
    }
    formula.expect_end();
    model_.add_constraint(left == right, "f(" + std::string(root.subject().text) + ')');
  }

  void add_anonymous(const Statement& statement) {
    const Token& start = statement.tokens.front();
    if (std::ranges::count(statement.tokens, TokenKind::assign, &Token::kind) > 0 && start.kind != TokenKind::if_word) {
      throw Mistake{start.offset, "this equation is neither 'name = ...' nor a root line",
                    "to solve a = b for x, write 'f(x) = a - (b)'"};
    }
    if (start.kind == TokenKind::plus || start.kind == TokenKind::minus) {
      const Mistake continued{start.offset, "a line that starts with a sign does not continue the line before it",
                              "keep each statement on one line"};
      if (model_.goal == Goal::roots) throw Mistake(continued);
      if (start.kind == TokenKind::plus) findings_.warn(continued);
    }
    Formula formula(statement.body(), names_);
    const Expression value = formula.expression();
    const std::string text(formula.text_since(start));
    formula.expect_end();
    if (model_.goal == Goal::roots) {
      if (std::ranges::any_of(statement.tokens, is_comparison, &Token::kind)) {
        throw Mistake{start.offset, "a program with root lines takes no inequality",
                      "write 'x(0) = 1 >0' for a sign, or 'x(min) = ...' for a bound"};
      }
      findings_.tolerate({start.offset, "an anonymous expression belongs only in a program without root lines",
                          "remove it, or name it: " + in_quotes("value = " + text)});
    }
    // A line that only repeats a name or an expression would list its value twice.
    const Definition* named = names_.find(text);
    if (named == nullptr && anonymous_.insert(text).second) model_.add_derived(text, value);
  }

  /// The unknown that a setting is about; null if the setting is to be ignored.
  Unknown* target_of(const Statement& setting, bool is_guess) {
    const Token& name = setting.subject();
    if (const auto found = index_of_.find(name.text); found != index_of_.end()) return &unknowns_[found->second];
    const std::string root_line = "'f(" + std::string(name.text) + ") = ...'";
    const Mistake mistake{name.offset, in_quotes(name.text) + " has no root line, so it takes no guess or bound",
                          "remove this line, or add " + root_line};
    if (unknowns_.empty() || (is_system() && !is_guess)) throw Mistake(mistake);
    if (is_guess) {
      findings_.tolerate(mistake);
      return nullptr;
    }
    const std::string unknown = unknowns_[0].name();
    findings_.warn({name.offset, "this is read as a bound of " + in_quotes(unknown) + ", the variable of the root line",
                    "write " + in_quotes(unknown) + " for " + in_quotes(name.text)});
    return &unknowns_[0];
  }

  void add_setting(const Statement& statement) {
    const Token& which = statement.tokens[2];
    const std::string word = lower_case(which.text);
    if (word == "f")
      throw Mistake{statement.offset(), "a final value belongs to a differential equation", "remove this line"};
    if (word != which.text)
      findings_.tolerate({which.offset, "'min' and 'max' are in lower case", "write " + in_quotes(word)});
    const bool is_guess = word == "0";
    Unknown* unknown = target_of(statement, is_guess);
    if (unknown == nullptr) return;
    Setting& setting = is_guess ? unknown->guess : word == "min" ? unknown->lower : unknown->upper;
    const std::string name = unknown->name();
    if (setting.statement != nullptr) {
      const std::size_t line = findings_.source().line_of(setting.statement->offset());
      throw Mistake{statement.offset(), name + '(' + word + ") is already given on line " + std::to_string(line),
                    "remove one of the two"};
    }
    setting.statement = &statement;
    if (is_guess && !is_system()) {
      findings_.tolerate({statement.offset(), "a single equation takes bounds, not an initial guess",
                          "write '" + name + "(min) = ...' and '" + name + "(max) = ...' in its place"});
    } else if (!is_guess && is_system()) {
      findings_.tolerate({statement.offset(), "a Polymath system takes initial guesses, not bounds",
                          "write '" + name + "(0) = ...' in its place"});
    }
    Formula formula(statement.body(), names_);
    const Number value = constant(formula);
    if (is_guess && is_comparison(formula.peek().kind)) unknown->sign = sign_limit(formula);
    formula.expect_end();
    setting.value = value;
  }

  Number constant(Formula& formula) {
    const Token& start = formula.peek();
    const std::optional<Number> value = formula.arithmetic().constant();
    const std::string_view text = formula.text_since(start);
    if (!value) throw Mistake{start.offset, in_quotes(text) + " is not a defined constant", "write a number"};
    if (!numeric_literal(text)) {
      findings_.tolerate({start.offset, "a guess or a bound is a numeric literal, not an expression",
                          "write the value of " + in_quotes(text)});
    }
    return *value;
  }

  TokenKind sign_limit(Formula& formula) {
    const Token& sign = formula.advance();
    const std::optional<Number> limit = numeric_literal(formula.advance().text);
    if (sign.kind == TokenKind::equal || !limit || !limit->is(0)) {
      throw Mistake{sign.offset, "only a sign limit can follow a guess", "write '>0' or '>=0'"};
    }
    if (sign.kind == TokenKind::less || sign.kind == TokenKind::at_most) {
      findings_.tolerate({sign.offset, "Polymath's sign limits are '>0' and '>=0'", "solve for the negated variable"});
    }
    const auto directive = std::ranges::find_if(program_.directives, [](const Directive& one) {
      return one.key == method_directive && one.value == constrained_method;
    });
    if (directive == program_.directives.end()) {
      findings_.tolerate({sign.offset, "a sign limit needs the constrained method",
                          "add the line '#@ NLE_SOLUTION_METHOD_INDEX = 3'"});
    } else if (!directive->alone) {
      findings_.tolerate({directive->offset, "the directive for sign limits has other text on its line",
                          "move the other text to a line of its own"});
    }
    return sign.kind;
  }

  void check_completeness(const Unknown& unknown) {
    if (unknown.guess.statement != nullptr) return;
    const std::string name = unknown.name();
    const std::size_t offset = unknown.root->subject().offset;
    const auto missing = [&](const char* what, const char* word) {
      findings_.tolerate(
          {offset, in_quotes(name) + " has no " + what, "add the line '" + name + '(' + word + ") = ...'"});
    };
    const bool has_lower = unknown.lower.statement != nullptr;
    const bool has_upper = unknown.upper.statement != nullptr;
    if (is_system()) {
      if (!has_lower || !has_upper) missing("initial guess", "0");
    } else if (!has_lower && !has_upper) {
      findings_.tolerate({offset, in_quotes(name) + " has no bounds",
                          "add the lines '" + name + "(min) = ...' and '" + name + "(max) = ...'"});
    } else if (!has_lower || !has_upper) {
      missing(has_lower ? "upper bound" : "lower bound", has_lower ? "max" : "min");
    }
  }

  void complete_variable(const Unknown& unknown, Variable& variable) {
    const std::optional<Number>& lower = unknown.lower.value;
    const std::optional<Number>& upper = unknown.upper.value;
    if (lower && upper && certainly_at_most(*upper, *lower)) {
      findings_.error({unknown.upper.statement->offset(),
                       "the minimum of " + in_quotes(variable.name) + " is not less than its maximum",
                       "swap the two values, or move them apart"});
    }
    variable.limits = Limits(lower, upper);
    if (const std::optional<Number>& guess = unknown.guess.value) variable.guess = guess->nearest();
    model_.root_from_guess = model_.root_from_guess || !lower || !upper;
    if (unknown.sign) add_sign_limit(*unknown.sign, unknown.value, variable);
  }

  void add_sign_limit(TokenKind sign, const Expression& value, Variable& variable) {
    const bool positive = sign == TokenKind::greater || sign == TokenKind::at_least;
    const Limits closed = positive ? Limits::at_least(0) : Limits::at_most(0);
    if (const std::optional<Limits> both = variable.limits.intersected(closed)) {
      variable.limits = *both;
    } else {
      model_.add_constraint({value, closed});
    }
    if (sign == TokenKind::greater) model_.add_constraint(value > 0, variable.name + " > 0");
    if (sign == TokenKind::less) model_.add_constraint(value < 0, variable.name + " < 0");
  }

  const Program& program_;
  Model& model_;
  Findings& findings_;
  Names names_;
  std::vector<Unknown> unknowns_;
  std::unordered_map<std::string_view, std::size_t> index_of_;
  std::unordered_set<std::string> anonymous_;
};

}  // namespace

void read_equations(const Program& program, Model& model, Findings& findings) {
  EquationReader(program, model, findings).run();
}

}  // namespace enclose::parser::polymath
