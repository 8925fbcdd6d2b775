# CPack runs this on the staged files. It adds what Debian asks of a package, and other installations do not need.
set(usr ${CPACK_TEMPORARY_DIRECTORY}/usr)
set(doc ${usr}/share/doc/gangway)

# The packages whose code is compiled into ours, from headers, static libraries or generated sources. Their notices
# must travel with it. docs/licences.md has the same list.
set(compiled_in
  libasio-dev libboost-dev libcli11-dev libdraco-dev libfast-float-dev libfmt-dev libglm-dev libglu1-mesa-dev
  libhwy-dev libifcplusplus-dev libimgui-dev libnanoflann-dev libocct-foundation-dev libsimdjson-dev libstb-dev
  libtbb-dev libtomlplusplus-dev libutfcpp-dev nlohmann-json3-dev python3-glad)

file(RENAME ${doc}/LICENSE ${doc}/copyright)
file(APPEND ${doc}/copyright "
The programs hold code of other projects, whose notices are in third-party/.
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

string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${doc}/changelog "\
gangway (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Release ${CPACK_PACKAGE_VERSION}.

 -- ${CPACK_PACKAGE_CONTACT}  ${now}
")
file(GLOB pages ${usr}/share/man/man1/*.1)
execute_process(COMMAND gzip -9n ${doc}/changelog ${pages} COMMAND_ERROR_IS_FATAL ANY)

file(MAKE_DIRECTORY ${usr}/share/lintian/overrides)
file(COPY_FILE ${CMAKE_CURRENT_LIST_DIR}/lintian-overrides ${usr}/share/lintian/overrides/gangway)
# Whatever the umask of the one who builds it.
execute_process(COMMAND chmod -R u=rwX,go=rX ${usr} COMMAND_ERROR_IS_FATAL ANY)
