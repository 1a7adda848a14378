file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(NOT sources)
  return()
endif()

# One translation unit, so that the solver is instantiated once. It is built only by name, since it
# takes minutes; clang-tidy keeps it compiling.
add_executable(xdgfit_bench EXCLUDE_FROM_ALL ${sources})
set_target_properties(xdgfit_bench PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(xdgfit_bench PRIVATE xdgfit_threaded benchmark::benchmark_main)

# AVX2 and FMA exactly, so that figures from different machines have the same lane count.
check_cxx_compiler_flag(-march=x86-64-v3 XDGFIT_HAS_MARCH_V3)
if(XDGFIT_RUNS_AVX2 AND XDGFIT_HAS_MARCH_V3)
  target_compile_options(xdgfit_bench PRIVATE -O3 -march=x86-64-v3)
else()
  target_compile_options(xdgfit_bench PRIVATE -O3 ${xdgfit_native})
endif()

# These two link last, so that code which all files share comes from the vectorised unit.
set_source_files_properties(one_lane.cpp rules.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(one_lane.cpp PROPERTIES COMPILE_OPTIONS
                            "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-fno-tree-vectorize;-fno-tree-slp-vectorize>")
