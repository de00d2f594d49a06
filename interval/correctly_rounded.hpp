#pragma once

#include <mpfr.h>

#include "interval/interval.hpp"

namespace enclose::detail {

/// An MPFR number with a double's precision and no allocation.
class BigFloat {
 public:
  explicit BigFloat(double x = 0) {
    mpfr_custom_init_set(value_, MPFR_ZERO_KIND, 0, precision, limbs_);
    mpfr_set_d(value_, x, MPFR_RNDN);
  }
  BigFloat(const BigFloat&) = delete;
  BigFloat& operator=(const BigFloat&) = delete;

  [[nodiscard]] mpfr_ptr get() { return value_; }

  /// The tightest interval around a result that was rounded down to this number; `inexact` is MPFR's ternary value.
  [[nodiscard]] Interval enclose_result(int inexact) {
    const double lower = mpfr_get_d(value_, MPFR_RNDD);
    if (inexact != 0) mpfr_nextabove(value_);
    return {lower, mpfr_get_d(value_, MPFR_RNDU)};
  }

 private:
  static constexpr int precision = 53;
  mp_limb_t limbs_[2] = {};
  mpfr_t value_;
};

using MpfrFunction = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

/// The tightest interval around function(x). It costs microseconds.
[[nodiscard]] inline Interval correctly_rounded(MpfrFunction function, double x) {
  const RoundNearest nearest;
  BigFloat value(x);
  return value.enclose_result(function(value.get(), value.get(), MPFR_RNDD));
}

}  // namespace enclose::detail
