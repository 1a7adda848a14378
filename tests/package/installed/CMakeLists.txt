cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

find_package(xdgfit 1.0 REQUIRED)

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE xdgfit::xdgfit)

# Only configured, since it is slow to build; the project's own tests link the same target.
add_executable(with_compiled EXCLUDE_FROM_ALL consumer.cpp)
target_link_libraries(with_compiled PRIVATE xdgfit::compiled)
set_target_properties(with_compiled PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
