cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

find_package(xdgfit 1.0 REQUIRED)

add_executable(paper_case paper_case.cpp)
target_link_libraries(paper_case PRIVATE xdgfit::xdgfit)
