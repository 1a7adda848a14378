file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(NOT sources)
  return()
endif()

# It is built only by name, as a user would build it; clang-tidy keeps it compiling.
add_executable(xdgfit_bench EXCLUDE_FROM_ALL ${sources})
set_target_properties(xdgfit_bench PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(xdgfit_bench PRIVATE xdgfit::compiled_3d benchmark::benchmark_main)

# These two link last, so that code which all files share comes from the vectorised unit.
set_source_files_properties(one_lane.cpp rules.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(one_lane.cpp PROPERTIES COMPILE_OPTIONS
                            "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-fno-tree-vectorize;-fno-tree-slp-vectorize>")
