# Gives relex::relex, the shared library, and relex::static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/relex-targets.cmake)
