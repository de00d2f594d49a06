#include "bnb/fit/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <numeric>

#include "bnb/fit/precise_residuals.hpp"
#include "local/factorizations.hpp"
#include "model/evaluator.hpp"

namespace enclose {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();
/// A column of length one that is nearer than this to the span of others depends on them.
constexpr double least_distance = 1e-13;

struct Rows {
  std::vector<double> observed;
  std::vector<double> residuals;
  Matrix jacobian;  // one column for each free variable
};

Rows evaluate_rows(const Model& model, std::span<const Interval> parameters, std::span<const std::size_t> free) {
  const Fit& fit = *model.fit;
  std::size_t columns = 0;
  for (const std::vector<Number>& row : fit.rows) columns = std::max(columns, row.size());
  const Tape tape(*model.graph, std::array{fit.observed, fit.predicted}, parameters.size(), columns);
  Evaluator<double> evaluator(tape);
  std::vector<double> inputs(tape.input_count());
  std::ranges::transform(parameters, inputs.begin(), &Interval::midpoint);
  Rows rows{.jacobian = Matrix(fit.rows.size(), free.size())};
  for (std::size_t row = 0; row < fit.rows.size(); ++row) {
    std::ranges::transform(fit.rows[row], inputs.data() + parameters.size(), &Number::nearest);
    evaluator.evaluate(inputs);
    rows.observed.push_back(evaluator.value(0));
    rows.residuals.push_back(evaluator.value(0) - evaluator.value(1));
    const std::span<const double> slopes = evaluator.adjoints(std::array{1.0, -1.0});
    for (std::size_t k = 0; k < free.size(); ++k) rows.jacobian(row, k) = slopes[free[k]];
  }
  return rows;
}

Matrix columns_of(const Matrix& matrix, std::span<const std::size_t> chosen) {
  Matrix part(matrix.rows(), chosen.size());
  for (std::size_t k = 0; k < chosen.size(); ++k) std::ranges::copy(matrix.column(chosen[k]), part.column(k).begin());
  return part;
}

/// In a nearly exact fit, the rounding of the arithmetic and of the parameters themselves is as large as the residuals.
void refine_tiny_residuals(const Model& model, std::span<const Interval> parameters, std::span<const std::size_t> free,
                           Rows& rows) {
  if (!(dot(rows.residuals, rows.residuals) < 1e-14 * dot(rows.observed, rows.observed))) return;
  std::vector<double> point(parameters.size());
  std::ranges::transform(parameters, point.begin(), &Interval::midpoint);
  std::optional<std::vector<double>> precise = precise_residuals(model, point);
  if (!precise) return;
  rows.residuals = std::move(*precise);
  if (free.empty() || rows.residuals.size() <= free.size()) return;
  // A Gauss-Newton step removes the latter. A longer step than rounding explains means that a bound is active.
  const std::vector<double> step = solve_least_squares(rows.jacobian, rows.residuals);
  for (std::size_t k = 0; k < free.size(); ++k) {
    if (!(std::abs(step[k]) <= 1e-9 * std::abs(point[free[k]]))) return;
  }
  for (std::size_t k = 0; k < free.size(); ++k) add_multiple(-step[k], rows.jacobian.column(k), rows.residuals);
}

/// The R of a QR factorization, by modified Gram-Schmidt. Its columns have the same lengths and angles, and few rows.
Matrix triangle_of(Matrix matrix) {
  Matrix triangle(matrix.columns(), matrix.columns());
  for (std::size_t i = 0; i < matrix.columns(); ++i) {
    const std::span<double> direction = matrix.column(i);
    const double length = triangle(i, i) = std::sqrt(dot(direction, direction));
    for (double& entry : direction) entry = length > 0 ? entry / length : 0;
    for (std::size_t j = i + 1; j < matrix.columns(); ++j) {
      triangle(i, j) = dot(direction, matrix.column(j));
      add_multiple(-triangle(i, j), direction, matrix.column(j));
    }
  }
  return triangle;
}

/// The distance of a column from the span of the others. Its inverse square is that diagonal entry of (J'J)^-1.
double distance_from_others(const Matrix& matrix, std::size_t column) {
  std::vector<std::size_t> others(matrix.columns());
  std::iota(others.begin(), others.end(), 0);
  std::erase(others, column);
  Matrix basis = columns_of(matrix, others);
  if (!others.empty()) basis = columns_of(basis, independent_columns(basis, least_distance));
  std::vector<double> rest(matrix.column(column).begin(), matrix.column(column).end());
  if (basis.columns() > 0) {
    const std::vector<double> weights = solve_least_squares(basis, rest);
    for (std::size_t k = 0; k < weights.size(); ++k) add_multiple(-weights[k], basis.column(k), rest);
  }
  return std::sqrt(dot(rest, rest));
}

/// The standard errors for a variance of one; missing for a parameter that the data do not determine.
std::vector<double> unit_errors(Matrix jacobian) {
  std::vector<double> errors(jacobian.columns(), missing);
  std::vector<double> lengths;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    const double length = lengths.emplace_back(std::sqrt(dot(jacobian.column(k), jacobian.column(k))));
    if (!std::isfinite(length)) return errors;
    for (double& entry : jacobian.column(k)) entry = length > 0 ? entry / length : 0;
  }
  const Matrix triangle = triangle_of(std::move(jacobian));
  for (std::size_t k = 0; k < errors.size(); ++k) {
    const double distance = distance_from_others(triangle, k);
    if (distance > least_distance) errors[k] = 1 / (distance * lengths[k]);
  }
  return errors;
}

double squares_about_mean(std::span<const double> values) {
  // Measured from the first value, equal values give exactly zero.
  double mean = 0;
  for (const double value : values) mean += (value - values[0]) / static_cast<double>(values.size());
  double total = 0;
  for (const double value : values) total += std::pow(value - values[0] - mean, 2);
  return total;
}

}  // namespace

FitStatistics fit_statistics(const Model& model, std::span<const Interval> parameters) {
  const RoundNearest nearest;
  std::vector<std::size_t> free;
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    if (!model.variables[index].hidden && !model.variables[index].limits.is_equality()) free.push_back(index);
  }
  Rows rows = evaluate_rows(model, parameters, free);
  refine_tiny_residuals(model, parameters, free, rows);
  const auto count = static_cast<double>(rows.residuals.size());
  const double freedom = count - static_cast<double>(free.size());
  const double error = dot(rows.residuals, rows.residuals);
  const double total = squares_about_mean(rows.observed);

  FitStatistics statistics{.rows = rows.residuals.size()};
  statistics.r_squared = total > 0 ? 1 - error / total : missing;
  statistics.adjusted_r_squared = freedom > 0 ? 1 - (1 - statistics.r_squared) * (count - 1) / freedom : missing;
  statistics.variance = freedom > 0 ? error / freedom : missing;
  statistics.rmsd = std::sqrt(error) / count;

  std::vector<double> errors(model.variables.size(), missing);
  double quantile = missing;
  if (freedom > 0) {
    using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    quantile = boost::math::quantile(boost::math::students_t_distribution<double, InDoubles>(freedom), 0.975);
    const std::vector<double> unit = unit_errors(std::move(rows.jacobian));
    for (std::size_t k = 0; k < free.size(); ++k) errors[free[k]] = unit[k] * std::sqrt(statistics.variance);
  }
  for (std::size_t index = 0; index < errors.size(); ++index) {
    if (model.variables[index].hidden) continue;
    statistics.standard_errors.push_back(errors[index]);
    statistics.confidence_95.push_back(quantile * errors[index]);
  }
  return statistics;
}

}  // namespace enclose
