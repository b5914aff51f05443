# What the suites share. Link test_support and include "test_support.h".
add_library(test_support STATIC bytes.c files.c flex_oracle.c guarded.c process.c random.c)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PRIVATE
  FLEX_DRIVER="${CMAKE_CURRENT_SOURCE_DIR}/flex_driver.inc")
