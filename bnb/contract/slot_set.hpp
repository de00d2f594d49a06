#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "model/tape.hpp"

namespace enclose {

/// The slots that wait for a step of propagation, drained in the tape's order or against it.
class SlotSet {
 public:
  explicit SlotSet(std::size_t size) : words_((size + 63) / 64) {}

  void insert(Slot slot) { words_[slot / 64] |= std::uint64_t{1} << slot % 64; }
  void clear() { std::ranges::fill(words_, 0); }
  [[nodiscard]] bool empty() const {
    return std::ranges::all_of(words_, [](std::uint64_t word) { return word == 0; });
  }

  /// Removes and visits the slots until visit returns false. It may insert later slots.
  template <class Visit>
  bool drain_upward(Visit visit) {
    for (std::size_t k = 0; k < words_.size(); ++k) {
      while (words_[k] != 0) {
        const int bit = std::countr_zero(words_[k]);
        words_[k] &= words_[k] - 1;
        if (!visit(static_cast<Slot>(64 * k + bit))) return false;
      }
    }
    return true;
  }

  /// Likewise; visit may insert earlier slots.
  template <class Visit>
  bool drain_downward(Visit visit) {
    for (std::size_t k = words_.size(); k-- > 0;) {
      while (words_[k] != 0) {
        const int bit = 63 - std::countl_zero(words_[k]);
        words_[k] ^= std::uint64_t{1} << bit;
        if (!visit(static_cast<Slot>(64 * k + bit))) return false;
      }
    }
    return true;
  }

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace enclose
