# These lie in viewer/web/tests, beside the packages that they need.
add_test(NAME web
  COMMAND sh -c [[test -e "$GANGWAY_WEB/index.html" && exec "$0" test || exit 77]] ${PROJECT_SOURCE_DIR}/scripts/npm)
set_tests_properties(web PROPERTIES TIMEOUT 1800 SKIP_RETURN_CODE 77
  ENVIRONMENT "GANGWAY=$<TARGET_FILE:gangway>;GANGWAY_WEB=${PROJECT_SOURCE_DIR}/build/share/gangway/web")
