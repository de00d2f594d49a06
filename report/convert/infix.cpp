#include "report/convert/infix.hpp"

#include <limits>

namespace enclose::conversion {
namespace {

/// Where to end the first line: at the blank within the fewest brackets, in the second half of the line if possible.
std::size_t line_break(std::string_view text, std::size_t width) {
  std::size_t best = text.find(' ', width);
  int depth = 0;
  int least = std::numeric_limits<int>::max();
  for (std::size_t k = 0; k < width; ++k) {
    depth += text[k] == '(' || text[k] == '[' ? 1 : text[k] == ')' || text[k] == ']' ? -1 : 0;
    if (text[k] != ' ' || depth > least) continue;
    best = k;
    if (k >= width / 2) least = depth;
  }
  return best;
}

}  // namespace

std::string Infix::define(TermId id, std::string name) {
  std::string formula = text(id);
  names_[id] = std::move(name);
  return formula;
}

Infix::Binding Infix::binding_of(TermId id) const {
  if (names_.contains(id)) return Binding::atom;
  switch ((*terms_)[id].form) {
    case Form::negation:
    case Form::sum:
      return Binding::sum;
    case Form::quotient:
      return Binding::quotient;
    case Form::product:
      return Binding::product;
    case Form::power:
      return Binding::power;
    default:
      return Binding::atom;
  }
}

std::string Infix::within(TermId id, Binding least) const {
  if (const auto name = names_.find(id); name != names_.end()) return name->second;
  if (spell_number_ && (*terms_)[id].number_size > 0) {
    const Infix plain(*terms_, *variables_, call_);
    return spell_number_(plain.text(id), plain.within(id, least));
  }
  return binding_of(id) < least ? '(' + bare((*terms_)[id]) + ')' : bare((*terms_)[id]);
}

std::string Infix::bare(const Term& term) const {
  const std::vector<TermId>& operands = term.operands;
  std::string result;
  switch (term.form) {
    case Form::literal:
      return term.text;
    case Form::pi:
      return "pi";
    case Form::variable:
      return (*variables_)[term.index];
    case Form::negation:
      return '-' + within(operands[0], Binding::quotient);
    case Form::sum:
      for (const TermId id : operands) {
        const bool is_subtracted = (*terms_)[id].form == Form::negation && !names_.contains(id);
        // A constant has no blanks, so that it is one item of a list.
        const std::string blank = result.empty() || term.number_size > 0 ? "" : " ";
        if (is_subtracted || !result.empty()) result.append(blank).append(is_subtracted ? "-" : "+").append(blank);
        result += within(is_subtracted ? (*terms_)[id].operands[0] : id, Binding::quotient);
      }
      return result;
    case Form::product:
      result = within(operands[0], Binding::quotient);
      for (const TermId id : std::span(operands).subspan(1)) result += '*' + within(id, Binding::product);
      return result;
    case Form::quotient:
      return within(operands[0], Binding::quotient) + '/' + within(operands[1], Binding::power);
    case Form::power:
      return within(operands[0], Binding::atom) + '^' + within(operands[1], Binding::atom);
    default:
      break;
  }
  std::vector<std::string> texts;
  texts.reserve(operands.size());
  for (const TermId id : operands) texts.push_back(text(id));
  return call_(term, texts);
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (std::size_t k = 0; k < parts.size(); ++k) text.append(k == 0 ? "" : separator).append(parts[k]);
  return text;
}

std::string statement_lines(std::string_view indent, std::string_view statement, std::string_view comment) {
  constexpr std::size_t width = 100;
  std::string text(indent);
  while (statement.size() > width) {
    const std::size_t blank = line_break(statement, width);
    if (blank == std::string_view::npos) break;
    text.append(statement.substr(0, blank)).append("\n    ").append(indent);
    statement.remove_prefix(blank + 1);
  }
  text += statement;
  if (!comment.empty()) text += "  // " + one_line(comment);
  return text + '\n';
}

}  // namespace enclose::conversion
