gangway_test(cells_test gangway_render nlohmann_json::nlohmann_json)
add_dependencies(cells_test gangway)
