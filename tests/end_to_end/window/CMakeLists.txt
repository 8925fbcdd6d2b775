gangway_test(window_test gangway_demo nlohmann_json::nlohmann_json)
