include(FetchContent)

# An option that is on by default at the top level, if the packages that it needs are installed.
# Installing the library then downloads nothing for its tests.
function(xdgfit_part_option name text)
  set(default ${PROJECT_IS_TOP_LEVEL})
  foreach(package IN LISTS ARGN)
    if(default AND NOT DEFINED ${name})
      find_package(${package} CONFIG QUIET)
      if(NOT ${package}_FOUND)
        message(STATUS "xdgfit: ${package} is not installed; -D${name}=ON would fetch it")
        set(default OFF)
      endif()
    endif()
  endforeach()
  option(${name} "${text}" ${default})
endfunction()

# Provides `target` from the parent project, from an installed package, or else from a pinned commit.
function(xdgfit_header_library package target)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "MINIMUM;INCLUDE;ALIAS;GIT;VERSION;COMMIT" "")
  if(TARGET ${target})
    return()
  endif()

  # A parent may have declared its own copy, to make it available after xdgfit. CMake has no public
  # way to ask that.
  set(content "")
  foreach(name IN ITEMS ${package} ${arg_ALIAS})
    string(TOLOWER ${name} lower)
    get_property(declared GLOBAL PROPERTY _FetchContent_${lower}_savedDetails DEFINED)
    if(declared)
      set(content ${name})
    endif()
  endforeach()

  if(NOT content)
    # No version in the request: Eigen's and xsimd's version files refuse newer major versions.
    find_package(${package} CONFIG QUIET)
    if(TARGET ${target})
      if(${package}_VERSION VERSION_LESS arg_MINIMUM)
        message(FATAL_ERROR
                "xdgfit needs ${package} ${arg_MINIMUM} or newer and found ${${package}_VERSION} in "
                "${${package}_DIR}. Set ${package}_DIR to a newer one, or pass "
                "-DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON to download ${arg_VERSION}.")
      endif()
      return()
    endif()
    # The package's own CMake code is skipped, because its targets would break install(EXPORT).
    message(STATUS "xdgfit: ${package} is not installed; fetching ${arg_VERSION}")
    set(content ${package})
    FetchContent_Declare(${content} GIT_REPOSITORY ${arg_GIT} GIT_TAG ${arg_COMMIT}
                         SOURCE_SUBDIR headers-only)
  endif()

  FetchContent_MakeAvailable(${content})
  if(NOT TARGET ${target})
    FetchContent_GetProperties(${content} SOURCE_DIR source)
    get_filename_component(headers "${source}/${arg_INCLUDE}" ABSOLUTE)
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${target} INTERFACE "${headers}")
    set(xdgfit_fetched_${package} "${source}" PARENT_SCOPE)
  endif()
endfunction()

function(xdgfit_google_benchmark)
  set(BENCHMARK_ENABLE_TESTING OFF)
  set(BENCHMARK_ENABLE_INSTALL OFF)
  set(BENCHMARK_ENABLE_WERROR OFF)
  FetchContent_Declare(benchmark GIT_REPOSITORY https://github.com/google/benchmark.git
                       GIT_TAG c58e6d0710581e3a08d65c349664128a8d9a2461  # 1.9.1
                       SYSTEM FIND_PACKAGE_ARGS CONFIG GLOBAL)
  FetchContent_MakeAvailable(benchmark)
endfunction()
