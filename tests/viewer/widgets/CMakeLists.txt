pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET imgui)
gangway_test(widget_tests gangway_desktop PkgConfig::IMGUI)
