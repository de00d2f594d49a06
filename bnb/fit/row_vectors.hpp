#pragma once

#include <span>
#include <vector>

#include "interval/linear_kernels.hpp"

namespace enclose::fit {

/// A few vectors with one double for each row of a table, padded to whole strips.
class RowVectors {
 public:
  RowVectors(std::size_t count, std::size_t strips) : strips_(strips), entries_(count * strips) {}

  [[nodiscard]] std::size_t size() const { return entries_.size() / strips_; }
  [[nodiscard]] std::span<Strip> operator[](std::size_t k) { return {entries_.data() + k * strips_, strips_}; }
  [[nodiscard]] std::span<const Strip> operator[](std::size_t k) const {
    return {entries_.data() + k * strips_, strips_};
  }

  /// sum = the sum of weights[k] * vector k.
  void combine(std::span<const double> weights, std::span<Strip> sum) const {
    combine_rows(entries_.data(), strips_, weights, sum.data());
  }
  /// products[k] = vector k . x for the first vectors. No term goes through more than x.size() + 16 additions.
  void multiply(std::span<const Strip> x, std::span<double> products) const;

 private:
  std::size_t strips_;
  std::vector<Strip> entries_;
};

using RowVector = std::vector<Strip>;

/// sum += weight * x * y, row by row.
void add_products(double weight, std::span<const Strip> x, std::span<const Strip> y, std::span<Strip> sum);

/// result = function(arguments...), row by row. Written so that the compiler can use vector instructions.
template <class Function, class... Vectors>
void map_rows(std::span<Strip> result, Function function, const Vectors&... arguments) {
  for (std::size_t block = 0; block < result.size(); ++block) {
    Strip strip;
    for (std::size_t lane = 0; lane < Strip::size; ++lane)
      strip.lanes[lane] = function(arguments[block].lanes[lane]...);
    result[block] = strip;
  }
}

[[nodiscard]] double dot(std::span<const Strip> x, std::span<const Strip> y);

}  // namespace enclose::fit
