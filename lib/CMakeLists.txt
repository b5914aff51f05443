find_path(UNISTRING_INCLUDE_DIR unistr.h REQUIRED)
find_library(UNISTRING_LIBRARY unistring REQUIRED)

file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "^(gen/skeleton|logs|support)/")
add_library(relex_objects OBJECT ${sources})
file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.c)
add_library(relex_support_objects OBJECT ${sources})
foreach(objects relex_objects relex_support_objects)
  target_include_directories(${objects} PRIVATE . ${PROJECT_SOURCE_DIR}/include
                                                ${UNISTRING_INCLUDE_DIR})
endforeach()

include(bundled/embed.cmake)
include(gen/embed.cmake)

# The JIT is looked for beside the running code, and last in this directory. Inside another
# project relex is not installed, and that project's programs may be anywhere.
if(PROJECT_IS_TOP_LEVEL)
  set(module_dir ${CMAKE_INSTALL_FULL_LIBDIR}/relex)
else()
  set(module_dir ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex)
endif()
file(RELATIVE_PATH module_from_bindir ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/relex)
set_property(
  SOURCE native/directory.c native/job.c
  PROPERTY COMPILE_DEFINITIONS RX_WITH_JIT=$<BOOL:${RELEX_JIT}> RX_MODULE_DIR="${module_dir}"
           RX_MODULE_FROM_BINDIR="${module_from_bindir}")

set(objects $<TARGET_OBJECTS:relex_objects> $<TARGET_OBJECTS:relex_support_objects>)
add_library(relex_static STATIC ${objects})
add_library(relex_shared SHARED ${objects})
add_library(relex::static ALIAS relex_static)
add_library(relex::relex ALIAS relex_shared)
set_target_properties(relex_static PROPERTIES EXPORT_NAME static)
set_target_properties(relex_shared PROPERTIES EXPORT_NAME relex VERSION ${PROJECT_VERSION}
                                              SOVERSION ${PROJECT_VERSION_MAJOR})
foreach(library relex_static relex_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME relex)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE ${UNISTRING_LIBRARY} Threads::Threads m ${CMAKE_DL_LIBS})
endforeach()

if(RELEX_LOGS OR RELEX_TOOLS)
  add_subdirectory(logs)
endif()
