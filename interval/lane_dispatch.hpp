#pragma once

// Include this before any header of Highway, in a source that is compiled once for each LaneTarget.

#include <array>
#include <bit>
#include <cstdint>

#include "interval/lane_target.hpp"

// Highway's assertions would need its library, and these extensions are neither used nor checked for.
#define HWY_IS_DEBUG_BUILD 0
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C

// ENCLOSE_FOR_LANE_TARGET(pick) is pick(N) for the namespace N of the chosen target.
#if defined(__x86_64__)
#define HWY_BASELINE_TARGETS HWY_SCALAR
#define HWY_BROKEN_EMU128 1
#define HWY_DISABLED_TARGETS (~(HWY_SCALAR | HWY_SSE4 | HWY_AVX2 | HWY_AVX3))
#define ENCLOSE_FOR_LANE_TARGET(pick, ...)                                                       \
  [] {                                                                                           \
    static constexpr std::array table = {pick(N_SCALAR, __VA_ARGS__), pick(N_SSE4, __VA_ARGS__), \
                                         pick(N_AVX2, __VA_ARGS__), pick(N_AVX3, __VA_ARGS__)};  \
    return table[static_cast<std::size_t>(::enclose::lane_target())];                            \
  }()
#else
// The kernel keeps vectors in structures, which those of scalable size do not allow.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_COMPILE_ONLY_STATIC
#define ENCLOSE_FOR_LANE_TARGET(pick, ...) (pick(HWY_NAMESPACE, __VA_ARGS__))
#endif

#define ENCLOSE_FUNCTION_IN(target, name) &::enclose::target::name

/// The function enclose::HWY_NAMESPACE::name of the chosen target.
#define ENCLOSE_DISPATCH(name) ENCLOSE_FOR_LANE_TARGET(ENCLOSE_FUNCTION_IN, name)
