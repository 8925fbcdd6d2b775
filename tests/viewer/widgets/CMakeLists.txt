gangway_test(widget_tests gangway_desktop PkgConfig::IMGUI)
