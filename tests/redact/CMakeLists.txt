relex_add_suite(redactor redactor.c)

foreach(script planted secrets_in_logs)
  add_test(NAME redact-${script} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}.py
    $<TARGET_FILE:relex_program>)
endforeach()
