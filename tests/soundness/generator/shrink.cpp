#include "tests/soundness/generator/judge.hpp"

namespace enclose::soundness {
namespace {

/// Changes the case in place, and takes back each change that loses the fault.
class Shrinker {
 public:
  Shrinker(Case failing, std::string fault) : case_(std::move(failing)), fault_(std::move(fault)) {}

  Case run() {
    do {
      has_shrunk_ = false;
      drop_from(case_.rows);
      drop_from(case_.penalties);
      drop_from(case_.terms);
      drop_from(case_.data);
      drop_options();
      for (std::size_t k = case_.unknowns.size(); k-- > 0 && case_.unknowns.size() > 1;) fix_unknown(k);
      for (Formula* formula : formulas_of(case_)) shrink_formula(*formula);
    } while (has_shrunk_);
    return case_;
  }

 private:
  static std::vector<Formula*> formulas_of(Case& stated) {
    std::vector<Formula*> formulas;
    for (Case::Row& row : stated.rows) formulas.insert(formulas.end(), {&row.body, &row.slack, &row.multiplier});
    for (auto& penalty : stated.penalties) formulas.push_back(&penalty.second);
    for (Formula& term : stated.terms) formulas.push_back(&term);
    return formulas;
  }

  template <class T>
  bool attempt(T& part, T smaller) {
    // To miss a witness takes the oracle far longer than any other verdict.
    const int most_attempts = fault_ == no_witness ? 30 : 3000;
    if (++attempts_ > most_attempts) return false;
    std::swap(part, smaller);
    if (judge(case_).fault == fault_) return has_shrunk_ = true;
    std::swap(part, smaller);
    return false;
  }

  template <class T>
  void drop_from(std::vector<T>& parts) {
    for (std::size_t k = parts.size(); k-- > 0;) {
      std::vector<T> fewer = parts;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(k));
      attempt(parts, std::move(fewer));
    }
  }

  void drop_options() {
    for (const auto& option : std::map(case_.options)) {
      std::map<std::string, double> fewer = case_.options;
      fewer.erase(option.first);
      attempt(case_.options, std::move(fewer));
    }
  }

  /// Replaces an unknown by its planted value.
  void fix_unknown(std::size_t index) {
    std::vector<Formula> values;
    for (std::size_t k = 0; k <= case_.unknowns.size(); ++k) values.push_back(variable(k < index ? k : k - 1));
    values[index] = case_.unknowns[index].planted[0];
    Case smaller = case_;
    smaller.unknowns.erase(smaller.unknowns.begin() + static_cast<std::ptrdiff_t>(index));
    for (Formula* formula : formulas_of(smaller)) *formula = with_values(*formula, values);
    attempt(case_, std::move(smaller));
  }

  void shrink_formula(Formula& formula) {
    const bool is_simplest = formula.kind == Formula::Kind::number && (formula.text == "0" || formula.text == "1");
    if (is_simplest || attempt(formula, number("0")) || attempt(formula, number("1"))) return;
    for (std::size_t k = 0; k < formula.arguments.size(); ++k) {
      if (attempt(formula, Formula(formula.arguments[k]))) return shrink_formula(formula);
    }
    for (Formula& argument : formula.arguments) shrink_formula(argument);
  }

  Case case_;
  std::string fault_;
  bool has_shrunk_ = false;
  int attempts_ = 0;
};

}  // namespace

Case shrink(Case failing, const std::string& fault) { return Shrinker(std::move(failing), fault).run(); }

}  // namespace enclose::soundness
