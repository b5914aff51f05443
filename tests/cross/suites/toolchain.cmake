# Debian's cross compiler, with the libraries that ../sysroot has unpacked in RELEX_SYSROOT.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES RELEX_SYSROOT)

set(CMAKE_FIND_ROOT_PATH ${RELEX_SYSROOT})
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${RELEX_SYSROOT})
set(ENV{PKG_CONFIG_LIBDIR} ${RELEX_SYSROOT}/usr/lib/aarch64-linux-gnu/pkgconfig)

# The libraries' own dependencies are left for the dynamic linker to find.
set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,--allow-shlib-undefined)

# The environment, unlike an option, also reaches the qemu that runs each test of a suite.
set(CMAKE_CROSSCOMPILING_EMULATOR env QEMU_LD_PREFIX=${RELEX_SYSROOT} QEMU_CPU=neoverse-n1
                                  qemu-aarch64)
