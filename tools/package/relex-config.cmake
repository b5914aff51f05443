# Gives the shared libraries relex::relex and relex::logs, and the static ones relex::static and
# relex::logs_static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/relex-targets.cmake)
