if(RELEX_JIT)
  add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/routes ${PROJECT_BINARY_DIR})
endif()
add_test(NAME install-abi COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/abi_breaks)
