file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/skeleton/")
add_library(relex_objects OBJECT ${sources})
target_include_directories(relex_objects PRIVATE . ${PROJECT_SOURCE_DIR}/include)

# A folder that embeds files adds what it generates to relex_objects.
file(GLOB generators CONFIGURE_DEPENDS */embed.cmake)
foreach(generator IN LISTS generators)
  include(${generator})
endforeach()

add_library(relex_static STATIC $<TARGET_OBJECTS:relex_objects>)
set_target_properties(relex_static PROPERTIES OUTPUT_NAME relex)
target_include_directories(relex_static PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(relex_static PUBLIC unistring Threads::Threads m ${CMAKE_DL_LIBS})
