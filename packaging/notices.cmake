# Adds other projects' notices to the installed manual, whose folder is `doc`. The .deb and the tarballs both need them.

# The packages whose code is compiled into ours, from headers, static libraries or generated sources. Their notices
# must travel with it. docs/licences.md has the same list.
set(compiled_in
  libasio-dev libboost-dev libcli11-dev libdraco-dev libfast-float-dev libfmt-dev libglm-dev
  libhwy-dev libimgui-dev libnanoflann-dev libocct-foundation-dev libsimdjson-dev libstb-dev
  libtbb-dev libtomlplusplus-dev libutfcpp-dev nlohmann-json3-dev python3-glad)

# The web viewer brings its own, from packaging/web-notices.
file(GLOB web_notices ${doc}/../../gangway/web/program/notices-*.txt)
if(NOT web_notices)
  message(FATAL_ERROR "A package must hold the web viewer, with its notices; run scripts/build-web first")
endif()

file(RENAME ${doc}/LICENSE ${doc}/copyright)
file(APPEND ${doc}/copyright "
The programs hold code of other projects, whose notices are in third-party/.
Those of the web viewer are in share/gangway/web/program/notices-*.txt.
They make use of facilities provided by the Open CASCADE Technology software.
Portions of this software are copyright (c) 2022 The FreeType Project (www.freetype.org). All rights reserved.
")
file(MAKE_DIRECTORY ${doc}/third-party)
foreach(package ${compiled_in})
  file(COPY_FILE /usr/share/doc/${package}/copyright ${doc}/third-party/${package})
endforeach()
# libboost-dev only depends on the package of Debian's version of Boost, which has the notices.
execute_process(COMMAND dpkg-query --show [[--showformat=${Depends}]] libboost-dev
  OUTPUT_VARIABLE boost COMMAND_ERROR_IS_FATAL ANY)
file(COPY_FILE /usr/share/doc/${boost}/copyright ${doc}/third-party/libboost-dev)
