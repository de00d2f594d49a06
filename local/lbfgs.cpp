#include "local/lbfgs.hpp"

#include "local/matrix.hpp"

namespace enclose::local {

void Lbfgs::add(std::vector<double> step, std::vector<double> change) {
  if (!(dot(step, change) > 0)) {
    // Older pairs would keep the steps short where the function has turned concave.
    clear();
    return;
  }
  if (pairs_.size() == memory_) pairs_.pop_back();
  pairs_.push_front({std::move(step), std::move(change)});
}

std::vector<double> Lbfgs::direction(std::span<const double> gradient, const std::vector<bool>& held,
                                     double first_length) const {
  std::vector<std::size_t> moving;
  for (std::size_t j = 0; j < held.size(); ++j) {
    if (!held[j]) moving.push_back(j);
  }
  const auto product = [&](std::span<const double> x, std::span<const double> y) {
    double total = 0;
    for (const std::size_t j : moving) total += x[j] * y[j];
    return total;
  };
  std::vector<double> result(gradient.size());
  for (const std::size_t j : moving) result[j] = -gradient[j];
  const double steepest = largest_magnitude(result);
  if (steepest == 0) return result;

  std::vector<double> curvatures(pairs_.size());
  std::vector<double> weights(pairs_.size());
  double scale = 0;
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    curvatures[k] = product(pairs_[k].step, pairs_[k].change);
    if (!(curvatures[k] > 0)) continue;
    if (scale == 0) scale = curvatures[k] / product(pairs_[k].change, pairs_[k].change);
    weights[k] = product(pairs_[k].step, result) / curvatures[k];
    add_multiple(-weights[k], pairs_[k].change, result);
  }
  if (scale == 0) scale = first_length / steepest;
  for (double& entry : result) entry *= scale;
  for (std::size_t k = pairs_.size(); k-- > 0;) {
    if (!(curvatures[k] > 0)) continue;
    add_multiple(weights[k] - product(pairs_[k].change, result) / curvatures[k], pairs_[k].step, result);
  }
  for (std::size_t j = 0; j < held.size(); ++j) {
    if (held[j]) result[j] = 0;
  }
  return result;
}

}  // namespace enclose::local
