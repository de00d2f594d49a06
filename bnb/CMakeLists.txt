enclose_library(bnb enclose_local)
target_link_libraries(enclose_bnb PRIVATE Eigen3::Eigen TBB::tbb)
