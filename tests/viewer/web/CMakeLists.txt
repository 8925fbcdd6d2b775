# These lie in viewer/web/tests, beside the packages that they need.
add_test(NAME web
  COMMAND sh -c [[test -e build/web/review.wasm && exec scripts/npm test || exit 77]] WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(web PROPERTIES TIMEOUT 1800 SKIP_RETURN_CODE 77
  ENVIRONMENT "GANGWAY=$<TARGET_FILE:gangway>")
