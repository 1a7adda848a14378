# Debian 12's xsimd target links xtl, which is not installed with it and is not a library.
get_target_property(_xdgfit_links xsimd INTERFACE_LINK_LIBRARIES)
if(_xdgfit_links STREQUAL "xtl" AND NOT TARGET xtl)
  set_property(TARGET xsimd PROPERTY INTERFACE_LINK_LIBRARIES)
endif()
unset(_xdgfit_links)
