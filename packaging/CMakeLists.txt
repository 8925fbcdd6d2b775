# What `cmake --install` installs. docs/installing.md lists it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

# These find each other by their places, so no setting moves them.
install(TARGETS gangway gangway-import DESTINATION bin)
install(TARGETS gangway_xcaf DESTINATION lib/gangway)
install(PROGRAMS gangway-overnight DESTINATION bin)
install(PROGRAMS ../pipelines/overnight DESTINATION share/gangway/pipelines)
install(DIRECTORY ../pipelines/nights DESTINATION share/gangway/pipelines PATTERN __pycache__ EXCLUDE PATTERN .* EXCLUDE)
install(PROGRAMS ../scripts/install-ifcconvert DESTINATION share/gangway/scripts)
install(CODE "set(built_web [[${PROJECT_BINARY_DIR}/share/gangway/web]])" SCRIPT install_web.cmake)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gangway)
install(TARGETS gangway_library EXPORT gangway FILE_SET HEADERS INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT gangway NAMESPACE gangway:: FILE gangway-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(gangway-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gangway-config-version.cmake DESTINATION ${package_folder})

install(FILES desktop/gangway.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES desktop/gangway.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
install(FILES desktop/gangway.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)

install(FILES ../README.md ../CHANGELOG.md ../LICENSE TYPE DOC)
install(DIRECTORY ../docs ../examples TYPE DOC)
# The manual links to this.
install(FILES ../pipelines/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/pipelines)

add_subdirectory(manual)
include(debian/package.cmake)
