gangway_test(cad_tests gangway_import_cad gangway_step_references
  ${OpenCASCADE_FORMAT_LIBRARIES} TKXSBase TKXCAF TKLCAF TKPrim TKTopAlgo TKBRep TKMath TKernel)
target_include_directories(cad_tests SYSTEM PRIVATE ${OpenCASCADE_INCLUDE_DIR})
add_dependencies(cad_tests gangway)

add_test(NAME ifcconvert_tests COMMAND cad_tests ${catch_options} [ifcconvert])
set_tests_properties(ifcconvert_tests PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "IfcConvert is not installed")
