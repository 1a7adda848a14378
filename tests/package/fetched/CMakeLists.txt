cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(xdgfit GIT_REPOSITORY ${XDGFIT_URL} GIT_TAG v1.0.0)
FetchContent_MakeAvailable(xdgfit)

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE xdgfit::xdgfit)
