# xdgfit::compiled holds the drivers of the shipped equations. It is built in the user's own build,
# and only if something links it, so it has that build's compiler and flags.
if(NOT TARGET xdgfit_compiled)
  file(GLOB _xdgfit_sources "${CMAKE_CURRENT_LIST_DIR}/compiled/*.cpp")
  add_library(xdgfit_compiled STATIC EXCLUDE_FROM_ALL ${_xdgfit_sources})
  add_library(xdgfit::compiled ALIAS xdgfit_compiled)
  target_link_libraries(xdgfit_compiled PUBLIC xdgfit::xdgfit)
  target_compile_definitions(xdgfit_compiled INTERFACE XDGFIT_COMPILED)
  # It may go into a shared library. Its functions are never replaced from outside, so they may
  # still be inlined.
  set_target_properties(xdgfit_compiled PROPERTIES EXPORT_COMPILE_COMMANDS OFF
                        POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(xdgfit_compiled PRIVATE
                         $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  unset(_xdgfit_sources)
endif()
