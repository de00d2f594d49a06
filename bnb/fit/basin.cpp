#include "bnb/fit/basin.hpp"

#include "bnb/search/split.hpp"
#include "interval/boxes.hpp"
#include "interval/linear_system.hpp"
#include "local/factorizations.hpp"
#include "model/hessian.hpp"

namespace enclose::fit {
namespace {

/// Half the gradient and half the Hessian of the sum of squares on a box, in the coordinates s of x = c + P s.
struct Derivatives {
  Box gradient;
  Box hessian;  // dense
};

class Basin {
 public:
  Basin(const SeparatedFit& fit, const HessianPattern& pattern)
      : fit_(fit),
        pattern_(pattern),
        evaluator_(fit.residual),
        hessian_(pattern),
        inputs_(fit.residual.input_count()) {}

  /// Nothing unless every residual is smooth on the box.
  std::optional<Derivatives> differentiate(const Box& box, const Matrix& basis, bool with_hessian) {
    const std::size_t size = basis.columns();
    Derivatives sums{Box(size), Box(size * size)};
    Box bends(pattern_.entries().size());
    Box slopes(box.size());
    Box turned(size);
    std::ranges::copy(box, inputs_.begin());
    for (std::size_t row = 0; row < fit_.rows; ++row) {
      for (std::size_t column = 0; column < fit_.column_count(); ++column)
        inputs_[box.size() + column] = fit_.entry(row, column);
      evaluator_.evaluate(inputs_);
      const Interval residual = evaluator_.value(SeparatedFit::whole);
      if (evaluator_.regularity(SeparatedFit::whole) < Regularity::smooth || residual.is_empty()) return std::nullopt;
      evaluator_.gradient(SeparatedFit::whole, slopes);
      // Turned row by row, the errors grow with the condition of the Jacobian and not with its square.
      for (std::size_t i = 0; i < size; ++i) {
        turned[i] = 0;
        for (std::size_t k = 0; k < box.size(); ++k) turned[i] += basis(k, i) * slopes[k];
        sums.gradient[i] += residual * turned[i];
        for (std::size_t j = 0; j <= i && with_hessian; ++j) sums.hessian[i * size + j] += turned[i] * turned[j];
      }
      if (!with_hessian) continue;
      const std::span<const Interval> own = hessian_.compute(evaluator_, std::array{residual, Interval(0)});
      for (std::size_t k = 0; k < bends.size(); ++k) bends[k] += own[k];
    }
    if (with_hessian) add_bends(bends, basis, sums.hessian);
    return sums;
  }

 private:
  void add_bends(const Box& bends, const Matrix& basis, Box& hessian) const {
    const std::size_t size = basis.columns();
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        for (std::size_t k = 0; k < bends.size(); ++k) {
          const auto [row, column] = pattern_.entries()[k];
          Interval weight = Interval(basis(row, i)) * basis(column, j);
          if (row != column) weight += Interval(basis(column, i)) * basis(row, j);
          hessian[i * size + j] += weight * bends[k];
        }
        hessian[j * size + i] = hessian[i * size + j];
      }
    }
  }

  const SeparatedFit& fit_;
  const HessianPattern& pattern_;
  Evaluator<Interval> evaluator_;
  Hessian<Interval> hessian_;
  Box inputs_;
};

Matrix unit_columns(std::size_t rows, std::span<const std::size_t> chosen) {
  Matrix basis(rows, chosen.size());
  for (std::size_t k = 0; k < chosen.size(); ++k) basis(chosen[k], k) = 1;
  return basis;
}

/// Changes the basis so that the Hessian becomes about the unit matrix. It stays triangular.
bool whiten(const Box& hessian, Matrix& basis) {
  const std::size_t size = basis.columns();
  Matrix factor(size, size);
  std::ranges::transform(hessian, factor.data(), &Interval::midpoint);
  if (!cholesky_in_place(factor)) return false;
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) add_multiple(-factor(i, j), basis.column(j), basis.column(i));
    for (double& entry : basis.column(i)) entry /= factor(i, i);
  }
  return true;
}

/// At most the least eigenvalue of each symmetric matrix in `hessian`, by Gershgorin's theorem.
double least_eigenvalue(const Box& hessian, std::size_t size) {
  double least = infinity;
  for (std::size_t i = 0; i < size; ++i) {
    double bound = hessian[i * size + i].lower();
    for (std::size_t j = 0; j < size; ++j) {
      if (j != i) bound = sub_down(bound, hessian[i * size + j].magnitude());
    }
    if (!(bound > 0)) return 0;
    least = std::min(least, bound);
  }
  return least;
}

/// Where the sum falls towards a bound in the region, a minimizer lies on that bound. Returns the other variables.
std::vector<std::size_t> fix_at_bounds(const Box& gradient, std::span<const Limits> bounds, Box& region) {
  std::vector<std::size_t> free;
  for (std::size_t k = 0; k < region.size(); ++k) {
    const std::optional<Number>& end = gradient[k].lower() > 0 ? bounds[k].lower() : bounds[k].upper();
    if (gradient[k].mignitude() > 0 && end && region[k].contains(end->range())) {
      region[k] = end->range();
    } else {
      free.push_back(k);
    }
  }
  return free;
}

}  // namespace

std::optional<Box> enclose_only_minimizer(const SeparatedFit& fit, std::span<const Limits> bounds, Box region,
                                          Budget& budget) {
  const std::optional<HessianPattern> pattern = HessianPattern::of(fit.residual);
  if (!pattern) return std::nullopt;
  Basin basin(fit, *pattern);
  std::vector<std::size_t> free(region.size());
  for (std::size_t k = 0; k < free.size(); ++k) free[k] = k;
  std::optional<Derivatives> sums = basin.differentiate(region, unit_columns(region.size(), free), false);
  if (!sums) return std::nullopt;
  free = fix_at_bounds(sums->gradient, bounds, region);

  Box centre = region;
  const auto place = [&](std::size_t variable, double value) {
    const Interval allowed = intersect(region[variable], bounds[variable].inner());
    centre[variable] = allowed.is_empty() ? allowed : std::max(allowed.lower(), std::min(value, allowed.upper()));
  };
  for (const std::size_t variable : free) place(variable, region[variable].midpoint());
  Matrix basis = unit_columns(region.size(), free);
  sums = basin.differentiate(centre, basis, true);
  if (!sums || !whiten(sums->hessian, basis) || budget.exhausted()) return std::nullopt;
  sums = basin.differentiate(region, basis, true);
  const double convexity = sums ? least_eigenvalue(sums->hessian, free.size()) : 0;
  if (!(convexity > 0)) return std::nullopt;

  constexpr int newton_steps = 3;
  for (int step = 0; step < newton_steps && !budget.exhausted(); ++step) {
    sums = basin.differentiate(centre, basis, false);
    if (!sums) return std::nullopt;
    // The sum does not fall from the minimizer c + P s towards c, so convexity * |s| <= |gradient at c|.
    Interval length = 0;
    for (const Interval slope : sums->gradient) length += square(slope);
    const double distance = div_up(sqrt_up(length.upper()), convexity);
    for (const std::size_t variable : free) {
      Interval stretch = 0;
      double next = centre[variable].lower();
      for (std::size_t k = 0; k < free.size(); ++k) {
        stretch += square(Interval(basis(variable, k)));
        next -= basis(variable, k) * sums->gradient[k].midpoint();
      }
      const double reach = mul_up(distance, sqrt_up(stretch.upper()));
      region[variable] = intersect(region[variable], centre[variable] + Interval(-reach, reach));
      place(variable, next);
    }
  }
  constexpr double widest = 1e-6;
  if (!std::ranges::all_of(region, [](Interval side) { return relative_width(side) <= widest; })) return std::nullopt;
  return region;
}

void BasinFilter::grow_if_due(std::span<const double> best, const Box& box, std::uint64_t search_work) {
  const auto holds_best = [&](const Box& region) {
    return std::ranges::equal(region, best, [](Interval side, double value) { return side.contains(value); });
  };
  const std::uint64_t cost = fit_->rows * (12 * fit_->residual.work() + 6 * box.size() * box.size());
  if (best.empty() || contains(region_, box) || 10 * (work_ + cost) > search_work) return;
  Box region;
  for (std::size_t k = 0; k < box.size(); ++k) {
    const double reach = 2 * radius_about(box[k], best[k]);
    region.push_back(intersect(best[k] + Interval(-reach, reach), problem_->domain[k]));
  }
  const auto is_clearly_smaller = [](const Box& small, const Box& large) {
    double share = 1;
    for (std::size_t k = 0; k < small.size(); ++k)
      share *= 1.5 * (small[k].width() + 1e-300) / (large[k].width() + 1e-300);
    return share < 1;
  };
  if ((holds_best(region_) && !is_clearly_smaller(region_, region)) ||
      (holds_best(failed_) && !is_clearly_smaller(region, failed_)))
    return;
  work_ += cost;
  std::optional<Box> minimizer = enclose_only_minimizer(*fit_, problem_->bounds, region, *budget_);
  if (minimizer) minimizer_ = std::move(*minimizer);
  (minimizer ? region_ : failed_) = std::move(region);
}

bool BasinFilter::contract(Box& box) const {
  if (!contains(region_, box)) return true;
  // Every other point of the region is worse than its minimizer.
  box = intersect(std::move(box), minimizer_);
  return std::ranges::none_of(box, &Interval::is_empty);
}

}  // namespace enclose::fit
