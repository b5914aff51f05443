# The engine and its suites, built for AArch64 with toolchain.cmake and run under qemu-user. Their
# native code comes from the server of ../server, which RELEX_JIT_DIR names.
cmake_minimum_required(VERSION 3.21)
project(relex_cross_suites LANGUAGES C)
cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE ${PROJECT_SOURCE_DIR}/../../..)

# The library is built without a module of its own, but asks for native code all the same.
set(RELEX_JIT OFF)
add_subdirectory(${PROJECT_SOURCE_DIR} relex EXCLUDE_FROM_ALL)
set(RELEX_JIT ON)
set(job ${PROJECT_SOURCE_DIR}/lib/native/job.c TARGET_DIRECTORY relex_objects)
set_property(SOURCE ${job} PROPERTY COMPILE_DEFINITIONS RX_WITH_JIT=1)

enable_testing()
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(criterion REQUIRED IMPORTED_TARGET criterion)
add_compile_definitions(_GNU_SOURCE)

add_library(under_qemu OBJECT under_qemu.c)
target_include_directories(under_qemu PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(under_qemu PUBLIC relex_static PkgConfig::criterion)
target_link_options(under_qemu PUBLIC LINKER:--wrap=rx_spawn)

# As in tests/CMakeLists.txt, but without librelex-logs.
function(relex_add_suite name)
  add_executable(test-${name} ${ARGN})
  target_include_directories(test-${name} PRIVATE ${PROJECT_SOURCE_DIR}/lib)
  target_link_libraries(test-${name} PRIVATE under_qemu)
  add_test(NAME ${name} COMMAND test-${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endfunction()

foreach(directory support simd engine captures patterns traces)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/${directory} ${directory} EXCLUDE_FROM_ALL)
endforeach()

relex_add_suite(neon neon.c)
