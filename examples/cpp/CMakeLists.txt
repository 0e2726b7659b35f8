cmake_minimum_required(VERSION 3.25.2)
project(example CXX)

if(QUBOSWARM_SOURCE)
  add_subdirectory(${QUBOSWARM_SOURCE} quboswarm EXCLUDE_FROM_ALL)
else()
  find_package(quboswarm REQUIRED)
endif()

add_executable(example main.cpp)
target_link_libraries(example PRIVATE quboswarm::quboswarm)
