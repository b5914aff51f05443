if(NOT RELEX_JIT)
  return()
endif()

add_library(daemon_support STATIC processes.c)
target_include_directories(daemon_support PUBLIC .)
target_link_libraries(daemon_support PUBLIC test_support Threads::Threads)

relex_add_suite(daemon faults.c requests.c stage.c)
target_link_libraries(test-daemon PRIVATE daemon_support)

# Builds a part of the suite, and tells the suite where it is.
function(add_to_suite target macro)
  add_dependencies(test-daemon ${target})
  target_compile_definitions(test-daemon PRIVATE ${macro}="$<TARGET_FILE:${target}>")
endfunction()

add_library(daemon_words OBJECT words.c)
add_library(daemon_host OBJECT host/main.c host/endings.c host/failures.c host/isolation.c
  host/threads.c)
foreach(objects daemon_words daemon_host)
  target_include_directories(${objects} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${objects} PUBLIC daemon_support)
endforeach()

foreach(linkage static shared)
  string(TOUPPER ${linkage} prefix)
  add_executable(daemon-host-${linkage})
  target_link_libraries(daemon-host-${linkage} PRIVATE daemon_host daemon_words relex_${linkage})
  add_to_suite(daemon-host-${linkage} ${prefix}_HOST)

  add_library(daemon-plugin-${linkage} MODULE plugin.c)
  target_link_libraries(daemon-plugin-${linkage} PRIVATE daemon_words relex_${linkage})
  target_link_options(daemon-plugin-${linkage} PRIVATE LINKER:--exclude-libs,ALL)
  add_to_suite(daemon-plugin-${linkage} ${prefix}_PLUGIN)
endforeach()

add_executable(daemon-plugin-host plugin_host.c)
target_link_libraries(daemon-plugin-host PRIVATE daemon_support ${CMAKE_DL_LIBS})
add_to_suite(daemon-plugin-host PLUGIN_HOST)

add_executable(daemon-lying-server mocks/lying_server.c)
add_library(daemon-broken-module MODULE mocks/broken_module.c)
target_link_libraries(daemon-lying-server PRIVATE relex_static)
foreach(mock daemon-lying-server daemon-broken-module)
  target_include_directories(${mock} PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
  target_link_libraries(${mock} PRIVATE test_support)
endforeach()
add_to_suite(daemon-lying-server LYING_SERVER)
add_to_suite(daemon-broken-module BROKEN_MODULE)
target_compile_definitions(test-daemon PRIVATE JIT_DIRECTORY="${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex")

# A host that has the library only through two others.
add_library(daemon-inner SHARED distant/inner.c)
target_link_libraries(daemon-inner PRIVATE daemon_words relex_shared)
add_library(daemon-outer SHARED distant/outer.c)
target_link_libraries(daemon-outer PRIVATE daemon-inner)
add_executable(daemon-distant-host distant/host.c)
target_link_libraries(daemon-distant-host PRIVATE daemon-outer daemon_support)
add_to_suite(daemon-distant-host DISTANT_HOST)
