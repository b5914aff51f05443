include(find-llvm.cmake)
if(NOT llvm_found)
  message(FATAL_ERROR "The JIT needs the headers of LLVM 14 or later (llvm-19-dev). "
                      "Install them, set LLVM_CONFIG, or pass -DRELEX_JIT=OFF.")
endif()
message(STATUS "The JIT uses LLVM ${llvm_version}")

file(GLOB sources CONFIGURE_DEPENDS *.c direct/*.c)
list(FILTER sources EXCLUDE REGEX "/startup[.]c$")
set(lib ${PROJECT_SOURCE_DIR}/lib)
set(protocol ${lib}/protocol/message.c ${lib}/protocol/reply.c)
add_library(relex_emitters OBJECT ${sources} ${protocol} ${lib}/support/arena.c
                                  ${lib}/traces/trace.c)
target_include_directories(relex_emitters PUBLIC . ${PROJECT_SOURCE_DIR}/include
                                                 ${PROJECT_SOURCE_DIR}/lib)
target_include_directories(relex_emitters SYSTEM PUBLIC ${llvm_includedir})

# The server holds no LLVM: it loads the same modules as the library would.
add_executable(relex_server server/main.c server/life.c ${protocol} ${lib}/native/loader.c)
target_include_directories(relex_server PRIVATE ${PROJECT_SOURCE_DIR}/include ${lib})
target_link_libraries(relex_server PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(
  relex_server PROPERTIES OUTPUT_NAME relex-server RUNTIME_OUTPUT_DIRECTORY
                                                   ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex)

function(add_module target file_name)
  add_library(${target} MODULE startup.c)
  target_link_libraries(${target} PRIVATE relex_emitters Threads::Threads ${ARGN})
  target_link_options(${target} PRIVATE LINKER:-z,nodelete)
  set_target_properties(
    ${target}
    PROPERTIES PREFIX ""
               OUTPUT_NAME ${file_name}
               LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex
               BUILD_WITH_INSTALL_RPATH ON
               INSTALL_RPATH_USE_LINK_PATH ON)
  add_dependencies(${target} relex_server)
  add_dependencies(relex_static ${target})
  add_dependencies(relex_shared ${target})
endfunction()

# The file itself, since the links to it belong to LLVM's development package.
file(REAL_PATH "${llvm_libfiles}" llvm_library)
add_module(relex_llvm relex-llvm ${llvm_library})

if(RELEX_STATIC_LLVM)
  include(static.cmake)
endif()
if(NOT TARGET relex_llvm_static)
  # One left by an earlier configuration would be preferred.
  file(REMOVE ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex/relex-llvm-static.so)
endif()
