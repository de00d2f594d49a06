enclose_library(interval Boost::headers MPFR::MPFR fmt::fmt)
# A fused or folded operation would be rounded differently from what the enclosures' proofs assume.
target_compile_options(enclose_interval PUBLIC -frounding-math -ffp-contract=off -fno-math-errno)
# Only Highway's headers: loading its library takes longer than most solves.
get_target_property(highway_headers hwy::hwy INTERFACE_INCLUDE_DIRECTORIES)
target_include_directories(enclose_interval SYSTEM PUBLIC ${highway_headers})
