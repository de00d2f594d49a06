#include "bnb/contract/long_step.hpp"

#include "interval/interval.hpp"
#include "interval/lane_dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bnb/contract/long_step.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace enclose::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, Strip::size> tag;
constexpr std::size_t width = hn::MaxLanes(tag);
using Vector = hn::Vec<decltype(tag)>;

HWY_INLINE Vector load(const Strip* row, std::size_t k) {
  return hn::Load(tag, &row[k / Strip::size].lanes[k % Strip::size]);
}
HWY_INLINE void store(Vector x, Strip* row, std::size_t k) { hn::Store(x, tag, &entry(row, k)); }

HWY_INLINE void flip(hn::Mask<decltype(tag)> chosen, Strip* values, Strip* moves, std::size_t k) {
  const Vector move = load(moves, k);
  store(load(values, k) + hn::IfThenElseZero(chosen, move), values, k);
  store(hn::IfThenElse(chosen, hn::Neg(move), move), moves, k);
}

void minimize_kernel(NonbasicPoint& point, const Strip* costs) {
  const std::size_t size = point.values.size() * Strip::size;
  for (std::size_t k = 0; k < size; k += width) {
    flip(load(costs, k) * load(point.moves.data(), k) < hn::Zero(tag), point.values.data(), point.moves.data(), k);
  }
}

/// The least ratio up to which the capacities reach `need`, by bisection between the ratios that occur.
HWY_INLINE double completing_ratio(const NonbasicPoint& point, double need, double low, double high) {
  const std::size_t size = point.values.size() * Strip::size;
  while (low < high) {
    const auto middle = (std::bit_cast<std::uint64_t>(low) + std::bit_cast<std::uint64_t>(high)) / 2;
    const Vector cut = hn::Set(tag, std::bit_cast<double>(middle));
    Vector capacity = hn::Zero(tag);
    Vector below = hn::Zero(tag);
    Vector above = hn::Set(tag, infinity);
    for (std::size_t k = 0; k < size; k += width) {
      const Vector ratio = load(point.ratios.data(), k);
      const auto is_cheaper = ratio <= cut;
      capacity += hn::IfThenElseZero(is_cheaper, load(point.capacities.data(), k));
      below = hn::IfThenElse(is_cheaper, hn::Max(below, ratio), below);
      above = hn::IfThenElse(is_cheaper, above, hn::Min(above, ratio));
    }
    const auto suffices = hn::SumOfLanes(tag, capacity) >= hn::Set(tag, need);
    high = hn::GetLane(hn::IfThenElse(suffices, hn::MaxOfLanes(tag, below), hn::Set(tag, high)));
    low = hn::GetLane(hn::IfThenElse(suffices, hn::Set(tag, low), hn::MinOfLanes(tag, above)));
  }
  return high;
}

std::optional<std::size_t> step_kernel(NonbasicPoint& point, const Strip* weights, const Strip* costs,
                                       double violation) {
  const std::size_t size = point.values.size() * Strip::size;
  const Vector sign = hn::Set(tag, violation > 0 ? 1.0 : -1.0);
  const Vector never = hn::Set(tag, infinity);
  Vector total = hn::Zero(tag);
  Vector low = never;
  Vector high = hn::Zero(tag);
  for (std::size_t k = 0; k < size; k += width) {
    const Vector capacity = sign * load(weights, k) * load(point.moves.data(), k);
    // The constant breaks ties in favour of large pivots.
    const Vector ratio = (hn::Abs(load(costs, k)) + hn::Set(tag, 1e-11)) / hn::Abs(load(weights, k));
    const auto helps = hn::And(capacity > hn::Set(tag, 1e-13), ratio < never);
    store(hn::IfThenElse(helps, ratio, never), point.ratios.data(), k);
    store(capacity, point.capacities.data(), k);
    total += hn::IfThenElseZero(helps, capacity);
    low = hn::IfThenElse(helps, hn::Min(low, ratio), low);
    high = hn::IfThenElse(helps, hn::Max(high, ratio), high);
  }
  if (!(hn::GetLane(hn::SumOfLanes(tag, total)) >= std::abs(violation))) return std::nullopt;
  const Vector last = hn::Set(tag, completing_ratio(point, std::abs(violation), hn::GetLane(hn::MinOfLanes(tag, low)),
                                                    hn::GetLane(hn::MaxOfLanes(tag, high))));
  Vector entering = hn::Zero(tag);
  Vector places = hn::Iota(tag, 0);
  for (std::size_t k = 0; k < size; k += width, places += hn::Set(tag, width)) {
    const Vector ratio = load(point.ratios.data(), k);
    flip(ratio < last, point.values.data(), point.moves.data(), k);
    entering = hn::IfThenElse(ratio == last, places, entering);
  }
  return static_cast<std::size_t>(hn::GetLane(hn::MaxOfLanes(tag, entering)));
}

}  // namespace
}  // namespace enclose::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace enclose {

void NonbasicPoint::resize(std::size_t length) {
  for (std::vector<Strip>* part : {&values, &moves, &ratios, &capacities}) part->assign(length, Strip{});
}

void NonbasicPoint::minimize(const Strip* costs) { ENCLOSE_DISPATCH(minimize_kernel)(*this, costs); }

std::optional<std::size_t> NonbasicPoint::take_long_step(const Strip* weights, const Strip* costs, double violation) {
  return ENCLOSE_DISPATCH(step_kernel)(*this, weights, costs, violation);
}

}  // namespace enclose

#endif
