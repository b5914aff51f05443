find_path(UNISTRING_INCLUDE_DIR unistr.h REQUIRED)
find_library(UNISTRING_LIBRARY unistring REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/gen/skeleton/")
add_library(relex_objects OBJECT ${sources})
target_include_directories(relex_objects PRIVATE . ${PROJECT_SOURCE_DIR}/include
                                                 ${UNISTRING_INCLUDE_DIR})

# A folder that embeds files adds what it generates to relex_objects.
file(GLOB generators CONFIGURE_DEPENDS */embed.cmake)
foreach(generator IN LISTS generators)
  include(${generator})
endforeach()

# The module is looked for beside the running code, and last in this directory. Inside another
# project relex is not installed, and that project's programs may be anywhere.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(module_dir ${CMAKE_INSTALL_FULL_LIBDIR}/relex)
else()
  set(module_dir ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex)
endif()
file(RELATIVE_PATH module_from_bindir ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/relex)
set_property(
  SOURCE scan/module.c
  PROPERTY COMPILE_DEFINITIONS RX_WITH_JIT=$<BOOL:${RELEX_JIT}> RX_MODULE_DIR="${module_dir}"
           RX_MODULE_FROM_BINDIR="${module_from_bindir}" RX_MODULE_NAME="relex-llvm.so")

add_library(relex_static STATIC $<TARGET_OBJECTS:relex_objects>)
set_target_properties(relex_static PROPERTIES OUTPUT_NAME relex)
target_include_directories(relex_static PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(relex_static PUBLIC unistring Threads::Threads m ${CMAKE_DL_LIBS})
