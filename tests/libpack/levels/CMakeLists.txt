gangway_test(levels_tests hwy::hwy TBB::tbb)
