# The package is put together in the build folder, so that PYTHONPATH=build/python finds it.
if(EXISTS /etc/debian_version AND NOT Python_EXECUTABLE)
  set(Python_EXECUTABLE /usr/bin/python3)  # only that one sees apt's packages
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
xdgfit_header_library(pybind11 pybind11::headers MINIMUM 2.10 INCLUDE include
                      GIT https://github.com/pybind/pybind11.git
                      VERSION 2.13.6 COMMIT a2e59f0e7065404b44dfe92a28aca47ba1378dc4)

set(package ${CMAKE_CURRENT_BINARY_DIR}/xdgfit)
file(MAKE_DIRECTORY ${package})
file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     xdgfit/*.py xdgfit/*.pyi xdgfit/py.typed)
foreach(file IN LISTS files)
  configure_file(${file} ${file} COPYONLY)
endforeach()

function(add_extension target name)
  Python_add_library(${target} MODULE WITH_SOABI ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} CXX_VISIBILITY_PRESET hidden
                        LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)
  _xdgfit_for_shared_libraries(${target})
  # Nothing but the entry point is seen, so another module's copy of the library stays apart.
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    set(script ${CMAKE_CURRENT_BINARY_DIR}/${name}.map)
    file(CONFIGURE OUTPUT ${script} CONTENT "{ global: PyInit_${name}; local: *; };\n")
    target_link_options(${target} PRIVATE LINKER:--version-script=${script} $<$<CONFIG:Release>:-s>)
  endif()
endfunction()

add_extension(xdgfit_processor _processor src/processor.cpp)

file(GLOB solvers CONFIGURE_DEPENDS src/solvers/*.cpp)
add_extension(xdgfit_python _native src/module.cpp ${solvers})
add_dependencies(xdgfit_python xdgfit_processor)
set_target_properties(xdgfit_python PROPERTIES UNITY_BUILD "${XDGFIT_JOIN_UNITS}"
                      UNITY_BUILD_BATCH_SIZE 4)
set_source_files_properties(src/module.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(xdgfit_python PRIVATE src)
target_link_libraries(xdgfit_python PRIVATE xdgfit_gases_1d xdgfit_gases_2d xdgfit_gases_3d
                      pybind11::headers)
target_compile_definitions(xdgfit_python PRIVATE XDGFIT_PYTHON_VERSION="${PROJECT_VERSION}")

if(XDGFIT_BUILD_TESTS)
  add_test(NAME python.module
           COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
                   ${PROJECT_SOURCE_DIR}/tests/module)
  set_property(TEST python.module PROPERTY ENVIRONMENT
               "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}" "MPLBACKEND=Agg"
               "XDGFIT_EXAMPLES=${PROJECT_BINARY_DIR}/examples")
endif()
