#pragma once

#include <cmath>

#ifdef __FAST_MATH__
#error "enclose cannot prove anything under -ffast-math"
#endif

namespace enclose {

/// Sets a rounding mode, with subnormals honoured and traps off, and gives the caller's environment back.
class RoundingGuard {
 public:
  RoundingGuard(const RoundingGuard&) = delete;
  RoundingGuard& operator=(const RoundingGuard&) = delete;
  ~RoundingGuard();

 protected:
  explicit RoundingGuard(bool upward);

 private:
  unsigned long saved_;
};

/// Every interval operation and every `_down` or `_up` function requires a live RoundUpward on its thread.
struct RoundUpward : RoundingGuard {
  RoundUpward() : RoundingGuard(true) {}
};

/// For floating-point methods that only propose.
struct RoundNearest : RoundingGuard {
  RoundNearest() : RoundingGuard(false) {}
};

/// Whether directed rounding works in this build on this processor.
[[nodiscard]] bool rounding_self_test();

/// Hides a value from the optimizer, which may then neither fold the operation nor move it past a change of mode.
inline double opaque(double x) {
#if defined(__x86_64__)
  asm volatile("" : "+x"(x));
#elif defined(__aarch64__)
  asm volatile("" : "+w"(x));
#else
  asm volatile("" : "+m"(x));
#endif
  return x;
}

inline double add_up(double a, double b) { return opaque(opaque(a) + b); }
inline double sub_up(double a, double b) { return opaque(opaque(a) - b); }
inline double mul_up(double a, double b) { return opaque(opaque(a) * b); }
inline double div_up(double a, double b) { return opaque(opaque(a) / b); }
inline double sqrt_up(double a) { return opaque(std::sqrt(opaque(a))); }
inline double add_down(double a, double b) { return -sub_up(-a, b); }
inline double sub_down(double a, double b) { return -sub_up(b, a); }
inline double mul_down(double a, double b) { return -mul_up(-a, b); }
inline double div_down(double a, double b) { return -div_up(-a, b); }

}  // namespace enclose
