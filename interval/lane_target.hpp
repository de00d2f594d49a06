#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>
#include <vector>

namespace enclose {

/// An instruction set for which the lane operations are compiled.
enum class LaneTarget : std::uint8_t {
  baseline,  ///< what the compiler assumes: NEON on 64-bit ARM, one lane at a time on plain x86-64
  sse4,
  avx2,
  avx512,
};

/// Those that this processor runs, the best last.
[[nodiscard]] std::vector<LaneTarget> supported_lane_targets();
[[nodiscard]] std::string_view lane_target_name(LaneTarget target);

namespace detail {
extern std::atomic<LaneTarget> chosen_lane_target;
}

/// The best supported target, unless another was forced.
[[nodiscard]] inline LaneTarget lane_target() { return detail::chosen_lane_target.load(std::memory_order_relaxed); }

/// For tests and benchmarks; it affects every thread. Requires: `target` is supported.
inline void force_lane_target(LaneTarget target) { detail::chosen_lane_target = target; }

}  // namespace enclose
