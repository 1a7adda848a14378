cmake_minimum_required(VERSION 3.25)
project(xdgfit VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Shock fitting with an extended discontinuous Galerkin method")

option(XDGFIT_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(XDGFIT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(XDGFIT_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(XDGFIT_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
option(XDGFIT_OPENMP "Give OpenMP to every target that links xdgfit::xdgfit" OFF)

include(cmake/dependencies.cmake)
xdgfit_header_library(Eigen3 Eigen3::Eigen MINIMUM 3.4 INCLUDE .
                      GIT https://gitlab.com/libeigen/eigen.git TAG 3.4.0)
xdgfit_header_library(xsimd xsimd MINIMUM 8.1 INCLUDE include
                      GIT https://github.com/xtensor-stack/xsimd.git TAG 13.2.0)
include(cmake/xdgfit-xsimd.cmake)

add_library(xdgfit INTERFACE)
add_library(xdgfit::xdgfit ALIAS xdgfit)
file(GLOB_RECURSE xdgfit_headers CONFIGURE_DEPENDS include/xdgfit/*.hpp)
target_sources(xdgfit INTERFACE FILE_SET HEADERS BASE_DIRS include FILES ${xdgfit_headers})
target_compile_features(xdgfit INTERFACE cxx_std_20)
target_link_libraries(xdgfit INTERFACE Eigen3::Eigen xsimd)
if(XDGFIT_OPENMP)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  target_link_libraries(xdgfit INTERFACE OpenMP::OpenMP_CXX)
endif()

include(cmake/xdgfit-compiled.cmake)

if(XDGFIT_INSTALL)
  include(cmake/install.cmake)
endif()

if(XDGFIT_BUILD_EXAMPLES OR XDGFIT_BUILD_TESTS OR XDGFIT_BUILD_BENCHMARKS)
  include(cmake/development.cmake)
endif()
if(XDGFIT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(XDGFIT_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(XDGFIT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
