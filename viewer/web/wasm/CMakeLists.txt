# The web viewer's two WebAssembly programs. scripts/build-web configures this with Emscripten's toolchain.
cmake_minimum_required(VERSION 3.25)
project(gangway_web LANGUAGES C CXX)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../../..)
set(outside ${GANGWAY_LIBRARY_SOURCES})

option(GANGWAY_WERROR "Treat compiler warnings as errors" OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${root} CCACHE_COMPILERTYPE=clang ${CCACHE})
endif()
add_compile_options(-msimd128 -fwasm-exceptions -fmacro-prefix-map=${root}= -fmacro-prefix-map=${outside}/=)

# Libraries that are headers alone come from the machine's own packages. The rest of its headers must stay out of sight.
set(headers ${PROJECT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${headers})
foreach(name boost fast_float fmt glm hwy nlohmann utf8 utf8.h utf8cpp xxhash.h)
  if(EXISTS /usr/include/${name})
    file(CREATE_LINK /usr/include/${name} ${headers}/${name} SYMBOLIC)
  endif()
endforeach()

file(GLOB sources ${outside}/libzstd/lib/common/*.c
  ${outside}/libzstd/lib/decompress/*.c ${outside}/meshoptimizer/src/*codec.cpp)
add_library(outside STATIC ${sources} ${outside}/lz4/lib/lz4.c ${outside}/pugixml/src/pugixml.cpp
  ${outside}/utf8proc/utf8proc.c ${outside}/meshoptimizer/src/allocator.cpp)
target_compile_options(outside PRIVATE -O2 -DNDEBUG -w)
target_include_directories(outside SYSTEM PUBLIC ${headers} ${headers}/utf8cpp ${outside}/libzstd/lib ${outside}/lz4/lib
  ${outside}/meshoptimizer/src ${outside}/pugixml/src ${outside}/utf8proc ${root}/cmake/compat/one_thread)
target_compile_definitions(outside PUBLIC FMT_HEADER_ONLY HWY_COMPILE_ONLY_STATIC XXH_INLINE_ALL)

# gangway_web_library(NAME OPTIMISATION FOLDER...): each folder's files are compiled as one, as in the native build.
function(gangway_web_library name optimisation)
  add_library(${name} STATIC)
  foreach(folder ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS ${root}/${folder}/*.cpp)
    # A page starts no threads, reads and writes no PNG, and finds no clashes.
    list(FILTER sources EXCLUDE REGEX "/(thread_executor|image/image|clash/(run|rules|sieve|survey|grid_crossings)).cpp$")
    target_sources(${name} PRIVATE ${sources})
    string(MAKE_C_IDENTIFIER ${folder} group)
    foreach(source ${sources})
      file(STRINGS ${source} macros REGEX "^#(define|undef)")
      if(NOT macros)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
      endif()
    endforeach()
  endforeach()
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_include_directories(${name} PUBLIC ${root})
  target_link_libraries(${name} PUBLIC outside)
  # The library counts std::stop_token as experimental.
  target_compile_options(${name} PRIVATE ${optimisation} -fexperimental-library -ffp-contract=off -fno-math-errno
    -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${GANGWAY_WERROR}>:-Werror>)
endfunction()

gangway_web_library(frame -O3 libbase/geometry libbase/polygon formats/store libpage libquery/looks librender/frame
  librender/raster)
gangway_web_library(rest -Os libbase libbase/json libbase/text libbase/text/decoding formats/documents
  formats/documents/bcf libidentity libquery/parts libquery/probe libquery/clash libquery/clash/bodies
  libquery/clash/pair libquery/clash/report viewer/session viewer/session/bcf viewer/session/control
  viewer/session/issues viewer/session/marks viewer/session/tools viewer/web/core)
target_sources(rest PRIVATE ${root}/libbase/archive/member_names.cpp)

# Two shaders are the desktop's own. GLSL ES takes no whole number for a float, so theirs get a point.
set(shaders "")
file(GLOB files CONFIGURE_DEPENDS ${root}/viewer/web/webgl/*.vert ${root}/viewer/web/webgl/*.frag)
foreach(file ${files} ${root}/librender/gl/shaders/lit.glsl ${root}/librender/gl/shaders/strand.glsl)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  cmake_path(GET file FILENAME name)
  file(READ ${file} source)
  string(REGEX REPLACE "(//|#include)[^\n]*" "" source "${source}")
  if(NOT file IN_LIST files)
    string(REGEX REPLACE "([^>] |[(])([0-9]+)([ ,;)])" "\\1\\2.0\\3" source "${source}")
  endif()
  string(APPEND shaders "if (name == \"${name}\") return R\"glsl(${source})glsl\";\n")
endforeach()
file(CONFIGURE OUTPUT shaders.cpp @ONLY CONTENT "#include \"viewer/web/webgl/objects.h\"
std::string_view gangway::viewer::web::webgl::shaderText(std::string_view name) {\n@shaders@return {};\n}\n")
gangway_web_library(webgl -O2 viewer/web/webgl)
target_sources(webgl PRIVATE ${PROJECT_BINARY_DIR}/shaders.cpp)

# The linker keeps only what a program can reach, so what is left out above is never missed unless it is used.
foreach(program picture review)
  gangway_web_library(${program}_calls -Os viewer/web/${program})
  add_executable(${program} exports.c)
  set_target_properties(${program} PROPERTIES SUFFIX .mjs LINK_DEPENDS ${PROJECT_SOURCE_DIR}/imports.js)
  target_link_libraries(${program} PRIVATE ${program}_calls rest frame)
  target_link_options(${program} PRIVATE -O2 -msimd128 -fwasm-exceptions --no-entry
    --js-library=${PROJECT_SOURCE_DIR}/imports.js -sENVIRONMENT=worker -sDYNAMIC_EXECUTION=0 -sSTACK_SIZE=2MB
    -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB -sEXPORTED_FUNCTIONS=_malloc,_free
    -sINCOMING_MODULE_JS_API=instantiateWasm -sEXPORTED_RUNTIME_METHODS=HEAPU8)
endforeach()
target_link_libraries(picture PRIVATE webgl)
target_link_options(picture PRIVATE -sMIN_WEBGL_VERSION=2 -sMAX_WEBGL_VERSION=2 -sGL_SUPPORT_AUTOMATIC_ENABLE_EXTENSIONS=0)
