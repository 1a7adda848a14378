xdgfit_header_library(CLI11 CLI11::CLI11 MINIMUM 2.1 INCLUDE include
                      GIT https://github.com/CLIUtils/CLI11.git TAG v2.4.2)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE xdgfit_threaded CLI11::CLI11)
  target_compile_options(${name} PRIVATE ${xdgfit_native})
  list(APPEND examples ${name})
endforeach()

add_custom_target(xdgfit_examples)
if(examples)
  add_dependencies(xdgfit_examples ${examples})
endif()
