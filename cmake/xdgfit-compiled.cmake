# The target may go into a shared library. Its functions are never replaced from outside, so they
# may still be inlined.
function(_xdgfit_for_shared_libraries target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
                        VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
endfunction()

# xdgfit::compiled holds the drivers of the shipped equations, and xdgfit::compiled_3d adds those of
# 3D. They are built in the user's own build, and only if something links them, so they have that
# build's compiler and flags.
function(_xdgfit_add_compiled name folder base)
  file(GLOB sources "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${folder}/*.cpp")
  add_library(xdgfit_${name} STATIC EXCLUDE_FROM_ALL ${sources})
  add_library(xdgfit::${name} ALIAS xdgfit_${name})
  target_link_libraries(xdgfit_${name} PUBLIC ${base})
  string(TOUPPER xdgfit_${name} macro)
  target_compile_definitions(xdgfit_${name} INTERFACE ${macro})
  set_target_properties(xdgfit_${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  _xdgfit_for_shared_libraries(xdgfit_${name})
endfunction()

if(NOT TARGET xdgfit_compiled)
  _xdgfit_add_compiled(compiled compiled xdgfit::xdgfit)
  _xdgfit_add_compiled(compiled_3d compiled/3d xdgfit_compiled)
endif()
