gangway_library(session session/marks session/issues session/bcf session session/control session/tools
  PUBLIC gangway_bcf gangway_diff gangway_probe gangway_tracking
  PRIVATE gangway_text)
gangway_library(snapshot snapshot PUBLIC gangway_image gangway_session
  PRIVATE gangway_render PkgConfig::FONTCONFIG PkgConfig::FREETYPE PkgConfig::RAQM)

gangway_library(desktop desktop/window desktop/gui desktop/open desktop/workspace desktop/panels desktop/picture desktop
  PUBLIC gangway_process gangway_render gangway_session
  PRIVATE gangway_glad gangway_snapshot gangway_text PkgConfig::IMGUI PkgConfig::XXHASH glfw ${CMAKE_DL_LIBS})
target_compile_definitions(gangway_desktop PRIVATE GLFW_INCLUDE_NONE)
# Widgets take a small share of a frame, and optimising them further only slows the build.
target_compile_options(gangway_desktop PRIVATE -Og)

# scripts/build-web compiles these to WebAssembly. They are here for the linter, and for an editor.
gangway_library(web web/core web/picture web/review web/webgl PRIVATE gangway_raster gangway_session)
set_target_properties(gangway_web PROPERTIES EXCLUDE_FROM_ALL ON)
