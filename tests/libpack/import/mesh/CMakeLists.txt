# The tests write their own compressed files and images.
pkg_check_modules(DRACO REQUIRED IMPORTED_TARGET draco)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)

gangway_test(mesh_reader_tests
  gangway_import_mesh gangway_import_text meshoptimizer::meshoptimizer PkgConfig::DRACO PkgConfig::LIBZIP)
