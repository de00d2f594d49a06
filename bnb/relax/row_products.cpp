// Reformulation-linearization: a linear row times a column is linear in the products of columns.

#include <map>
#include <set>

#include "bnb/relax/lifting.hpp"

namespace enclose::relax {
namespace {

class RowMultiplier {
 public:
  RowMultiplier(Lifting& lifting, const Tape& tape) : lifting_(lifting), partners_(lifting.columns.size()) {
    for (Index index = 0; index < lifting.columns.size(); ++index) learn_from(index, tape);
    columns_left_ = 60 + products_.size();
    entries_left_ = 2000 + 20 * products_.size();
  }

  void multiply_rows() {
    // The definition of a sum is a row too, which ties the product with a sum to the products with its terms.
    std::vector<LinearRow> equalities;
    for (Index index = 0; index < lifting_.columns.size(); ++index) {
      // The axes of quadratic forms have no slot; they are dense, and their products would add little.
      if (lifting_.columns[index].kind != Kind::sum || lifting_.columns[index].slot == none) continue;
      equalities.push_back({lifting_.columns[index].a, 0.0});
      equalities.back().form.terms.push_back({index, -1.0});
    }
    const auto row_count = static_cast<Index>(lifting_.rows.size());
    for (Index row = 0; row < row_count; ++row) {
      if (is_equality(lifting_.rows[row])) equalities.push_back(lifting_.rows[row]);
    }
    for (std::size_t row = 0; row < equalities.size(); ++row) multiply_equality(equalities[row], row, true);
    // The new products may complete other rows.
    for (const auto& [x, y] : added_) befriend(x, y);
    for (std::size_t row = 0; row < equalities.size(); ++row) multiply_equality(equalities[row], row, false);
    for (Index row = 0; row < row_count; ++row) {
      if (!is_equality(lifting_.rows[row])) multiply_inequality(row);
    }
  }

 private:
  static bool is_equality(const LinearRow& row) {
    return row.limits.is_bounded() && row.limits.width() <= 1e-14 * row.limits.magnitude();
  }

  void learn_from(Index index, const Tape& tape) {
    const Column& column = lifting_.columns[index];
    const Form self = Form::of(index);
    if (column.kind == Kind::product) learn(column.a, column.b, self);
    if (column.kind == Kind::square) learn(column.a, column.a, self);
    if (column.kind == Kind::quotient) learn(self, column.b, column.a);
    if (column.kind == Kind::unary && tape[column.slot].unary == &element::integer_power &&
        tape[column.slot].parameter.integer() == -1) {
      learn(self, column.a, {{}, 1.0});
    }
  }

  /// From (v x + c) (w y + d) = product, finds x y. Two ways to write it give a row.
  void learn(const Form& a, const Form& b, Form product) {
    if (a.terms.size() != 1 || b.terms.size() != 1) return;
    const auto [x, v] = a.terms[0];
    const auto [y, w] = b.terms[0];
    if ((v * w).contains(0.0)) return;
    product.add(-1.0, product_without_monomial(a, b));
    Form monomial;
    monomial.add(1.0 / (v * w), product);
    monomial.merge();
    const auto [known, is_new] = products_.try_emplace(std::minmax(x, y), monomial);
    if (is_new) {
      befriend(x, y);
      return;
    }
    monomial.add(-1.0, known->second);
    monomial.merge();
    lifting_.rows.push_back({std::move(monomial), 0.0});
  }

  void befriend(Index x, Index y) {
    partners_[x].push_back(y);
    if (x != y) partners_[y].push_back(x);
  }

  /// For each column, with how many terms of the form the model multiplies it.
  [[nodiscard]] std::map<Index, std::size_t> factors_of(const Form& form) const {
    std::map<Index, std::size_t> counts;
    if (form.terms.size() < 2 || form.terms.size() > entries_left_) return counts;
    for (const auto& term : form.terms) {
      for (const Index partner : partners_[term.index]) ++counts[partner];
    }
    return counts;
  }

  [[nodiscard]] std::size_t missing_products(const Form& form, Index factor) const {
    return std::ranges::count_if(
        form.terms, [&](const Entry<Interval>& term) { return !products_.contains(std::minmax(term.index, factor)); });
  }

  /// Adds the columns that are missing.
  Form multiply(const Form& form, Index factor) {
    Form result{{{factor, form.constant}}, 0.0};
    for (const auto& [index, weight] : form.terms) {
      const auto [known, is_new] = products_.try_emplace(std::minmax(index, factor));
      if (is_new) {
        known->second = Form::of(lifting_.add_column(
            index == factor ? Column{.kind = Kind::square, .a = Form::of(index)}
                            : Column{.kind = Kind::product, .a = Form::of(index), .b = Form::of(factor)}));
        added_.emplace_back(index, factor);
        --columns_left_;
      }
      result.add(weight, known->second);
    }
    result.merge();
    entries_left_ -= std::min(entries_left_, result.terms.size());
    return result;
  }

  void multiply_equality(const LinearRow& row, std::size_t number, bool may_add_columns) {
    Form zero = row.form;
    zero.constant -= row.limits;
    for (const auto& [factor, present] : factors_of(zero)) {
      if (present < 2 || entries_left_ == 0) continue;
      const std::size_t missing = missing_products(zero, factor);
      if (missing > (may_add_columns ? std::min(2 * present, columns_left_) : 0)) continue;
      if (!multiplied_.emplace(number, factor).second) continue;
      lifting_.rows.push_back({multiply(zero, factor), 0.0});
    }
  }

  void multiply_inequality(Index row) {
    const Form& form = lifting_.rows[row].form;
    for (const auto& [factor, present] : factors_of(form)) {
      if (entries_left_ == 0 || missing_products(form, factor) > 0) continue;
      lifting_.row_products.push_back({row, factor, multiply(form, factor)});
    }
  }

  Lifting& lifting_;
  std::map<std::pair<Index, Index>, Form> products_;
  std::vector<std::vector<Index>> partners_;
  std::vector<std::pair<Index, Index>> added_;
  std::set<std::pair<std::size_t, Index>> multiplied_;
  std::size_t columns_left_ = 0;
  std::size_t entries_left_ = 0;
};

}  // namespace

void add_row_products(Lifting& lifting, const Tape& tape) { RowMultiplier(lifting, tape).multiply_rows(); }

}  // namespace enclose::relax
