#include "tests/soundness/generator/program.hpp"

#include <cmath>

namespace enclose::soundness {
namespace {

Formula at_planted(const Case& stated, Formula formula, std::size_t which) {
  std::vector<Formula> values;
  values.reserve(stated.unknowns.size() + 1);
  for (const Case::Unknown& unknown : stated.unknowns) values.push_back(unknown.planted.at(which));
  values.push_back(variable(stated.unknowns.size()));
  return with_values(std::move(formula), values);
}

Formula change_of(const Formula& formula, const char* planted = "at0") {
  return applied("-", {formula, applied(planted, {formula})});
}

Formula sum_of(std::vector<Formula> terms) {
  Formula sum = terms.empty() ? Formula() : std::move(terms[0]);
  for (std::size_t k = 1; k < terms.size(); ++k) {
    std::vector<Formula> pair(2);
    pair[0] = std::move(sum);
    pair[1] = std::move(terms[k]);
    sum = applied("+", std::move(pair));
  }
  return sum;
}

Program::Condition condition_of(const Case::Row& row) {
  const Formula value = applied("at0", {row.body});
  if (row.relation == "=") return {row.body, value, true};
  if (row.relation == "||") return {applied("*", {change_of(row.body), change_of(row.slack, "at1")}), {}, true};
  const bool is_strict = row.relation.size() == 1 && row.slack.nearest > 0;
  if (row.relation[0] == '<') return {row.body, applied("+", {value, row.slack}), false, is_strict};
  return {applied("-", {value, row.slack}), row.body, false, is_strict};
}

Formula sum_of_squares(const Case& stated) {
  std::vector<Formula> values;
  for (std::size_t k = 0; k <= stated.unknowns.size(); ++k) values.push_back(variable(k));
  const Formula predicted = resolved(stated, sum_of(stated.terms));
  std::vector<Formula> squares;
  for (const auto& [abscissa, observed] : stated.data) {
    values.back() = abscissa;
    squares.push_back(applied("square", {applied("-", {observed, with_values(predicted, values)})}));
  }
  return sum_of(std::move(squares));
}

Formula objective_of(const Case& stated) {
  if (stated.goal == "fit") return sum_of_squares(stated);
  std::vector<Formula> terms = stated.terms;
  for (const auto& [function, formula] : stated.penalties) terms.push_back(applied(function, {change_of(formula)}));
  for (const Case::Row& row : stated.rows) {
    if (row.multiplier.nearest == 0 || row.relation == "||" || (row.relation != "=" && row.slack.nearest != 0))
      continue;
    const Formula push = applied("*", {row.multiplier, row.body});
    terms.push_back(row.relation[0] == '<' ? applied("-", {Formula(), push}) : push);
  }
  return sum_of(std::move(terms));
}

std::optional<Formula> bound_of(const Case::Unknown& unknown, bool is_upper) {
  const Formula& distance = is_upper ? unknown.above : unknown.below;
  if (distance.nearest < 0) return std::nullopt;
  return applied(is_upper ? "+" : "-", {unknown.planted[0], distance});
}

Number constant_of(const Formula& formula) {
  return value_of(formula, std::span<const Expression>()).constant().value();
}

}  // namespace

Formula resolved(const Case& stated, Formula formula) {
  for (Formula& argument : formula.arguments) argument = resolved(stated, std::move(argument));
  if (formula.kind != Formula::Kind::planted) return formula;
  return at_planted(stated, std::move(formula.arguments[0]), formula.index);
}

bool may_hold(const Box& box, const Point& point) {
  return std::ranges::equal(box, point, [](Interval side, const Ball& value) {
    return !side.is_empty() && !certainly_less(value, side.lower()) && !certainly_less(side.upper(), value);
  });
}

Program::Program(const Case& stated)
    : source(stated), planted_is_minimizer(stated.terms.empty() && stated.goal != "fit") {
  if (has_objective()) objective = resolved(stated, objective_of(stated));
  for (const Case::Row& row : stated.rows) {
    Condition& condition = conditions.emplace_back(condition_of(row));
    for (Formula* side : {&condition.left, &condition.right}) *side = resolved(stated, std::move(*side));
  }
  for (std::size_t k = 0; k < stated.unknowns.size(); ++k) {
    const Case::Unknown& unknown = stated.unknowns[k];
    for (std::size_t which = 0; which < 2; ++which)
      planted.at(which).push_back(value_of(unknown.planted.at(which), Point()));
    if (const std::optional<Formula> lower = bound_of(unknown, false)) conditions.push_back({*lower, variable(k)});
    if (const std::optional<Formula> upper = bound_of(unknown, true)) conditions.push_back({variable(k), *upper});
  }
}

bool Program::certainly_defined(const Point& point) const {
  return value_of(objective, point).is_known() && std::ranges::all_of(conditions, [&](const Condition& condition) {
           return value_of(condition.left, point).is_known() && value_of(condition.right, point).is_known();
         });
}

bool Program::certainly_feasible(const Point& point, bool is_second_planted) const {
  for (std::size_t k = 0; k < point.size(); ++k) {
    if (source.unknowns[k].integer && point[k].middle() != std::floor(point[k].middle())) return false;
  }
  for (std::size_t k = 0; k < conditions.size(); ++k) {
    const Ball left = value_of(conditions[k].left, point);
    const Ball right = value_of(conditions[k].right, point);
    if (is_second_planted && k < source.rows.size() && source.rows[k].relation == "||" && left.is_known()) continue;
    if (!(conditions[k].is_strict ? certainly_less(left, right) : certainly_at_most(left, right))) return false;
    if (conditions[k].is_equation && !certainly_at_most(right, left)) return false;
  }
  return value_of(objective, point).is_known();
}

bool Program::certainly_infeasible(const Point& point) const {
  return std::ranges::any_of(conditions, [&](const Condition& condition) {
    const Ball left = value_of(condition.left, point);
    const Ball right = value_of(condition.right, point);
    return left.state() == Ball::State::undefined || right.state() == Ball::State::undefined ||
           (condition.is_strict ? certainly_at_most(right, left) : certainly_less(right, left)) ||
           (condition.is_equation && certainly_less(left, right));
  });
}

Model Program::model() const {
  Model model;
  std::vector<Expression> values;
  for (const Case::Unknown& unknown : source.unknowns) {
    const auto end = [&](bool is_upper) {
      const std::optional<Formula> bound = bound_of(unknown, is_upper);
      return bound ? std::optional(constant_of(*bound)) : std::nullopt;
    };
    Variable stated{"x" + std::to_string(values.size()), {end(false), end(true)}, unknown.integer};
    if (source.option("guess") != 0) stated.guess = unknown.planted[1].nearest;
    stated.auxiliary = source.option("auxiliary") != 0 && values.size() % 2 == 1;
    values.push_back(model.add_variable(stated));
  }
  for (std::size_t k = 0; k < source.rows.size(); ++k) {
    const Expression left = value_of(conditions[k].left, values);
    const Expression right = value_of(conditions[k].right, values);
    model.add_constraint(conditions[k].is_equation ? left == right
                         : conditions[k].is_strict ? left < right
                                                   : left <= right);
  }
  model.root_from_guess = source.goal == "roots" && source.option("guess") != 0;
  if (source.goal == "minimize") model.minimize(value_of(objective, values));
  if (source.goal == "maximize") model.maximize(-value_of(objective, values));
  if (source.goal != "fit") return model;
  std::vector<std::vector<Number>> rows;
  rows.reserve(source.data.size());
  for (const auto& [abscissa, observed] : source.data) rows.push_back({constant_of(abscissa), constant_of(observed)});
  values.push_back(model.column(0));
  model.fit_to(std::move(rows), model.column(1), value_of(resolved(source, sum_of(source.terms)), values));
  return model;
}

}  // namespace enclose::soundness
