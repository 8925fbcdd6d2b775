gangway_test(window_test gangway_demo gangway_bcf nlohmann_json::nlohmann_json)
target_compile_definitions(window_test PRIVATE GANGWAY_FAULTY_DISK="$<TARGET_FILE:gangway_faulty_disk>")
add_dependencies(window_test gangway gangway_faulty_disk)
