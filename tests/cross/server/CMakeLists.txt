# A compile server that runs on this machine and compiles for AArch64. Under qemu, LLVM would be too
# slow for the suites. Both processors lay out the messages to the server alike.
cmake_minimum_required(VERSION 3.21)
project(relex_cross_server LANGUAGES C)

add_compile_options(-funsigned-char) # as on AArch64
add_subdirectory(../../.. relex EXCLUDE_FROM_ALL)
target_sources(relex_llvm PRIVATE aarch64_host.c)
