gangway_test(released_tests gangway_documents nlohmann_json::nlohmann_json)
target_compile_definitions(released_tests PRIVATE GANGWAY_RELEASED="${CMAKE_CURRENT_SOURCE_DIR}")
add_dependencies(released_tests gangway)
