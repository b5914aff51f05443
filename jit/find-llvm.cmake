# Sets llvm_found, llvm_version, llvm_includedir and llvm_libfiles.
# llvm-config rather than LLVM's CMake package, which needs C++ and LLVM's own dependencies.
set(versions 19 22 21 20 18 17 16 15 14)
list(TRANSFORM versions PREPEND llvm-config-)
find_program(LLVM_CONFIG NAMES ${versions} llvm-config)
if(LLVM_CONFIG)
  foreach(query version includedir libfiles)
    execute_process(COMMAND ${LLVM_CONFIG} --link-shared --${query} OUTPUT_VARIABLE llvm_${query}
                    OUTPUT_STRIP_TRAILING_WHITESPACE)
  endforeach()
endif()
set(llvm_found OFF)
if(EXISTS "${llvm_includedir}/llvm-c/Transforms/PassBuilder.h")
  set(llvm_found ON)
endif()
