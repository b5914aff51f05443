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

# What native/directory.c needs to find the JIT. A file in its directory names the release.
set(release_file release-${PROJECT_VERSION})
if(RELEX_JIT)
  file(CONFIGURE OUTPUT ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex/${release_file}
       CONTENT "This directory holds the JIT of relex ${PROJECT_VERSION}.\n")
endif()
file(RELATIVE_PATH module_from_bindir ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/relex)
set_property(
  SOURCE native/directory.c native/job.c
  PROPERTY COMPILE_DEFINITIONS RX_WITH_JIT=$<BOOL:${RELEX_JIT}> RX_RELEASE_FILE="${release_file}"
           RX_MODULE_DIR="${CMAKE_INSTALL_FULL_LIBDIR}/relex"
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

# CMake puts link directories on a program's run path, and takes them off again when it installs
# the program. So a program with the static library finds the JIT before it is installed.
target_link_directories(relex_static INTERFACE
                        $<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}>)
if(NOT PROJECT_IS_TOP_LEVEL)
  target_link_directories(relex_static INTERFACE
                          $<BUILD_INTERFACE:${CMAKE_LIBRARY_OUTPUT_DIRECTORY}>)
  # The other project installs the shared library with its programs, which must find it there.
  if(NOT CMAKE_INSTALL_RPATH AND NOT CMAKE_SKIP_INSTALL_RPATH AND NOT CMAKE_SKIP_RPATH)
    file(RELATIVE_PATH lib_from_bindir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    # The option stands in a file, since the generators disagree on how to quote a dollar sign.
    file(CONFIGURE OUTPUT run-path.txt CONTENT "-rpath=$ORIGIN/${lib_from_bindir}\n" @ONLY)
    target_link_options(relex_shared INTERFACE
                        $<BUILD_INTERFACE:LINKER:@${CMAKE_CURRENT_BINARY_DIR}/run-path.txt>)
  endif()
endif()

if(RELEX_LOGS OR RELEX_TOOLS)
  add_subdirectory(logs)
endif()
