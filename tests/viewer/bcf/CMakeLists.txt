gangway_test(bcf_test gangway_session PkgConfig::LIBZIP PkgConfig::PUGIXML)
add_dependencies(bcf_test gangway)
