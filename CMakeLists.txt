cmake_minimum_required(VERSION 3.25)
project(enclose VERSION 0.1.0 LANGUAGES CXX)

option(ENCLOSE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ENCLOSE_BENCHMARKS "Build the microbenchmarks" OFF)
option(ENCLOSE_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(EncloseTargets)

find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(MPFR REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)

# Each folder may use only the ones before it.
foreach(folder interval model parser local bnb report cli)
  add_subdirectory(${folder})
endforeach()

if(ENCLOSE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ENCLOSE_BENCHMARKS)
  add_subdirectory(bench)
endif()
