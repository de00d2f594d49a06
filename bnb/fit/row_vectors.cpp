#include "bnb/fit/row_vectors.hpp"

#include "interval/lane_dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bnb/fit/row_vectors.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace enclose::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, Strip::size / 2> tag;
constexpr std::size_t width = hn::MaxLanes(tag);

HWY_INLINE auto part(const Strip& strip, std::size_t lane) { return hn::Load(tag, &strip.lanes[lane]); }

void multiply_kernel(const Strip* vectors, std::span<const Strip> x, std::span<double> products) {
  for (double& product : products) {
    auto total = hn::Zero(tag);
    for (std::size_t lane = 0; lane < Strip::size; lane += 2 * width) {
      auto first = hn::Zero(tag);
      auto second = hn::Zero(tag);
      for (std::size_t k = 0; k < x.size(); ++k) {
        first = hn::MulAdd(part(vectors[k], lane), part(x[k], lane), first);
        second = hn::MulAdd(part(vectors[k], lane + width), part(x[k], lane + width), second);
      }
      total = total + (first + second);
    }
    product = hn::GetLane(hn::SumOfLanes(tag, total));
    vectors += x.size();
  }
}

void add_products_kernel(double weight, const Strip* x, const Strip* y, std::span<Strip> sum) {
  for (std::size_t k = 0; k < sum.size(); ++k) {
    for (std::size_t lane = 0; lane < Strip::size; lane += width) {
      hn::Store(hn::MulAdd(hn::Set(tag, weight) * part(x[k], lane), part(y[k], lane), part(sum[k], lane)), tag,
                &sum[k].lanes[lane]);
    }
  }
}

}  // namespace
}  // namespace enclose::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace enclose::fit {

void RowVectors::multiply(std::span<const Strip> x, std::span<double> products) const {
  ENCLOSE_DISPATCH(multiply_kernel)(entries_.data(), x, products);
}

double dot(std::span<const Strip> x, std::span<const Strip> y) {
  double product = 0;
  ENCLOSE_DISPATCH(multiply_kernel)(x.data(), y, {&product, 1});
  return product;
}

void add_products(double weight, std::span<const Strip> x, std::span<const Strip> y, std::span<Strip> sum) {
  ENCLOSE_DISPATCH(add_products_kernel)(weight, x.data(), y.data(), sum);
}

}  // namespace enclose::fit

#endif
