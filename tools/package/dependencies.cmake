# Run by CPack, whose own search would make LLVM a hard dependency. Here the module's needs are
# only recommended.
set(built ${CPACK_RELEX_BUILD_DIR})
file(GLOB modules ${built}/lib/relex/relex-llvm.so)
file(WRITE ${built}/shlibdeps/debian/control "")
execute_process(
  COMMAND dpkg-shlibdeps --warnings=0 -O -dDepends ${built}/bin/relex ${built}/bin/relex-jit
          ${built}/bin/relex-lex ${built}/lib/librelex.so -dRecommends ${modules}
  WORKING_DIRECTORY ${built}/shlibdeps
  OUTPUT_VARIABLE found
  COMMAND_ERROR_IS_FATAL ANY)
if(found MATCHES "shlibs:Depends=([^\n]*)")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "${CMAKE_MATCH_1}")
endif()
if(found MATCHES "shlibs:Recommends=([^\n]*)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "${CMAKE_MATCH_1}")
endif()
