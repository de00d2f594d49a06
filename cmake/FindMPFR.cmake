# Defines MPFR::MPFR: MPFR together with GMP and its C++ classes.
# A program with the property MPFR_STATIC gets their archives, where those are installed.
find_path(MPFR_INCLUDE_DIR mpfr.h)
find_library(MPFR_LIBRARY mpfr)
find_library(GMP_LIBRARY gmp)
find_library(GMPXX_LIBRARY gmpxx)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(MPFR REQUIRED_VARS MPFR_LIBRARY MPFR_INCLUDE_DIR GMP_LIBRARY GMPXX_LIBRARY)

if(MPFR_FOUND AND NOT TARGET MPFR::MPFR)
  add_library(MPFR::MPFR INTERFACE IMPORTED)
  target_include_directories(MPFR::MPFR INTERFACE ${MPFR_INCLUDE_DIR})
  foreach(library ${MPFR_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY})
    cmake_path(REPLACE_EXTENSION library LAST_ONLY ${CMAKE_STATIC_LIBRARY_SUFFIX} OUTPUT_VARIABLE archive)
    if(NOT EXISTS ${archive})
      set(archive ${library})
    endif()
    target_link_libraries(MPFR::MPFR INTERFACE $<IF:$<BOOL:$<TARGET_PROPERTY:MPFR_STATIC>>,${archive},${library}>)
  endforeach()
endif()
