# Declares its own xsimd, which defines a target, and makes it available after xdgfit.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

include(FetchContent)
file(WRITE ${PROJECT_BINARY_DIR}/own_xsimd/CMakeLists.txt "
  add_library(xsimd INTERFACE)
  target_include_directories(xsimd SYSTEM INTERFACE ${XSIMD_INCLUDES})
  target_compile_definitions(xsimd INTERFACE OWN_XSIMD)")
FetchContent_Declare(xsimd SOURCE_DIR ${PROJECT_BINARY_DIR}/own_xsimd)
FetchContent_Declare(xdgfit SOURCE_DIR ${XDGFIT_SOURCE})
FetchContent_MakeAvailable(xdgfit xsimd)

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE xdgfit::xdgfit)
