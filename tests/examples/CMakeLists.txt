foreach(example embed messages parser swap)
  add_executable(example-${example} ${PROJECT_SOURCE_DIR}/docs/examples/${example}.c)
  target_link_libraries(example-${example} PRIVATE relex_logs_static)
endforeach()

function(check_example name example case status)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:example-${example}>
    -DCASE=${CMAKE_CURRENT_SOURCE_DIR}/${case} -DSTATUS=${status}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/check_output.cmake)
endfunction()

check_example(example-embed embed embed 0)
check_example(example-parser parser parser 0)
check_example(example-parser-error parser parser_error 1)
check_example(threads-example-swap swap swap 0)
add_test(NAME example-messages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/messages.sh
  $<TARGET_FILE:example-messages> $<TARGET_FILE:relex_program>)
