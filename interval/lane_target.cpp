#include "interval/lane_target.hpp"

#include <array>

namespace enclose {

// Highway's own dispatch needs its shared library, whose start-up takes longer than most solves.
std::vector<LaneTarget> supported_lane_targets() {
  std::vector targets = {LaneTarget::baseline};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2")) return targets;
  targets.push_back(LaneTarget::sse4);
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2"))) {
    return targets;
  }
  targets.push_back(LaneTarget::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    targets.push_back(LaneTarget::avx512);
  }
#endif
  return targets;
}

std::string_view lane_target_name(LaneTarget target) {
  constexpr std::array names = {"baseline", "SSE4", "AVX2", "AVX-512"};
  return names[static_cast<std::size_t>(target)];
}

std::atomic<LaneTarget> detail::chosen_lane_target = supported_lane_targets().back();

}  // namespace enclose
