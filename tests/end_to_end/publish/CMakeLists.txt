gangway_test(publish_test gangway_narrow gangway_publish nlohmann_json::nlohmann_json)
target_sources(publish_test PRIVATE ../views/project.cpp)
target_compile_definitions(publish_test PRIVATE GANGWAY_RELEASED="${CMAKE_CURRENT_SOURCE_DIR}/../released/format-1")
add_dependencies(publish_test gangway)
