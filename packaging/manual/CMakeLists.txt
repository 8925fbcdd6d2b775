gangway_sources(sources .)
add_executable(gangway_manual ${sources})
target_compile_options(gangway_manual PRIVATE -Og)
target_link_libraries(gangway_manual PRIVATE gangway_commands)
set_target_properties(gangway_manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

file(GLOB templates CONFIGURE_DEPENDS *.in)
add_custom_command(OUTPUT completion.bash
  COMMAND gangway_manual ${CMAKE_CURRENT_SOURCE_DIR} . ${PROJECT_VERSION}
  DEPENDS gangway_manual ${templates}
  COMMENT "Writing the man pages and the completion" VERBATIM)
add_custom_target(gangway_manual_pages ALL DEPENDS completion.bash)

install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/man1 TYPE MAN)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/completion.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME gangway)
