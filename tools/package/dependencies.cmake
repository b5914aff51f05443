# Run by CPack, whose own search would make LLVM a hard dependency. Here the module's needs are
# only recommended.
set(built ${CPACK_RELEX_BUILD_DIR})
file(GLOB modules ${built}/lib/relex/relex-llvm.so)
file(WRITE ${built}/shlibdeps/debian/control "")
file(COPY_FILE ${built}/tools/package/control/shlibs ${built}/shlibdeps/debian/shlibs.local)
execute_process(
  COMMAND dpkg-shlibdeps --warnings=0 -O -xrelex -dDepends ${built}/bin/relex ${built}/bin/relex-jit
          ${built}/bin/relex-lex ${built}/lib/librelex.so ${built}/lib/librelex-logs.so
          -dRecommends ${modules}
  WORKING_DIRECTORY ${built}/shlibdeps
  OUTPUT_VARIABLE found
  COMMAND_ERROR_IS_FATAL ANY)
if(found MATCHES "shlibs:Depends=([^\n]*)")
  # libarchive is loaded by name, so no file shows the need for it.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "${CMAKE_MATCH_1}, libarchive13t64 | libarchive13")
endif()
if(found MATCHES "shlibs:Recommends=([^\n]*)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "${CMAKE_MATCH_1}")
endif()
