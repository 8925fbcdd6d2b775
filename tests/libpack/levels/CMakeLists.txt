gangway_test(levels_tests gangway_verify hwy::hwy TBB::tbb)
