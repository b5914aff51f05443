# Another project, which takes relex from an installed tree, or from RELEX_REPOSITORY if given.
cmake_minimum_required(VERSION 3.21)
project(consumer C)

if(RELEX_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(relex GIT_REPOSITORY ${RELEX_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(relex)
else()
  find_package(relex 0.1 REQUIRED)
endif()

add_executable(consumer consumer.c)
target_link_libraries(consumer PRIVATE relex::relex)
add_executable(static-consumer consumer.c)
target_link_libraries(static-consumer PRIVATE relex::static)
