include(GNUInstallDirs)
install(PROGRAMS relex_dask.py DESTINATION ${CMAKE_INSTALL_BINDIR} RENAME relex-dask)
