gangway_test(demo_test gangway_demo nlohmann_json::nlohmann_json)
