#include "parser/smpl/reader.hpp"

#include <algorithm>
#include <utility>

#include "parser/scanning.hpp"
#include "parser/smpl/constraint_parser.hpp"

namespace enclose::parser::smpl {
namespace {

using enum TokenKind;

enum class Section : std::uint8_t { declarations, inputs, objective, constraints };

class StatementParser {
 public:
  explicit StatementParser(Context& context)
      : context_(context),
        findings_(context.findings),
        model_(context.model),
        tokens_(context.findings),
        parser_(context, tokens_, symbols_),
        constraints_(context, tokens_, parser_) {}

  std::vector<Condition> run() {
    while (!tokens_.at(end_of_file)) {
      const std::size_t start = tokens_.position();
      context_.statement = tokens_.peek().offset;
      if (!attempt(findings_, [&] { statement(); })) tokens_.skip_statement(start);
    }
    if (symbols_.empty() && !findings_.has_errors()) findings_.warn({0, "the model declares nothing"});
    for (Variable& variable : model_.variables) variable.auxiliary = variable.auxiliary && has_inputs_;
    return constraints_.take_conditions();
  }

 private:
  void statement() {
    if (tokens_.at(semicolon))
      return findings_.tolerate({tokens_.take().offset, "this statement is empty", "remove the ';'"});
    if (tokens_.peek().kind < var) throw missing_header();
    const Token header = tokens_.take();
    switch (header.kind) {
      case var:
        enter(Section::declarations, header);
        variables();
        break;
      case param:
        enter(Section::declarations, header);
        parameter();
        break;
      case input:
        enter(Section::inputs, header);
        inputs(header);
        break;
      case subject_to:
        enter(Section::constraints, header);
        constraints_.constraint(label());
        break;
      default:
        enter(Section::objective, header);
        objective(header);
    }
    if (tokens_.peek().kind >= var) throw tokens_.unexpected("';'", "end each statement with ';'");
    tokens_.expect(semicolon, "';'", "put an operator between two values, and ';' after the statement");
  }

  [[nodiscard]] Mistake missing_header() const {
    const std::string_view word = tokens_.text_of(tokens_.peek());
    std::string repair = suggestion(word, {"var", "param", "input", "minimize", "maximize", "min.", "max."});
    return tokens_.unexpected("'var', 'param', 'input', 'minimize', 'maximize' or 's.t.'",
                              repair.empty() ? "start each constraint with 's.t.' or 'subject to'" : repair);
  }

  void enter(Section section, const Token& header) {
    if (std::exchange(section_, section) <= section) return;
    findings_.tolerate({header.offset, "this statement is out of order",
                        "put the declarations first, then 'input', the objective and the constraints"});
  }

  std::string_view identifier(const Token& token) {
    const std::string_view word = tokens_.text_of(token);
    if (word.find('_') != std::string_view::npos) {
      findings_.tolerate({token.offset, "a name has only letters and digits", "remove the '_'"});
    }
    return word;
  }

  std::string_view label() {
    if (!tokens_.at(name) || tokens_.peek(1).kind != colon) return {};
    const Token token = tokens_.take();
    tokens_.take();
    return identifier(token);
  }

  /// Takes a name, and declares it with no value yet.
  Symbol& declare() {
    const Token token = tokens_.peek();
    const std::string_view word = tokens_.text_of(token);
    if (token.kind != name && !word.empty() && is_letter(word[0])) {
      throw Mistake{token.offset, in_quotes(word) + " is a keyword", "choose another name"};
    }
    tokens_.expect(name, "a name", "a name starts with a letter");
    findings_.check_limit(symbols_.size() + 1, most::entries, token.offset, "names");
    const auto [entry, is_new] = symbols_.try_emplace(identifier(token), Symbol{token.offset});
    if (is_new) return entry->second;
    throw Mistake{token.offset,
                  in_quotes(word) + " is already declared in line " +
                      std::to_string(findings_.source().line_of(entry->second.offset)),
                  "choose another name"};
  }

  /// The n of "{1..n}", after its brace.
  std::size_t vector_length() {
    const std::size_t offset = tokens_.peek().offset;
    const std::size_t first = parser_.whole_number("the first index");
    tokens_.expect(dots, "'..'", "write the indices as in {1..5}");
    const std::size_t last = parser_.whole_number("the last index");
    tokens_.expect(close_brace, "'}'");
    if (first != 1) throw Mistake{offset, "the first index must be 1", "write {1..n}"};
    if (last < first) throw Mistake{offset, "this range of indices is empty", "write {1..n} with n >= 1"};
    findings_.check_limit(last, most::entries, offset, "variables");
    return last;
  }

  const Value& variable() {
    const std::string word(tokens_.text_of(tokens_.peek()));
    Symbol& symbol = declare();
    if (tokens_.at(open_square))
      throw tokens_.unexpected("'{', ';' or bounds", "declare a vector as in 'var x{1..5};'");
    const bool is_vector = tokens_.accept(open_brace);
    const std::size_t length = is_vector ? vector_length() : 1;
    findings_.check_limit(model_.variables.size() + length, most::entries, symbol.offset, "variables");
    context_.spend(length, symbol.offset);
    Tensor column(Shape{length, 1});
    for (std::size_t k = 0; k < length; ++k) {
      column.entries[k] = model_.add_variable(
          Variable{.name = is_vector ? word + '[' + std::to_string(k + 1) + ']' : word, .auxiliary = true});
    }
    return symbol.value.emplace(Value{std::move(column), symbol.offset, true, true});
  }

  void variables() {
    const std::size_t first = model_.variables.size();
    std::vector<const Value*> declared;
    try {
      do {
        declared.push_back(&variable());
      } while (tokens_.accept(comma));
    } catch (const Mistake&) {
      excuse_remaining_names();
      throw;
    }
    if (tokens_.accept(integer)) {
      for (std::size_t k = first; k < model_.variables.size(); ++k) model_.variables[k].integer = true;
    }
    if (tokens_.at(in)) throw tokens_.unexpected("';' or bounds", "write bounds as in 'var x <i> [0,1];'");
    constraints_.initial_bounds(declared);
  }

  /// The uses of names that a faulty declaration lists are no further mistakes.
  void excuse_remaining_names() {
    for (std::size_t k = 0; tokens_.peek(k).kind != semicolon && tokens_.peek(k).kind < var; ++k) {
      const Token& next = tokens_.peek(k + 1);
      if (tokens_.peek(k).kind == comma && next.kind == name)
        symbols_.try_emplace(tokens_.text_of(next), Symbol{next.offset});
    }
  }

  void parameter() {
    const std::string word(tokens_.text_of(tokens_.peek()));
    Symbol& symbol = declare();
    tokens_.expect(equal, "'='", "write 'param p = value;', where the value gives the size");
    Value value = parser_.expression();
    if (value.variable) {
      throw Mistake{value.offset, "the value of a parameter must be a constant", "declare a variable and a constraint"};
    }
    for (const Expression& entry : value.tensor.entries) context_.unknowns.name(entry, word);
    symbol.value = std::move(value);
  }

  void inputs(const Token& header) {
    if (std::exchange(has_inputs_, true)) {
      findings_.tolerate({header.offset, "there can be only one 'input' statement", "join the lists"});
    }
    do {
      const Token token = tokens_.expect(name, "the name of a variable");
      const Value& value = parser_.value_named(token);
      if (!value.variable)
        throw Mistake{token.offset, in_quotes(tokens_.text_of(token)) + " is a parameter", "list only variables"};
      if (tokens_.at(open_square) || tokens_.at(open_brace)) {
        throw Mistake{tokens_.peek().offset, "'input' lists whole variables", "remove the indices"};
      }
      context_.spend(value.shape().size(), token.offset);
      for (const Expression& entry : value.tensor.entries) {
        model_.variables[(*model_.graph)[entry.node_in(*model_.graph)].index].auxiliary = false;
      }
    } while (tokens_.accept(comma));
  }

  void objective(const Token& header) {
    if (std::exchange(has_objective_, true)) {
      throw Mistake{header.offset, "there can be only one objective", "remove one, or make it a constraint"};
    }
    label();
    const Value value = parser_.expression();
    if (!value.shape().is_scalar()) {
      throw Mistake{value.offset, "the objective must be a scalar, not " + value.shape().description(),
                    "take an inner product or an entry"};
    }
    header.kind == minimize ? model_.minimize(value.scalar()) : model_.maximize(value.scalar());
  }

  Context& context_;
  Findings& findings_;
  Model& model_;
  Tokens tokens_;
  Symbols symbols_;
  ExpressionParser parser_;
  ConstraintParser constraints_;
  Section section_ = Section::declarations;
  bool has_inputs_ = false;
  bool has_objective_ = false;
};

}  // namespace

Model read(const Source& source, bool strict) {
  Context context(source, strict);
  std::vector<Condition> conditions = StatementParser(context).run();
  context.model.warnings = context.findings.conclude();
  impose(context, std::move(conditions));
  context.unknowns.settle();
  return std::move(context.model);
}

}  // namespace enclose::parser::smpl
