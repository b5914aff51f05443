cmake_minimum_required(VERSION 3.21)
project(
  relex
  VERSION 0.3.0
  DESCRIPTION "Scanner engine that compiles lex specs to native code at run time"
  LANGUAGES C)

option(RELEX_JIT "Build the LLVM module" ON)
option(RELEX_STATIC_LLVM "Also build a module that holds its own LLVM" ${PROJECT_IS_TOP_LEVEL})
option(RELEX_LOGS "Build librelex-logs, which the programs need" ${PROJECT_IS_TOP_LEVEL})
option(RELEX_TOOLS "Build the programs" ${PROJECT_IS_TOP_LEVEL})
option(RELEX_TESTS "Build the tests" OFF)
option(RELEX_WERROR "Treat warnings as errors" OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
elseif(NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
  # The build type belongs to the other project. If it has none, relex is optimized all the same.
  add_compile_options($<$<CONFIG:>:-O2>)
  add_compile_definitions($<$<CONFIG:>:NDEBUG>)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra $<$<BOOL:${RELEX_WERROR}>:-Werror>)
include(GNUInstallDirs)
find_package(Threads REQUIRED)

add_subdirectory(lib)
if(RELEX_JIT)
  add_subdirectory(jit)
endif()

if(RELEX_TOOLS)
  add_subdirectory(tools/lex)
  add_subdirectory(tools/relex)
  add_subdirectory(tools/relex-jit)
  add_subdirectory(tools/dask)
endif()
add_subdirectory(tools/package)

if(RELEX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
