# What `cmake --install` installs, and `cpack` puts into a .deb.
include(CMakePackageConfigHelpers)

install(TARGETS ingot)
if(TARGET ingot-mpi)
  install(TARGETS ingot-mpi)
endif()
install(TARGETS ingot_library EXPORT Ingot)
install(DIRECTORY include/ingot TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Ingot)
install(EXPORT Ingot NAMESPACE Ingot:: FILE IngotConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(IngotConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/IngotConfigVersion.cmake DESTINATION ${package_folder})

# The paths follow the file, so the prefix may be chosen when installing.
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/ingot.pc.in ingot.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ingot.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(manuals ${PROJECT_BINARY_DIR}/tools/manual)
install(FILES ${manuals}/ingot.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${manuals}/ingot.bash RENAME ingot
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${manuals}/ingot.zsh RENAME _ingot
  DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/ingot)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ingot)
install(FILES README.md CONTRIBUTING.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ingot)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME ingot)
set(CPACK_PACKAGE_CONTACT "The Ingot maintainers" CACHE STRING "Who maintains the .deb")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "offline bulk loader for RDF")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Turns RDF files and relational databases into a compact, checksummed image,
in fixed memory, and verifies, changes, exports, queries and serves it.")
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# These are run or loaded only by the commands that need them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz, libpq5")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin")
set(CPACK_STRIP_FILES ON)
include(CPack)
