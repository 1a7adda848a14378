# In the folders that are named below, each file becomes a test by being there.

if(XDGFIT_INSTRUMENT)
  set(options -O1 -gline-tables-only -fno-omit-frame-pointer -DXDGFIT_NO_FORCED_INLINING
      -D_GLIBCXX_ASSERTIONS)
  add_compile_options(${options})
  target_compile_options(xdgfit_compiled PRIVATE ${options})
  target_compile_options(xdgfit_compiled_3d PRIVATE ${options})
endif()

function(instrument target)
  target_compile_options(${target} PUBLIC ${ARGN})
  target_link_options(${target} PUBLIC ${ARGN})
endfunction()

# fuzz/: libFuzzer targets.
if(XDGFIT_INSTRUMENT STREQUAL "fuzz")
  file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cpp)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE xdgfit)
    target_include_directories(fuzz_${name} PRIVATE .)
    instrument(fuzz_${name} -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  endforeach()
  return()
endif()

xdgfit_header_library(doctest doctest::doctest MINIMUM 2.4.9 INCLUDE .
                      GIT https://github.com/doctest/doctest.git
                      VERSION 2.4.12 COMMIT 1da23a3e8119ec5cce4f9388e91b065e20bf06f5)
find_package(Threads REQUIRED)

function(add_doctest_program target)
  add_executable(${target} main.cpp ${ARGN})
  target_link_libraries(${target} PRIVATE xdgfit doctest::doctest Threads::Threads)
  target_include_directories(${target} PRIVATE .)
  target_compile_definitions(${target} PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS
                             XDGFIT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
endfunction()

# The tests' own code need not be fast. The drivers come first in the link, so that their copies of
# inline functions are the ones kept.
function(build_quickly target level)
  if(CMAKE_CXX_COMPILER_ID MATCHES "^(GNU|Clang)$" AND NOT APPLE)
    # Through a library, so that the level follows the one that xdgfit::compiled brings.
    target_link_libraries(${target} PRIVATE ${target}_level)
    add_library(${target}_level INTERFACE)
    target_compile_options(${target}_level INTERFACE ${level} -DXDGFIT_NO_FORCED_INLINING)
    target_link_options(${target} PRIVATE LINKER:--whole-archive $<TARGET_FILE:xdgfit_compiled>
                        ${ARGN} LINKER:--no-whole-archive)
  endif()
endfunction()

# Runs the command in a folder of its own.
function(add_scratch_test name)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/scratch/${name})
  file(MAKE_DIRECTORY ${folder})
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${folder})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

# A decimal-comma locale. With LOCPATH set glibc leaks, so the sanitized tests go without.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locale)
if(NOT XDGFIT_INSTRUMENT STREQUAL "sanitize" AND NOT EXISTS ${locales}/de_DE.UTF-8/LC_NUMERIC
   AND EXISTS /usr/share/i18n/locales/de_DE)
  file(MAKE_DIRECTORY ${locales})
  execute_process(COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)
endif()

# The unit tests: one program from three translation units, because each unit that instantiates
# the solver is slow to compile.
set(solver_folders space assembly linear discrete integrators indicators open outputs detect
    fitting unsteady aerodynamics viscous io)
set(foundation_folders core physics gases flux geometry)
set(three_d_folders solids)
add_doctest_program(xdgfit_tests)
set_target_properties(xdgfit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_link_libraries(xdgfit_tests PRIVATE xdgfit::compiled_3d)
foreach(group IN ITEMS solver foundation three_d)
  foreach(folder IN LISTS ${group}_folders)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    if(NOT sources)
      continue()
    endif()
    target_sources(xdgfit_tests PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
    set(run xdgfit_tests --source-file=*tests/${folder}/*)
    set(names unit.${folder})
    add_scratch_test(unit.${folder} ${run} --test-suite-exclude=slow)
    set(slow "")
    foreach(source IN LISTS sources)
      file(STRINGS ${source} marks REGEX "\"slow\"")
      string(APPEND slow "${marks}")
    endforeach()
    if(slow AND NOT XDGFIT_INSTRUMENT STREQUAL "sanitize")
      add_scratch_test(slow.${folder} ${run} --test-suite=slow)
      list(APPEND names slow.${folder})
    endif()
    set_tests_properties(${names} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
    if(EXISTS ${locales}/de_DE.UTF-8/LC_NUMERIC)
      set_tests_properties(${names} PROPERTIES ENVIRONMENT LOCPATH=${locales})
    endif()
  endforeach()
endforeach()

if(XDGFIT_INSTRUMENT STREQUAL "coverage")
  instrument(xdgfit_compiled -fprofile-instr-generate -fcoverage-mapping)
  return()
elseif(XDGFIT_INSTRUMENT STREQUAL "sanitize")
  instrument(xdgfit_compiled -fsanitize=address,undefined -fno-sanitize-recover=all)
  build_quickly(xdgfit_tests -O0 $<TARGET_FILE:xdgfit_compiled_3d>)
  # threads/: doctest files. LLVM's OpenMP tells the sanitizer of its barriers, through Archer.
  file(GLOB sources CONFIGURE_DEPENDS threads/*.cpp)
  if(sources)
    add_doctest_program(xdgfit_thread_tests ${sources})
    instrument(xdgfit_thread_tests -fsanitize=thread -O0)
    target_link_libraries(xdgfit_thread_tests PRIVATE OpenMP::OpenMP_CXX)
    add_scratch_test(threads xdgfit_thread_tests)
    # Archer lies beside LLVM's OpenMP, where the loader does not look.
    cmake_path(REPLACE_FILENAME OpenMP_omp_LIBRARY libarcher.so OUTPUT_VARIABLE archer)
    set_property(TEST threads PROPERTY ENVIRONMENT TSAN_OPTIONS=ignore_noninstrumented_modules=1
                 OMP_TOOL_LIBRARIES=${archer})
  endif()
  return()
elseif(XDGFIT_INSTRUMENT)
  message(FATAL_ERROR "XDGFIT_INSTRUMENT is ${XDGFIT_INSTRUMENT}; give sanitize, coverage or fuzz")
endif()

build_quickly(xdgfit_tests -Og $<TARGET_FILE:xdgfit_compiled_3d>)

# gases/flows/: each gas instantiates the solvers anew, so these go without the sanitizers.
file(GLOB sources CONFIGURE_DEPENDS gases/flows/*.cpp)
add_doctest_program(xdgfit_gas_tests ${sources})
set_target_properties(xdgfit_gas_tests PROPERTIES UNITY_BUILD ON)
target_link_libraries(xdgfit_gas_tests PRIVATE xdgfit::compiled)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
build_quickly(xdgfit_gas_tests -Og)
add_scratch_test(gas_flows xdgfit_gas_tests)

# compatibility/: users' programs. The header-only ones instantiate solvers of their own.
set(header_only own_equations own_gas own_liquid own_viscous_flux)
set(in_3d own_indicator_3d stl_capsule)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS compatibility/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(compatibility_${name} ${source})
  if(name IN_LIST header_only)
    target_link_libraries(compatibility_${name} PRIVATE xdgfit)
    target_compile_options(compatibility_${name} PRIVATE
                           $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Og -DXDGFIT_NO_FORCED_INLINING>)
  elseif(name IN_LIST in_3d)
    target_link_libraries(compatibility_${name} PRIVATE xdgfit::compiled_3d)
    build_quickly(compatibility_${name} -Og $<TARGET_FILE:xdgfit_compiled_3d>)
  else()
    xdgfit_use_compiled(compatibility_${name})
  endif()
  add_scratch_test(compatibility.${name} compatibility_${name})
endforeach()

# manual/: the programs that its pages begin with. Each has a pattern for what it must print.
file(GLOB sources CONFIGURE_DEPENDS manual/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(manual_${name} ${source})
  xdgfit_use_compiled(manual_${name})
  add_scratch_test(manual.${name} manual_${name})
  file(STRINGS ${source} pattern REGEX "^// Prints: ")
  string(REPLACE "// Prints: " "" pattern "${pattern}")
  set_tests_properties(manual.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${pattern}")
endforeach()

# The remaining tests are Python scripts. On Debian only the system's Python sees apt's packages.
if(EXISTS /etc/debian_version)
  set(python_hints HINTS /usr/bin)
endif()
find_program(XDGFIT_PYTHON python3 ${python_hints} DOC "A Python that has vtk and meshio")
if(NOT XDGFIT_PYTHON)
  message(STATUS "xdgfit: no python3, so the script, package and compile-error tests are left out")
  return()
endif()

add_test(NAME compatibility.open_result
         COMMAND ${XDGFIT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/compatibility/open_result.py
         WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/scratch/compatibility.vtk_result)
set_tests_properties(compatibility.vtk_result PROPERTIES FIXTURES_SETUP vtk_result)
set_tests_properties(compatibility.open_result PROPERTIES FIXTURES_REQUIRED vtk_result)

set(includes -I${PROJECT_SOURCE_DIR}/include)
set(consumer_options "")
foreach(target IN ITEMS Eigen3::Eigen xsimd)
  get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  list(REMOVE_ITEM folders ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
  list(TRANSFORM folders PREPEND -isystem)
  list(APPEND includes ${folders})
endforeach()
foreach(package IN ITEMS Eigen3 xsimd)
  string(TOUPPER ${package} upper)
  if(xdgfit_fetched_${package})
    list(APPEND consumer_options -DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON
         -DFETCHCONTENT_SOURCE_DIR_${upper}=${xdgfit_fetched_${package}})
  else()
    list(APPEND consumer_options -D${package}_DIR=${${package}_DIR})
  endif()
endforeach()
foreach(words IN ITEMS includes consumer_options)  # to a string that shlex.split undoes
  list(TRANSFORM ${words} REPLACE "^(.* .*)$" "'\\1'")
  list(JOIN ${words} " " ${words})
endforeach()

add_executable(print_flow python/print_flow.cpp)
target_link_libraries(print_flow PRIVATE xdgfit)
target_compile_options(print_flow PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)

function(add_python_test name script)
  add_scratch_test(${name} ${XDGFIT_PYTHON} -B -m unittest -v ${ARGN})
  cmake_path(GET script PARENT_PATH folder)
  set_property(TEST ${name} PROPERTY ENVIRONMENT
               "PYTHONPATH=${folder}"
               "XDGFIT_EXAMPLES=${PROJECT_BINARY_DIR}/examples"
               "XDGFIT_PRINT_FLOW=$<TARGET_FILE:print_flow>"
               "XDGFIT_ZLIB=$<$<BOOL:${XDGFIT_ZLIB}>:1>"
               "XDGFIT_SOURCE=${PROJECT_SOURCE_DIR}"
               "XDGFIT_CXX=${CMAKE_CXX_COMPILER}"
               "XDGFIT_INCLUDES=${includes}"
               "XDGFIT_CMAKE=${CMAKE_COMMAND}"
               "XDGFIT_CMAKE_OPTIONS=${consumer_options}"
               "XDGFIT_RUNS_AVX2=${XDGFIT_RUNS_AVX2}")
endfunction()

# python/: unittest scripts.
file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_python_test(python.${name} ${script} ${name})
endforeach()

# mpi/: on two ranks of this machine, through shared memory alone.
if(TARGET xdgfit::petsc)
  add_executable(xdgfit_mpi_tests mpi/ranks.cpp)
  target_link_libraries(xdgfit_mpi_tests PRIVATE xdgfit::compiled_3d xdgfit::petsc doctest::doctest)
  build_quickly(xdgfit_mpi_tests -Og $<TARGET_FILE:xdgfit_compiled_3d>)
  add_scratch_test(mpi.ranks ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:xdgfit_mpi_tests>)
  add_executable(manual_cluster mpi/cluster.cpp)
  target_link_libraries(manual_cluster PRIVATE xdgfit::compiled_3d xdgfit::petsc)
  build_quickly(manual_cluster -O0 $<TARGET_FILE:xdgfit_compiled_3d>)
  add_scratch_test(mpi.manual ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:manual_cluster>)
  # One rank prints. MPI itself may warn, as it does without /sys.
  set_tests_properties(mpi.manual PROPERTIES PASS_REGULAR_EXPRESSION "(^|\n)drag 0.87[0-9]*\n"
                       FAIL_REGULAR_EXPRESSION "drag.*drag")
  add_python_test(mpi.example ${CMAKE_CURRENT_SOURCE_DIR}/mpi/test_example.py test_example)
  set_property(TEST mpi.ranks mpi.manual mpi.example APPEND PROPERTY ENVIRONMENT
               XDGFIT_MPIEXEC=${MPIEXEC_EXECUTABLE} OMPI_ALLOW_RUN_AS_ROOT=1
               OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
               OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
               OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
               OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OPENBLAS_NUM_THREADS=1)
  set_property(TEST mpi.ranks mpi.manual mpi.example PROPERTY PROCESSORS 2)
endif()

# package/: consumer projects.
foreach(name IN ITEMS moved_prefix fetch_content parent_declares archive bare_include pkg_config
        mixed_targets)
  add_python_test(package.${name} ${CMAKE_CURRENT_SOURCE_DIR}/package/consumers.py
                  consumers.Consumers.test_${name})
endforeach()

# compile_fail/: mistakes that must give a short, readable error.
file(GLOB sources CONFIGURE_DEPENDS compile_fail/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_test(NAME compile_fail.${name}
           COMMAND ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} "-DINCLUDES=${includes}"
                   -DSOURCE=${source} -P ${PROJECT_SOURCE_DIR}/cmake/expect_compile_error.cmake)
endforeach()
