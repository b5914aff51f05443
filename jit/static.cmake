# A second module, which holds just those parts of LLVM that compile for the host. Relocating all of
# libLLVM takes longer than most compiles, and this loads in a fifth of that time.
foreach(query libfiles system-libs)
  execute_process(COMMAND ${LLVM_CONFIG} --link-static --${query} nativecodegen passes
                  OUTPUT_VARIABLE static_${query} ERROR_QUIET)
  separate_arguments(static_${query} UNIX_COMMAND "${static_${query}}")
endforeach()
set(runtime -l:libstdc++.a m ${static_system-libs})

include(CheckLinkerFlag)
include(CheckCSourceCompiles)
set(CMAKE_REQUIRED_LIBRARIES ${static_libfiles} ${runtime})
if(static_libfiles)
  check_c_source_compiles("void LLVMShutdown(void); int main(void) { LLVMShutdown(); }"
                          LLVM_LINKS_STATICALLY)
endif()
unset(CMAKE_REQUIRED_LIBRARIES)
if(NOT LLVM_LINKS_STATICALLY)
  message(STATUS "LLVM does not link statically here, so the JIT will load libLLVM")
  return()
endif()

add_module(relex_llvm_static relex-llvm-static ${static_libfiles} ${runtime})
target_compile_definitions(relex_llvm_static PRIVATE RX_PRIVATE_LLVM=1)
target_link_options(relex_llvm_static PRIVATE LINKER:--gc-sections,--as-needed,--discard-all
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
check_linker_flag(C LINKER:--fatal-warnings,-z,pack-relative-relocs LINKER_PACKS_RELOCATIONS)
if(LINKER_PACKS_RELOCATIONS)
  target_link_options(relex_llvm_static PRIVATE LINKER:-z,pack-relative-relocs)
endif()
