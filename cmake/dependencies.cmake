include(FetchContent)

# Provides `target` from the parent project, from an installed package, or else from a pinned tag.
function(xdgfit_header_library package target)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "MINIMUM;INCLUDE;GIT;TAG" "")
  if(TARGET ${target})
    return()
  endif()

  # No version in the request: Eigen's and xsimd's version files refuse newer major versions.
  find_package(${package} CONFIG QUIET)
  if(TARGET ${target})
    if(${package}_VERSION VERSION_LESS arg_MINIMUM)
      message(FATAL_ERROR
              "xdgfit needs ${package} ${arg_MINIMUM} or newer and found ${${package}_VERSION} in "
              "${${package}_DIR}. Set ${package}_DIR to a newer one, or pass "
              "-DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON to download ${arg_TAG}.")
    endif()
    return()
  endif()

  # The package's own CMake code is skipped, because its targets would break install(EXPORT).
  message(STATUS "xdgfit: ${package} is not installed; fetching ${arg_TAG}")
  FetchContent_Declare(${package} GIT_REPOSITORY ${arg_GIT} GIT_TAG ${arg_TAG} GIT_SHALLOW ON
                       SOURCE_SUBDIR headers-only)
  FetchContent_MakeAvailable(${package})
  FetchContent_GetProperties(${package} SOURCE_DIR source)
  get_filename_component(headers "${source}/${arg_INCLUDE}" ABSOLUTE)
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE "${headers}")
  set(xdgfit_fetched_${package} "${source}" PARENT_SCOPE)
endfunction()

function(xdgfit_google_benchmark)
  set(BENCHMARK_ENABLE_TESTING OFF)
  set(BENCHMARK_ENABLE_INSTALL OFF)
  set(BENCHMARK_ENABLE_WERROR OFF)
  FetchContent_Declare(benchmark GIT_REPOSITORY https://github.com/google/benchmark.git
                       GIT_TAG v1.9.1 GIT_SHALLOW ON SYSTEM FIND_PACKAGE_ARGS CONFIG GLOBAL)
  FetchContent_MakeAvailable(benchmark)
endfunction()
