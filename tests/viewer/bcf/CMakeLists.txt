gangway_test(bcf_test gangway_session gangway_archive PkgConfig::PUGIXML)
add_dependencies(bcf_test gangway)
