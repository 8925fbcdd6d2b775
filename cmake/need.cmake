# Finds what the build needs, and names all that is missing at once, by its Debian packages.

# gangway_need(DEBIAN_PACKAGE HOW NAME ARGUMENT...). HOW is one of these, and the rest goes to its command.
#   PACKAGE  find_package
#   MODULE   pkg_check_modules, which makes the target PkgConfig::NAME
#   LIBRARY, PATH, PROGRAM  find_library, find_path or find_program, which set the variable NAME
macro(gangway_need debian_package how name)
  if("${how}" STREQUAL "PACKAGE")
    find_package(${name} ${ARGN} QUIET)
  elseif("${how}" STREQUAL "MODULE")
    pkg_check_modules(${name} QUIET IMPORTED_TARGET ${ARGN})
  else()
    cmake_language(CALL find_${how} ${name} ${ARGN})
  endif()
  if(NOT ${name}_FOUND AND NOT ${name})
    list(APPEND gangway_missing_packages ${debian_package})
  endif()
endmacro()

function(gangway_stop_if_any_is_missing)
  if(gangway_missing_packages)
    list(REMOVE_DUPLICATES gangway_missing_packages)
    list(JOIN gangway_missing_packages " " names)
    message(FATAL_ERROR "These packages, by Debian's names for them, were not found:\n  ${names}\n"
      "On Debian, run scripts/install-deps. Elsewhere, install their equivalents.")
  endif()
endfunction()
