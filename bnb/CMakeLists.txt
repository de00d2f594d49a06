enclose_library(bnb enclose_local)
target_link_libraries(enclose_bnb PRIVATE Eigen3::Eigen TBB::tbb)
# GCC 12 garbles Boost.Math's tables of constants under -frounding-math. This file proves nothing.
set_source_files_properties(fit/statistics.cpp PROPERTIES COMPILE_OPTIONS -fno-rounding-math SKIP_PRECOMPILE_HEADERS ON)
