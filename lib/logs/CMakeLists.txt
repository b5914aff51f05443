# librelex-logs: files, records, times, output formats, redaction and templates, on the engine.
find_package(PkgConfig REQUIRED)
pkg_check_modules(relex_logs_needs REQUIRED libisal libzstd libsodium glib-2.0)
# Of these only the headers: xxHash is inlined, and decode/libarchive.c loads libarchive on need.
pkg_check_modules(relex_logs_headers REQUIRED libarchive>=3.4 libxxhash>=0.8)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(relex_logs_objects OBJECT ${sources})
target_include_directories(relex_logs_objects PRIVATE .. ${PROJECT_SOURCE_DIR}/include
                                                      ${UNISTRING_INCLUDE_DIR})
target_include_directories(relex_logs_objects SYSTEM PRIVATE ${relex_logs_needs_INCLUDE_DIRS}
                                                             ${relex_logs_headers_INCLUDE_DIRS})

add_library(relex_logs_static STATIC $<TARGET_OBJECTS:relex_logs_objects>)
add_library(relex_logs_shared SHARED $<TARGET_OBJECTS:relex_logs_objects>)
add_library(relex::logs_static ALIAS relex_logs_static)
add_library(relex::logs ALIAS relex_logs_shared)
set_target_properties(relex_logs_static PROPERTIES EXPORT_NAME logs_static)
set_target_properties(relex_logs_shared PROPERTIES EXPORT_NAME logs VERSION ${PROJECT_VERSION}
                                                   SOVERSION ${PROJECT_VERSION_MAJOR})
set_property(TARGET relex_logs_shared APPEND PROPERTY INSTALL_RPATH $ORIGIN) # for librelex.so
foreach(linkage static shared)
  set_target_properties(relex_logs_${linkage} PROPERTIES OUTPUT_NAME relex-logs)
  target_link_libraries(
    relex_logs_${linkage}
    PUBLIC relex_${linkage}
    PRIVATE ${relex_logs_needs_LINK_LIBRARIES} ${UNISTRING_LIBRARY} Threads::Threads m
            ${CMAKE_DL_LIBS})
endforeach()

# The shared engine hides lib/support, so this library links a private copy of the files that it
# uses. In a static link it finds them in librelex.a.
add_library(relex_support STATIC $<TARGET_OBJECTS:relex_support_objects>)
target_link_libraries(relex_logs_shared PRIVATE relex_support)
target_link_options(relex_logs_shared PRIVATE LINKER:--exclude-libs,ALL,--as-needed)
