enclose_library(interval Boost::headers MPFR::MPFR fmt::fmt)
# A fused or folded operation would be rounded differently from what the enclosures' proofs assume.
target_compile_options(enclose_interval PUBLIC -frounding-math -ffp-contract=off -fno-math-errno)
