xdgfit_header_library(CLI11 CLI11::CLI11 MINIMUM 2.1 INCLUDE include
                      GIT https://github.com/CLIUtils/CLI11.git
                      VERSION 2.4.2 COMMIT 6c7b07a878ad834957b98d0f9ce1dbe0cb204fc9)

# The flags' parser is slow to compile and its speed does not matter.
add_library(example_support STATIC support/program.cpp)
target_include_directories(example_support PUBLIC .)
target_link_libraries(example_support PUBLIC xdgfit_threaded PRIVATE CLI11::CLI11)
target_compile_options(example_support PRIVATE ${xdgfit_native}
                       $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)

add_library(example_solids STATIC support/solid_program.cpp)
target_link_libraries(example_solids PUBLIC example_support PRIVATE xdgfit_gases_3d)

file(GLOB sources CONFIGURE_DEPENDS *.cpp moving/*.cpp sharpening/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE example_support)
  if(name MATCHES "_3d$")
    target_link_libraries(${name} PRIVATE example_solids xdgfit::compiled_3d)
  else()
    xdgfit_use_compiled(${name})
  endif()
  list(APPEND examples ${name})
endforeach()

target_link_libraries(hot_shock PRIVATE xdgfit_gases_1d)
target_link_libraries(blunt_body PRIVATE xdgfit_gases_2d)

if(TARGET xdgfit::petsc)
  add_executable(body_3d_petsc mpi/body_3d_petsc.cpp)
  target_link_libraries(body_3d_petsc PRIVATE example_solids xdgfit::compiled_3d xdgfit::petsc)
endif()

add_custom_target(xdgfit_examples)
if(examples)
  add_dependencies(xdgfit_examples ${examples})
endif()
