# Settings for the project's own programs. None of them reaches a target that links xdgfit.
include(CheckCXXCompilerFlag)

option(XDGFIT_WARNINGS_AS_ERRORS "Treat warnings in the project's own code as errors" OFF)
option(XDGFIT_NATIVE "Compile the examples and unit tests for this machine's processor" ON)
option(XDGFIT_JOIN_UNITS "Compile the solvers in fewer, larger units: less time, more memory" OFF)
set(XDGFIT_INSTRUMENT "" CACHE STRING "Build only instrumented tests: sanitize, coverage or fuzz")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# This comes before the warnings, which a fetched copy would inherit.
if(XDGFIT_BUILD_BENCHMARKS)
  xdgfit_google_benchmark()
endif()

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow)
  if(XDGFIT_WARNINGS_AS_ERRORS)
    add_compile_options(-Werror)
  endif()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/header-check.cmake)

set(xdgfit_native "")
check_cxx_compiler_flag(-march=native XDGFIT_HAS_MARCH_NATIVE)
if(XDGFIT_NATIVE AND XDGFIT_HAS_MARCH_NATIVE)
  set(xdgfit_native -march=native)
  # g++ 12 warns about its own AVX-512 intrinsics.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    list(APPEND xdgfit_native -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
endif()

include(CheckCXXSourceRuns)
if(NOT CMAKE_CROSSCOMPILING)
  check_cxx_source_runs(
    "int main() { return !(__builtin_cpu_supports(\"avx2\") && __builtin_cpu_supports(\"fma\")); }"
    XDGFIT_RUNS_AVX2)
endif()

find_package(OpenMP QUIET COMPONENTS CXX)
add_library(xdgfit_threaded INTERFACE)
target_link_libraries(xdgfit_threaded INTERFACE xdgfit $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)

# The drivers are compiled once for the examples and the tests. Whatever links them gets the flags.
set(xdgfit_optimise $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:-O2>)
get_directory_property(own_options COMPILE_OPTIONS)
target_compile_options(xdgfit_compiled PRIVATE ${own_options} PUBLIC ${xdgfit_optimise})
target_compile_options(xdgfit_compiled_3d PRIVATE ${own_options})
target_link_libraries(xdgfit_compiled PUBLIC xdgfit_threaded)
set_target_properties(xdgfit_compiled xdgfit_compiled_3d PROPERTIES CXX_EXTENSIONS OFF
                      CXX_SCAN_FOR_MODULES OFF
                      EXPORT_COMPILE_COMMANDS "${CMAKE_EXPORT_COMPILE_COMMANDS}")
set_target_properties(xdgfit_compiled PROPERTIES UNITY_BUILD ${XDGFIT_JOIN_UNITS}
                      UNITY_BUILD_BATCH_SIZE 3)
if(NOT XDGFIT_INSTRUMENT)
  target_compile_options(xdgfit_compiled PUBLIC ${xdgfit_native})
endif()

# Parsing the library is most of what a small program then costs, so that is done once too.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cpp CONTENT "")
add_library(xdgfit_precompiled OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(xdgfit_precompiled PRIVATE xdgfit::compiled)
target_precompile_headers(xdgfit_precompiled PRIVATE <xdgfit/xdgfit.hpp>)

function(xdgfit_use_compiled target)
  target_link_libraries(${target} PRIVATE xdgfit::compiled)
  target_precompile_headers(${target} REUSE_FROM xdgfit_precompiled)
endfunction()

# The same for the shipped gases, by dimension, so that a program waits only for its own.
set(declarations ${CMAKE_CURRENT_LIST_DIR}/gases/declared.hpp)
foreach(dimension IN ITEMS 1d 2d 3d)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/gases/*_${dimension}.cpp)
  add_library(xdgfit_gases_${dimension} STATIC EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(xdgfit_gases_${dimension} PUBLIC xdgfit::compiled)
  set_target_properties(xdgfit_gases_${dimension} PROPERTIES UNITY_BUILD ${XDGFIT_JOIN_UNITS})
  _xdgfit_for_shared_libraries(xdgfit_gases_${dimension})
  target_compile_options(xdgfit_gases_${dimension} INTERFACE
    "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:SHELL:-include '${declarations}'>")
endforeach()
target_link_libraries(xdgfit_gases_3d PUBLIC xdgfit::compiled_3d)
