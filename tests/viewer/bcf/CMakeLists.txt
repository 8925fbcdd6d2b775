pkg_check_modules(PUGIXML REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
gangway_test(bcf_test gangway_session PkgConfig::LIBZIP PkgConfig::PUGIXML)
add_dependencies(bcf_test gangway)
