cmake_minimum_required(VERSION 3.25)
project(xdgfit VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Shock fitting with an extended discontinuous Galerkin method")

include(cmake/dependencies.cmake)
xdgfit_part_option(XDGFIT_BUILD_EXAMPLES "Build the examples" CLI11)
xdgfit_part_option(XDGFIT_BUILD_TESTS "Build the tests" CLI11 doctest)
xdgfit_part_option(XDGFIT_BUILD_BENCHMARKS "Build the benchmarks" benchmark)
option(XDGFIT_BUILD_PYTHON "Build the Python module, with pybind11" OFF)
option(XDGFIT_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
option(XDGFIT_OPENMP "Give OpenMP to every target that links xdgfit::xdgfit" OFF)
option(XDGFIT_ZLIB "Link zlib, to read compressed VTK files" OFF)

xdgfit_header_library(Eigen3 Eigen3::Eigen MINIMUM 3.4 INCLUDE . ALIAS eigen
                      GIT https://gitlab.com/libeigen/eigen.git
                      VERSION 3.4.0 COMMIT 3147391d946bb4b6c68edd901f2add6ac1f31f8c)
xdgfit_header_library(xsimd xsimd MINIMUM 8.1 INCLUDE include
                      GIT https://github.com/xtensor-stack/xsimd.git
                      VERSION 13.2.0 COMMIT 1f8dd9c8e162968d9b4ff0251c56d431b8777f36)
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
if(XDGFIT_ZLIB)
  find_package(ZLIB REQUIRED)
  target_link_libraries(xdgfit INTERFACE ZLIB::ZLIB)
  target_compile_definitions(xdgfit INTERFACE XDGFIT_ZLIB)
endif()

include(cmake/xdgfit-compiled.cmake)

if(XDGFIT_INSTALL)
  include(cmake/install.cmake)
endif()

if(XDGFIT_BUILD_EXAMPLES OR XDGFIT_BUILD_TESTS OR XDGFIT_BUILD_BENCHMARKS OR XDGFIT_BUILD_PYTHON)
  include(cmake/development.cmake)
endif()
if(XDGFIT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(XDGFIT_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(XDGFIT_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(XDGFIT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
