enclose_library(local enclose_model)
target_link_libraries(enclose_local PRIVATE Eigen3::Eigen)
