install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN *.py EXCLUDE PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pyrblur authors")
set(CPACK_PACKAGE_DESCRIPTION "A command-line batch image processor that blurs HDR and LDR images in
linear light with an image pyramid, and prepares HDR images for tone mapping.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
# This reads the codec modules as well as the executable.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Video is read through this program.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS ffmpeg)
if(PYRBLUR_HAS_HEIF)
  # From libheif 1.16 on, Debian packages each of its coders apart. apt ignores these names where they do not exist.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libheif-plugin-libde265, libheif-plugin-x265")
endif()
if(PYRBLUR_HAS_EGL)
  # libepoxy and libglvnd open these by name, so no scan of the binaries finds them.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libegl1, libegl-mesa0, libgl1-mesa-dri, libopengl0, libgles2")
endif()
include(CPack)
