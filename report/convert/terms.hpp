#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "model/graph.hpp"
#include "report/convert/warnings.hpp"

namespace enclose::conversion {

/// A term's place in its store. Operands come before their users.
using TermId = std::uint32_t;

enum class Form : std::uint8_t {
  literal,  ///< the unsigned decimal `text`
  pi,
  variable,  ///< number `index`
  negation,
  sum,
  product,
  quotient,
  power,
  function,  ///< the element named `text`, or "sqrt"
  // Operand 1 where operand 0 passes the test, else operand 2. The other one may be undefined.
  if_positive,
  if_nonnegative,
  if_zero,
};

[[nodiscard]] constexpr bool is_choice(Form form) { return form >= Form::if_positive; }

struct Term {
  Form form;
  std::vector<TermId> operands;
  std::string text;
  std::size_t index = 0;
  bool total = true;  ///< certainly defined everywhere
  /// The number of terms in the tree of a constant's formula, which is always written in place; else 0.
  std::size_t number_size = 0;
};

/// What a language can say.
struct Vocabulary {
  /// The elements that it has beside those that all have: powers, exp, log, abs, min, max, floor, ceil, atan2, and sin,
  /// cos and tan with their inverse and hyperbolic forms.
  std::vector<std::string_view> extra_functions;
  bool has_only_doubles = false;  ///< no other literals, and no pi
  bool has_one_test = false;      ///< if_positive
};

/// Formulas in the words of one language, with exactly the values and domains of the graph's nodes. Unlike a graph it
/// folds nothing, so a constant can be a formula such as 1/10. Only a number that it warns of is rounded.
class Terms {
 public:
  Terms(const Graph& graph, Vocabulary vocabulary, Warnings& warnings)
      : graph_(&graph), vocabulary_(std::move(vocabulary)), warnings_(&warnings) {}

  [[nodiscard]] const Term& operator[](TermId id) const { return terms_[id]; }
  [[nodiscard]] std::size_t size() const { return terms_.size(); }

  /// Throws ConversionError if the language lacks the words.
  TermId of(NodeId root);
  /// Likewise for offset + the sum of weight * node.
  TermId of(const std::vector<WeightedNode>& pieces, const Number& offset);
  TermId number(const Number& value);
  TermId negation(TermId x);
  /// Lets the variable `index` stand for `node` from now on.
  void bind(NodeId node, std::size_t index) { images_[node] = add({.form = Form::variable, .index = index}); }
  /// The term that `node` has become, if any formula so far holds it.
  [[nodiscard]] std::optional<TermId> known(NodeId node) const;

 private:
  class FormulaReader;

  TermId add(Term term);
  TermId literal(std::string text) { return add({.form = Form::literal, .text = std::move(text), .number_size = 1}); }
  TermId operation(Form form, std::vector<TermId> operands) { return add({form, std::move(operands)}); }
  TermId function(std::string_view name, std::vector<TermId> operands);
  TermId product(std::vector<TermId> factors);
  TermId choice(Form test, TermId tested, TermId passed, TermId failed);
  TermId weighted(const Number& weight, NodeId node);
  TermId lowered(const Node& node);
  TermId conditional(const Node& node);
  TermId element(std::string_view name, TermId x, TermId second);

  /// Of a Spelling::equivalent. Nothing if it is empty, or the language lacks its words.
  std::optional<TermId> read_equivalent(std::string_view formula, TermId x, TermId y);
  std::optional<TermId> rational(const std::string& fraction);
  TermId whole_from_doubles(std::string digits);

  const Graph* graph_;
  Vocabulary vocabulary_;
  Warnings* warnings_;
  std::vector<Term> terms_;
  std::unordered_map<NodeId, TermId> images_;
  std::unordered_map<std::string, TermId> numbers_;
};

/// The terms that get a name, so that the text grows only as the graph does and no formula is nested deeply.
struct Sharing {
  std::vector<TermId> named;  ///< operands first
  /// By term: outside all branches of choices, so that a root is undefined where it is.
  std::vector<bool> always_needed;
};

struct SharingWishes {
  std::vector<TermId> named;  ///< also where they are used once
  /// The language evaluates every named term at every point, so one that may be undefined stays within its branch,
  /// unless it is large.
  bool is_eager = false;
};

[[nodiscard]] Sharing plan_sharing(const Terms& terms, const std::vector<TermId>& roots,
                                   const SharingWishes& wishes = {});

}  // namespace enclose::conversion
