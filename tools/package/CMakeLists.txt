# What is installed beside the programs, and the .deb. Every path within the tree is relative, so
# the tree can be moved. A project that holds relex installs the libraries and the JIT with itself.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/relex)

set(libraries relex_shared relex_static)
set(pkg_config_names relex)
if(TARGET relex_logs_shared)
  list(APPEND libraries relex_logs_shared relex_logs_static)
  list(APPEND pkg_config_names relex-logs)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/relex TYPE INCLUDE)
else()
  install(FILES ${PROJECT_SOURCE_DIR}/include/relex/relex.h ${PROJECT_SOURCE_DIR}/include/relex/writer.h
          DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/relex)
endif()
install(TARGETS ${libraries} EXPORT relex INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(RELEX_JIT)
  install(TARGETS relex_server relex_llvm DESTINATION ${CMAKE_INSTALL_LIBDIR}/relex)
  install(FILES ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/relex/release-${PROJECT_VERSION}
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/relex)
endif()
# The .deb goes without: it is to stay small, and to take LLVM from the system.
if(TARGET relex_llvm_static)
  install(TARGETS relex_llvm_static DESTINATION ${CMAKE_INSTALL_LIBDIR}/relex COMPONENT static_llvm)
endif()
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};relex;Unspecified;/")

install(EXPORT relex NAMESPACE relex:: FILE relex-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(relex-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES relex-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/relex-config-version.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH include_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(name IN LISTS pkg_config_names)
  configure_file(${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

if(NOT RELEX_TOOLS)
  return()
endif()

install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC)

# The spec language has one text, for the manual and the man page alike.
find_program(LOWDOWN lowdown)
if(LOWDOWN)
  set(page ${PROJECT_SOURCE_DIR}/docs/spec-language.md)
  add_custom_command(
    OUTPUT relex-spec.5
    COMMAND ${LOWDOWN} -s -Tman --out-no-smarty -M title=RELEX-SPEC -M section=5
            -M "source=relex ${PROJECT_VERSION}" -M "date= " -o relex-spec.5 ${page}
    COMMAND sed -i "/^[.]TH /a .SH NAME\\nrelex-spec \\\\- the language of relex specs" relex-spec.5
    DEPENDS ${page}
    VERBATIM)
  add_custom_target(relex_spec_page ALL DEPENDS relex-spec.5)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/relex-spec.5 DESTINATION ${CMAKE_INSTALL_MANDIR}/man5)
else()
  message(STATUS "lowdown is missing, so there will be no man page relex-spec(5)")
endif()

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

set(CPACK_GENERATOR DEB)
# Debian wants an address, and the project has none. Whoever passes the package on gives theirs.
set(CPACK_PACKAGE_CONTACT "relex maintainers <maintainers@relex.invalid>"
    CACHE STRING "The maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION
    "relex loads a lex-style spec, compiles it to a minimal DFA and tokenises
logs and other text with it. It also stands in for lex and flex.
Without LLVM it runs on tables.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3, python3-distributed, python3-cryptography, \
libunistring-dev, libisal-dev, libzstd-dev, libsodium-dev, libglib2.0-dev")

# CPack's own shlibs file comes with scripts that run ldconfig, where Debian wants a trigger.
set(control ${CMAKE_CURRENT_BINARY_DIR}/control)
get_target_property(soversion relex_shared SOVERSION)
file(WRITE ${control}/shlibs "librelex ${soversion} relex (>= ${PROJECT_VERSION})\n"
                             "librelex-logs ${soversion} relex (>= ${PROJECT_VERSION})\n")
file(WRITE ${control}/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${control}/shlibs ${control}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian-policy.cmake)
set(CPACK_RELEX_BUILD_DIR ${PROJECT_BINARY_DIR})
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_SOURCE_DIR}/dependencies.cmake)
include(CPack)
