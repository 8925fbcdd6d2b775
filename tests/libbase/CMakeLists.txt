gangway_test(base_tests)
