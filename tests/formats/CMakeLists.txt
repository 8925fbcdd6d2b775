gangway_test(formats_tests)
