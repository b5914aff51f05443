# The Python package, which pip builds by pyproject.toml. It holds both libraries, and the JIT if
# LLVM is there.
cmake_minimum_required(VERSION 3.21)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "As the command is built")
project(relex_python LANGUAGES C)
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)

include(${root}/jit/find-llvm.cmake)
if(NOT DEFINED RELEX_JIT)
  set(RELEX_JIT ${llvm_found})
endif()
if(NOT RELEX_JIT)
  message(WARNING "relex is built without LLVM, so it will run on tables. For native code, install "
                  "llvm-19-dev and build it again.")
endif()
set(RELEX_LOGS ON)
add_subdirectory(${root} relex EXCLUDE_FROM_ALL)

file(GLOB sources CONFIGURE_DEPENDS extension/*.c)
Python_add_library(extension MODULE WITH_SOABI ${sources})
set_target_properties(extension PROPERTIES OUTPUT_NAME _relex C_STANDARD 11 C_VISIBILITY_PRESET
                                                                            hidden)
target_compile_options(extension PRIVATE -Wall -Wextra $<$<BOOL:${RELEX_WERROR}>:-Werror>)
target_link_libraries(extension PRIVATE relex::logs_static)
# The library's threads may outlive the interpreter, so its code must stay loaded.
target_link_options(extension PRIVATE LINKER:--exclude-libs,ALL,--as-needed,-z,nodelete)

install(TARGETS extension DESTINATION relex COMPONENT python)
install(FILES ${root}/tools/dask/relex_dask.py DESTINATION . COMPONENT python)
install(FILES ${root}/LICENSE DESTINATION relex COMPONENT python)
if(RELEX_JIT)
  # The library looks for the JIT in a folder "relex" beside its own file.
  install(TARGETS relex_server relex_llvm DESTINATION relex/relex COMPONENT python)
endif()
