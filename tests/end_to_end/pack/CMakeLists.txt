gangway_test(pack_end_to_end_test gangway_export gangway_documents nlohmann_json::nlohmann_json PkgConfig::LIBZIP ZLIB::ZLIB)
add_dependencies(pack_end_to_end_test gangway)
