#include <utility>

#include "parser/minibex/term_parser.hpp"
#include "parser/scanning.hpp"
#include "parser/size_limits.hpp"

namespace enclose::parser::minibex {
namespace {

using enum TokenKind;

bool is_comparison(TokenKind kind) { return kind >= equal && kind <= in; }
bool is_keyword(TokenKind kind) { return kind >= constants; }
int nesting_change(TokenKind kind) { return kind == open ? 1 : kind == close ? -1 : 0; }

class ProgramParser : TermParser {
 public:
  explicit ProgramParser(Findings& findings) : TermParser(findings) {}

  Program run() {
    if (!at(constants) && !at(function) && !at(variables)) {
      findings_.error(unexpected("'constants', 'function' or 'variables'"));
      while (!is_keyword(peek().kind)) take();
    }
    if (accept(constants)) {
      while (!is_keyword(peek().kind)) statement([&] { constant(); });
    }
    while (at(function)) function_definition();
    variable_block();
    while (at(function)) function_definition();
    if (accept(minimize)) statement([&] { objective(); });
    const bool has_constraints = accept(constraints);
    if (has_constraints) constraint_block();
    finish(has_constraints);
    return std::move(program_);
  }

 private:
  /// After a mistake in `step`, reading goes on with the next statement.
  template <class Step>
  void statement(Step step) {
    const std::size_t start = position_;
    if (!attempt(findings_, step)) skip_statement(start);
  }

  void skip_statement(std::size_t start) {
    int depth = 0;
    for (std::size_t k = start; k < position_; ++k) depth += nesting_change(tokens_[k].kind);
    while (!is_keyword(peek().kind)) {
      const TokenKind kind = take().kind;
      depth += nesting_change(kind);
      // Within parentheses a semicolon separates rows, unless the parenthesis was left open.
      if (kind == semicolon && (depth <= 0 || (peek().starts_line && !at(open)))) return;
    }
  }

  void end_statement() {
    if (accept(semicolon)) return;
    if (!peek().starts_line || at(invalid)) throw unexpected("an operator or ';'");
    const Token& last = previous();
    findings_.error({last.offset + last.length, "expected ';' at the end of the statement", "add ';'"});
  }

  std::vector<TermId> sizes() {
    std::vector<TermId> result;
    while (result.size() < 2 && accept(open_square)) {
      result.push_back(expression());
      expect(close_square, "']' after the size");
    }
    return result;
  }

  /// The name is declared after `rest` has read its definition, and also if that fails.
  template <class Rest>
  Declaration declaration(Role role, const char* wanted, Rest rest) {
    const Token& declared = expect(name, wanted);
    Declaration result;
    try {
      rest(result);
    } catch (const Mistake&) {
      declare(declared, role);
      throw;
    }
    result.symbol = declare(declared, role);
    return result;
  }

  void constant() {
    accept(times);
    program_.constants.push_back(declaration(Role::constant, "the name of a constant", [&](Declaration& result) {
      result.sizes = sizes();
      if (!accept(in)) expect(equal, "'=' or 'in' and the constant's value");
      result.value = expression();
    }));
    end_statement();
  }

  void variable_block() {
    if (!accept(variables)) {
      if (!findings_.has_errors()) findings_.error(unexpected("'variables'"));
      return;
    }
    if (is_keyword(peek().kind)) findings_.error(unexpected("the name of a variable"));
    while (!is_keyword(peek().kind)) statement([&] { variable(); });
  }

  void variable() {
    if (equal_ignoring_case(text_of(peek()), "maximize") && peek(1).kind != in && peek(1).kind != semicolon) {
      throw unexpected("'minimize'");
    }
    program_.variables.push_back(declaration(Role::variable, "the name of a variable", [&](Declaration& result) {
      result.sizes = sizes();
      if (accept(in)) result.value = expression();
    }));
    if (!at(comma) && !at(semicolon) && !peek().starts_line && !program_.variables.back().value) {
      throw unexpected("'in' and a domain, or ';'");
    }
    if (!accept(comma)) end_statement();
  }

  void function_definition() {
    take();
    const Token& declared = peek();
    Function defined;
    function_ = &defined;
    {
      const Scope scope(*this);
      if (attempt(findings_, [&] { function_heading(defined); })) function_body(defined);
    }
    function_ = nullptr;
    while (!is_keyword(peek().kind) || at(return_word)) take();
    if (!accept(end)) findings_.error(unexpected("the 'end' of the function"));
    if (declared.kind != name) return;
    const SymbolId symbol = declare(declared, Role::function);
    program_.symbols[symbol].function = static_cast<std::uint32_t>(program_.functions.size());
    program_.functions.push_back(std::move(defined));
  }

  void function_heading(Function& defined) {
    expect(name, "the name of the function");
    expect(open, "'(' and the function's arguments");
    do {
      defined.arguments.push_back(
          declaration(Role::argument, "the name of an argument", [&](Declaration& result) { result.sizes = sizes(); }));
    } while (accept(comma));
    expect(close, "',' or ')'");
  }

  void function_body(Function& defined) {
    while (!is_keyword(peek().kind)) {
      statement([&] {
        defined.locals.push_back(declaration(Role::local, "an assignment or 'return'", [&](Declaration& result) {
          expect(equal, "'='");
          result.value = expression();
        }));
        end_statement();
      });
    }
    attempt(findings_, [&] {
      expect(return_word, "'return'");
      const TermId result = expression();
      accept(semicolon);
      if (!at(end)) throw unexpected("the 'end' of the function");
      defined.result = result;
    });
  }

  void objective() {
    program_.objective = expression();
    if (!is_keyword(peek().kind)) end_statement();
  }

  void constraint_block() {
    if (at(semicolon) && peek(1).kind == end) take();
    program_.constraints = items();
    close_block("the constraints");
  }

  void close_block(const std::string& block) {
    if (accept(end)) return;
    Mistake mistake = unexpected(("the 'end' of " + block).c_str());
    mistake.repair = "add 'end'";
    findings_.error(mistake);
  }

  std::vector<Item> items() {
    std::vector<Item> result;
    while (!is_keyword(peek().kind) || at(for_word)) {
      if (at(for_word)) {
        loop(result);
        continue;
      }
      statement([&] {
        result.push_back(relation());
        if (!at(end) && !at(end_of_file)) end_statement();
      });
    }
    return result;
  }

  void loop(std::vector<Item>& siblings) {
    const NestingGuard guard(depth_, most::nesting, findings_, peek().offset);
    Item item{.kind = Item::Kind::loop, .offset = take().offset};
    const Scope scope(*this);
    bool has_range = false;
    statement([&] {
      item.symbol = declaration(Role::counter, "the name of the loop's index", [&](Declaration&) {
                      expect(equal, "'=' as in for i=1:n;");
                      item.left = expression();
                      expect(colon, "':' as in for i=1:n;");
                      item.right = expression();
                    }).symbol;
      end_statement();
      has_range = true;
    });
    if (at(end)) findings_.tolerate({peek().offset, "the loop has no constraint", "remove it"});
    item.body = items();
    close_block("the loop");
    accept(semicolon);
    if (has_range) siblings.push_back(std::move(item));
  }

  /// An expression alone is no relation, so a parenthesis that spans the whole statement must hold one.
  [[nodiscard]] bool at_parenthesized_relation() const {
    if (!at(open)) return false;
    std::size_t ahead = 1;
    for (int depth = 1; depth > 0; ++ahead) {
      if (is_keyword(peek(ahead).kind) || (peek(ahead).kind == semicolon && depth == 1)) return false;
      depth += nesting_change(peek(ahead).kind);
    }
    const TokenKind after = peek(ahead).kind;
    return after == semicolon || after == close || is_keyword(after);
  }

  Item relation() {
    const NestingGuard guard(depth_, most::nesting, findings_, peek().offset);
    if (at_parenthesized_relation()) {
      take();
      Item inner = relation();
      expect(close, "')'");
      return inner;
    }
    Item item{.offset = peek().offset};
    if (at(name) && text_of(peek()) == "integer") {
      take();
      expect(open, "'(' as in integer(x)");
      item.kind = Item::Kind::integer;
      item.left = expression();
      expect(close, "')'");
    } else if (at(name) && peek(1).kind == equal && !is_known(text_of(peek()))) {
      item.kind = Item::Kind::temporary;
      item.symbol = declaration(Role::temporary, "a name", [&](Declaration&) {
                      take();
                      item.left = expression();
                    }).symbol;
    } else {
      comparison(item);
    }
    return item;
  }

  void comparison(Item& item) {
    item.left = expression();
    if (!is_comparison(peek().kind)) throw unexpected("an operator or one of = <= >= < > in");
    item.offset = peek().offset;
    item.comparison = take().kind;
    item.right = expression();
    if (is_comparison(peek().kind)) {
      throw Mistake{peek().offset, "comparisons cannot be chained", "write two constraints, or 'x in [a,b]'"};
    }
  }

  void finish(bool has_constraints) {
    accept(end);
    if (at(semicolon) && peek(1).kind == end_of_file) {
      findings_.tolerate({take().offset, "nothing may follow the final 'end'", "remove the ';'"});
    }
    if (!at(end_of_file)) {
      Mistake mistake = unexpected(has_constraints ? "the end of the file" : "'minimize' or 'constraints'");
      if (is_keyword(peek().kind)) mistake.repair = "keep the order constants, variables, minimize, constraints, end";
      findings_.error(mistake);
    }
    if (findings_.has_errors()) return;
    if (!program_.objective && !has_constraints) {
      findings_.error({peek().offset, "the model has neither an objective nor constraints",
                       "add 'minimize ...;' or 'constraints ... end'"});
    }
    for (const Symbol& symbol : program_.symbols) {
      if (symbol.role != Role::temporary || symbol.used) continue;
      findings_.warn(
          {symbol.offset,
           in_quotes(symbol.name) + " is not declared, so this is no constraint but a temporary that is never used",
           "check the spelling, or declare it as a variable"});
    }
  }
};

}  // namespace

Program parse(Findings& findings) { return ProgramParser(findings).run(); }

}  // namespace enclose::parser::minibex
