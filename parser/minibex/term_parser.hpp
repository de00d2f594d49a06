#pragma once

#include <initializer_list>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "parser/minibex/syntax.hpp"
#include "parser/token_stream.hpp"

namespace enclose::parser::minibex {

/// The names in scope, and the grammar of expressions. Throws Mistake.
class TermParser : protected TokenStream<Token> {
 protected:
  explicit TermParser(Findings& findings)
      : TokenStream(findings.source().text(), tokenize(findings)), findings_(findings) {}

  const Token& expect(TokenKind kind, const char* wanted);
  /// "expected `wanted`, found ...", at the cursor.
  [[nodiscard]] Mistake unexpected(const char* wanted) const;

  /// Brings a name into scope, or reports why it cannot be.
  SymbolId declare(const Token& name, Role role);
  [[nodiscard]] bool is_known(std::string_view name) const;

  /// The names declared during its life go out of scope with it.
  class Scope {
   public:
    explicit Scope(TermParser& parser) : parser_(&parser), size_(parser.declared_.size()) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    TermParser* parser_;
    std::size_t size_;
  };

  TermId expression();

  Findings& findings_;
  std::size_t depth_ = 0;
  Program program_;
  Function* function_ = nullptr;  ///< the one being read

 private:
  struct Declared {
    std::string_view name;
    std::optional<SymbolId> shadowed;
  };

  TermId add(Form form, std::uint32_t offset, std::span<const TermId> operands, std::uint32_t value = 0);
  TermId add(Form form, std::uint32_t offset, std::initializer_list<TermId> operands = {}, std::uint32_t value = 0) {
    return add(form, offset, std::span(operands.begin(), operands.size()), value);
  }
  TermId add_number(const Number& value, std::uint32_t offset);
  TermId chain(Form form, TokenKind direct, TokenKind inverse, TermId (TermParser::*operand)());
  TermId product();
  TermId factor();
  TermId signed_product();
  TermId power();
  TermId indexed();
  TermId index();
  TermId atom();
  TermId decimal_number();
  TermId hex_number();
  TermId pair(Form form, TokenKind closing, const char* wanted);
  TermId group();
  TermId named();
  TermId symbol_use(const Token& name, SymbolId id);
  TermId undeclared(const Token& name);
  TermId indexed_sum(const Token& name);
  TermId call(Form form, const Token& name, std::uint32_t which, std::size_t least, std::size_t most);
  std::vector<TermId> arguments(std::vector<std::size_t>& commas);
  void close_parenthesis(const Token& opening);

  std::unordered_map<std::string_view, SymbolId> visible_;
  std::vector<Declared> declared_;
  std::unordered_set<std::string_view> reported_names_;
  std::unordered_map<std::string_view, std::uint32_t> decimals_;
};

}  // namespace enclose::parser::minibex
