# Nothing installed depends on the architecture or names the prefix, so the prefix can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/xdgfit)
set(bundle_dir ${CMAKE_INSTALL_INCLUDEDIR}/xdgfit-dependencies)

install(TARGETS xdgfit EXPORT xdgfit-targets FILE_SET HEADERS
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT xdgfit-targets NAMESPACE xdgfit:: DESTINATION ${package_dir})
install(FILES LICENSE licenses/NOTICE licenses/Apache-2.0.txt
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/xdgfit)

# A dependency that had to be fetched is installed too, where it cannot shadow another copy.
set(pc_requires "")
set(pc_cflags "-I\${includedir}")
if(xdgfit_fetched_Eigen3)
  file(GLOB licences ${xdgfit_fetched_Eigen3}/COPYING.*)
  install(DIRECTORY ${xdgfit_fetched_Eigen3}/Eigen DESTINATION ${bundle_dir}/Eigen3)
  install(FILES ${licences} DESTINATION ${bundle_dir}/Eigen3)
  string(APPEND pc_cflags " -I\${includedir}/xdgfit-dependencies/Eigen3")
else()
  string(APPEND pc_requires " eigen3")
endif()
if(xdgfit_fetched_xsimd)
  install(DIRECTORY ${xdgfit_fetched_xsimd}/include/xsimd DESTINATION ${bundle_dir}/xsimd)
  install(FILES ${xdgfit_fetched_xsimd}/LICENSE DESTINATION ${bundle_dir}/xsimd)
  string(APPEND pc_cflags " -I\${includedir}/xdgfit-dependencies/xsimd")
else()
  string(APPEND pc_requires " xsimd")
endif()
set(pc_libs "")
if(XDGFIT_OPENMP)
  string(APPEND pc_cflags " ${OpenMP_CXX_FLAGS}")
  set(pc_libs "${OpenMP_CXX_FLAGS}")
endif()
if(XDGFIT_ZLIB)
  string(APPEND pc_requires " zlib")
  string(APPEND pc_cflags " -DXDGFIT_ZLIB")
endif()

configure_package_config_file(cmake/xdgfit-config.cmake.in xdgfit-config.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS bundle_dir)
write_basic_package_version_file(xdgfit-config-version.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(DIRECTORY cmake/compiled DESTINATION ${package_dir})
install(FILES cmake/xdgfit-xsimd.cmake cmake/xdgfit-compiled.cmake cmake/xdgfit-petsc.cmake
              ${PROJECT_BINARY_DIR}/xdgfit-config.cmake
              ${PROJECT_BINARY_DIR}/xdgfit-config-version.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_includes ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/xdgfit.pc.in xdgfit.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/xdgfit.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME xdgfit-${PROJECT_VERSION})
  set(CPACK_PACKAGE_VENDOR "The xdgfit authors")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "^${PROJECT_SOURCE_DIR}/build(-[^/]*)?/"
      "/__pycache__/" "/[.](mypy_)?cache/")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
