# These run the workflow with the real Snakemake, and the last with a real Slurm.
foreach(suite Site Web Batch Config Timer Slurm)
  add_test(NAME overnight_${suite} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/overnight_test.py ${suite})
  set_tests_properties(overnight_${suite} PROPERTIES
    TIMEOUT 900 SKIP_REGULAR_EXPRESSION "OK \\(skipped" ENVIRONMENT GANGWAY=$<TARGET_FILE:gangway>)
endforeach()
