#include "interval/linear_kernels.hpp"

#include <numeric>

#include "interval/lane_dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interval/linear_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace enclose::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, Strip::size / 2> tag;
constexpr std::size_t width = hn::MaxLanes(tag);
using Vector = hn::Vec<decltype(tag)>;

/// Two vectors, so that two chains of additions overlap.
struct Pair {
  Vector first, second;
};

HWY_INLINE Pair load(const Strip& strip, std::size_t lane) {
  return {hn::Load(tag, &strip.lanes[lane]), hn::Load(tag, &strip.lanes[lane + width])};
}
HWY_INLINE void store(const Pair& pair, Strip& strip, std::size_t lane) {
  hn::Store(pair.first, tag, &strip.lanes[lane]);
  hn::Store(pair.second, tag, &strip.lanes[lane + width]);
}
HWY_INLINE Pair splat(double x) { return {hn::Set(tag, x), hn::Set(tag, x)}; }
HWY_INLINE Pair absolute(const Pair& x) { return {hn::Abs(x.first), hn::Abs(x.second)}; }
HWY_INLINE Pair mul_add(const Pair& x, const Pair& y, const Pair& z) {
  return {hn::MulAdd(x.first, y.first, z.first), hn::MulAdd(x.second, y.second, z.second)};
}
HWY_INLINE double total(const Pair& x) { return hn::GetLane(hn::SumOfLanes(tag, x.first + x.second)); }

HWY_INLINE Pair row_product(std::span<const SparseRows::Entry> row, const Strip* x, std::size_t lane) {
  Pair sum = splat(0);
  for (const auto& [column, value] : row) sum = mul_add(splat(value), load(x[column], lane), sum);
  return sum;
}

/// The rows of an inverse often decay, and subnormal numbers are slow.
HWY_INLINE Vector flushed(Vector x) { return hn::IfThenZeroElse(hn::Abs(x) < hn::Set(tag, 1e-100), x); }

void substitute_kernel(const SparseRows& rows, std::span<const double> scales, bool upward, Strip* x) {
  for (std::size_t step = 0; step < rows.size(); ++step) {
    const std::size_t k = upward ? step : rows.size() - 1 - step;
    const Vector scale = hn::Set(tag, scales.empty() ? 1.0 : scales[k]);
    for (std::size_t lane = 0; lane < Strip::size; lane += 2 * width) {
      const Pair sum = row_product(rows[k], x, lane);
      const Pair old = load(x[k], lane);
      store({flushed((old.first - sum.first) * scale), flushed((old.second - sum.second) * scale)}, x[k], lane);
    }
  }
}

void multiply_kernel(const SparseRows& rows, const Strip* x, Strip* product) {
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (std::size_t lane = 0; lane < Strip::size; lane += 2 * width) {
      store(row_product(rows[k], x, lane), product[k], lane);
    }
  }
}

void sum_kernel(const Strip* x, std::span<const double> weights, bool sizes, Strip& result) {
  for (std::size_t lane = 0; lane < Strip::size; lane += 2 * width) {
    Pair sum = splat(0);
    for (std::size_t k = 0; k < weights.size(); ++k) {
      sum = mul_add(splat(weights[k]), sizes ? absolute(load(x[k], lane)) : load(x[k], lane), sum);
    }
    store(sum, result, lane);
  }
}

void combine_kernel(const Strip* matrix, std::size_t length, std::span<const double> weights, Strip* result) {
  for (std::size_t k = 0; k < length; ++k) {
    for (std::size_t lane = 0; lane < Strip::size; lane += 2 * width) {
      Pair sum = splat(0);
      for (std::size_t row = 0; row < weights.size(); ++row) {
        sum = mul_add(splat(weights[row]), load(matrix[row * length + k], lane), sum);
      }
      store(sum, result[k], lane);
    }
  }
}

double size_kernel(const Strip* row, std::size_t length) {
  Pair sum = splat(0);
  for (std::size_t k = 0; k < length; ++k) {
    for (std::size_t lane = 0; lane < Strip::size; lane += 2 * width) {
      sum = mul_add(splat(1), absolute(load(row[k], lane)), sum);
    }
  }
  return total(sum);
}

void update_kernel(Strip* matrix, std::size_t length, std::span<const double> factors, const Strip* step,
                   const Strip* x, double* products, double* squares) {
  for (std::size_t i = 0; i < factors.size(); ++i) {
    Strip* row = matrix + i * length;
    const Pair factor = splat(factors[i]);
    Pair product = splat(0);
    Pair square = splat(0);
    for (std::size_t k = 0; k < length; ++k) {
      for (std::size_t lane = 0; lane < Strip::size; lane += 2 * width) {
        const Pair value = mul_add(factor, load(step[k], lane), load(row[k], lane));
        store(value, row[k], lane);
        product = mul_add(value, load(x[k], lane), product);
        square = mul_add(value, value, square);
      }
    }
    products[i] = total(product);
    squares[i] = total(square);
  }
}

}  // namespace
}  // namespace enclose::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace enclose {

void SparseRows::assign_transposed(const SparseRows& matrix, std::size_t column_count) {
  starts.assign(column_count + 1, 0);
  for (const Entry& item : matrix.entries) ++starts[item.column];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  entries.resize(matrix.entries.size());
  for (auto row = static_cast<std::uint32_t>(matrix.size()); row-- > 0;) {
    for (const auto& [column, value] : matrix[row]) entries[--starts[column]] = {row, value};
  }
}

void substitute_strips(const SparseRows& rows, std::span<const double> scales, bool upward, Strip* x) {
  ENCLOSE_DISPATCH(substitute_kernel)(rows, scales, upward, x);
}

void multiply_strips(const SparseRows& rows, const Strip* x, Strip* product) {
  ENCLOSE_DISPATCH(multiply_kernel)(rows, x, product);
}

Strip weighted_sum(const Strip* x, std::span<const double> weights) {
  Strip result;
  ENCLOSE_DISPATCH(sum_kernel)(x, weights, false, result);
  return result;
}

Strip weighted_size(const Strip* x, std::span<const double> weights) {
  Strip result;
  ENCLOSE_DISPATCH(sum_kernel)(x, weights, true, result);
  return result;
}

void combine_rows(const Strip* matrix, std::size_t length, std::span<const double> weights, Strip* sum) {
  ENCLOSE_DISPATCH(combine_kernel)(matrix, length, weights, sum);
}

double row_size(const Strip* row, std::size_t length) { return ENCLOSE_DISPATCH(size_kernel)(row, length); }

void update_rows(Strip* matrix, std::size_t length, std::span<const double> factors, const Strip* step, const Strip* x,
                 double* products, double* squares) {
  ENCLOSE_DISPATCH(update_kernel)(matrix, length, factors, step, x, products, squares);
}

}  // namespace enclose

#endif
