# Image readers and writers. The image libraries live in two modules, so that starting costs nothing.

find_package(GIF REQUIRED)
find_package(OpenEXR REQUIRED)
# Debian's CMake package for OpenImageIO fails unless its command-line tools are installed.
pkg_check_modules(OIIO REQUIRED IMPORTED_TARGET OpenImageIO)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET
                  lcms2 libdeflate libjpeg libpng libtiff-4>=4.5 libwebp libwebpdemux libwebpmux)

add_library(pyrblur_codec_support STATIC codecs/file.cpp metadata/exif.cpp metadata/tiff_directory.cpp)

pyrblur_sources(sources codecs/bmp codecs/exr codecs/fits codecs/gif codecs/jpeg codecs/netpbm codecs/png codecs/tiff
                codecs/webp)
add_library(pyrblur-direct MODULE codecs/animation.cpp codecs/direct.cpp codecs/icc.cpp ${sources})
target_link_libraries(pyrblur-direct
  PRIVATE pyrblur_codec_support pyrblur_core OpenEXR::OpenEXR GIF::GIF PkgConfig::CODECS)
# The byte filter needs the loop vectoriser.
set_source_files_properties(codecs/exr/exr_zip.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

pyrblur_sources(sources codecs/oiio)
add_library(pyrblur-oiio MODULE ${sources})
target_link_libraries(pyrblur-oiio PRIVATE pyrblur_codec_support PkgConfig::OIIO)

set_target_properties(pyrblur-direct pyrblur-oiio PROPERTIES PREFIX "")
install(TARGETS pyrblur-direct pyrblur-oiio LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/pyrblur)

pyrblur_sources(sources . read write)
add_library(pyrblur_io STATIC metadata/lost_metadata.cpp metadata/output_metadata.cpp ${sources})
target_link_libraries(pyrblur_io PUBLIC pyrblur_core PRIVATE pyrblur_codec_support ${CMAKE_DL_LIBS})
add_dependencies(pyrblur_io pyrblur-direct pyrblur-oiio)
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/pyrblur)
set_source_files_properties(modules.cpp PROPERTIES COMPILE_DEFINITIONS PYRBLUR_MODULE_FOLDER="${module_folder}")
