#include "interval/rounding.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#elif !defined(__aarch64__)
#include <cfenv>
#endif

#include <limits>

namespace enclose {

#if defined(__x86_64__)

RoundingGuard::RoundingGuard(bool upward) : saved_(_mm_getcsr()) {
  _mm_setcsr(_MM_MASK_MASK | (upward ? _MM_ROUND_UP : _MM_ROUND_NEAREST));
}
RoundingGuard::~RoundingGuard() { _mm_setcsr(static_cast<unsigned>(saved_)); }

#elif defined(__aarch64__)

RoundingGuard::RoundingGuard(bool upward) {
  const unsigned long control = upward ? 1UL << 22 : 0UL;
  asm volatile("mrs %0, fpcr" : "=r"(saved_));
  asm volatile("msr fpcr, %0" : : "r"(control) : "memory");
}
RoundingGuard::~RoundingGuard() { asm volatile("msr fpcr, %0" : : "r"(saved_) : "memory"); }

#else

RoundingGuard::RoundingGuard(bool upward) : saved_(std::fegetround()) {
  std::fesetround(upward ? FE_UPWARD : FE_TONEAREST);
}
RoundingGuard::~RoundingGuard() { std::fesetround(static_cast<int>(saved_)); }

#endif

bool rounding_self_test() {
  const RoundUpward upward;
  constexpr double tiny = std::numeric_limits<double>::denorm_min();
  constexpr double above_one = 1 + 0x1p-52;
  return div_down(1, 3) < div_up(1, 3) && add_up(1, tiny) > 1 && add_down(1, tiny) == 1 && sub_down(1, tiny) < 1 &&
         mul_down(above_one, above_one) < mul_up(above_one, above_one) && mul_up(tiny, 0.25) == tiny &&
         mul_down(tiny, 0.25) == 0 && sqrt_up(3) == 0x1.bb67ae8584cabp+0;
}

}  // namespace enclose
