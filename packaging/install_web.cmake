# `cmake --install` runs this. It takes the web viewer from `built_web`, or from the folder that GANGWAY_WEB names.
if(NOT "$ENV{GANGWAY_WEB}" STREQUAL "")
  get_filename_component(built_web "$ENV{GANGWAY_WEB}" ABSOLUTE)
endif()
if(NOT EXISTS "${built_web}/index.html")
  message(STATUS "The web viewer is left out, since ${built_web} has none; run scripts/build-web")
  return()
endif()

set(web "${CMAKE_INSTALL_PREFIX}/share/gangway/web")
# An earlier installation's program has other names, and would be published with this one.
file(REAL_PATH "$ENV{DESTDIR}${web}" installed_web)
file(REAL_PATH "${built_web}" built_web)
if(NOT installed_web STREQUAL built_web)
  file(REMOVE_RECURSE "${installed_web}/program")
  file(INSTALL "${built_web}/" DESTINATION "${web}")
endif()
