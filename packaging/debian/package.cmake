# The .deb that `cpack` makes in the build folder.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
# Naming the one component keeps CPack from overwriting the install_manifest.txt of a real installation.
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} ${PROJECT_NAME} Unspecified /)
set(CPACK_PACKAGE_CONTACT "The gangway authors <nobody@gangway.invalid>" CACHE STRING "The Maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "packer and viewer for massive CAD models")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "\
gangway packs the raw CAD exports of a plant, ship or building into one file,
and walks through it within a budget of memory and an error in pixels. It reads
STEP, IGES, IFC, RVM, glTF and other mesh formats.

This package holds the program, its viewer for web browsers, its overnight
workflow, and a C++ library that opens and pages its stores.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)

set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What dpkg-shlibdeps cannot see: the drivers, which are loaded late, and the icons' font.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libgl1, libgl1-mesa-dri, libegl-mesa0 | libegl-vendor, fonts-font-awesome, fonts-noto-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fonts-wqy-microhei)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "snakemake, bash-completion")
file(CONFIGURE OUTPUT shlibs CONTENT "libgangway 1 gangway (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/shlibs ${CMAKE_CURRENT_LIST_DIR}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/follow_policy.cmake)
include(CPack)
