enclose_library(local enclose_model)
target_link_libraries(enclose_local PRIVATE Eigen3::Eigen)
# Lets the compiler vectorize the loops of matrix.hpp.
target_compile_options(enclose_local PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
