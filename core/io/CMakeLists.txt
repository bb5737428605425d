# Image readers and writers. The image libraries live in two modules, so that starting costs nothing.

find_package(GIF REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenEXR REQUIRED)
# Debian's CMake package for OpenImageIO fails unless its command-line tools are installed.
pkg_check_modules(OIIO REQUIRED IMPORTED_TARGET OpenImageIO)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET
                  lcms2 libdeflate libjpeg libpng libtiff-4>=4.5 libwebp libwebpdemux libwebpmux libmd pugixml)

pyrblur_sources(sources codecs/remote)
add_library(pyrblur_codec_support STATIC ${sources} codecs/process.cpp codecs/byte_stream.cpp codecs/file.cpp codecs/netpbm/netpbm_header.cpp
                                         metadata/embedded_pictures.cpp metadata/exif.cpp metadata/tiff_directory.cpp)
target_link_libraries(pyrblur_codec_support PUBLIC pyrblur_core)

pyrblur_sources(sources codecs/bmp codecs/exr codecs/fits codecs/gif codecs/jpeg codecs/netpbm codecs/png codecs/tiff
                codecs/video codecs/webp)
list(FILTER sources EXCLUDE REGEX netpbm_header)
add_library(pyrblur-direct MODULE codecs/animation.cpp codecs/direct.cpp codecs/icc.cpp metadata/xmp.cpp
                                  ${sources})
target_link_libraries(pyrblur-direct
  PRIVATE pyrblur_codec_support pyrblur_core OpenEXR::OpenEXR GIF::GIF nlohmann_json::nlohmann_json PkgConfig::CODECS)
# The byte filter needs the loop vectoriser.
set_source_files_properties(codecs/exr/exr_zip.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

pyrblur_sources(sources codecs/oiio)
add_executable(pyrblur-oiio ${sources})
target_link_libraries(pyrblur-oiio PRIVATE pyrblur_codec_support PkgConfig::OIIO dcmimage dcmimgle dcmdata oflog ofstd)

set_target_properties(pyrblur-direct PROPERTIES PREFIX "")
install(TARGETS pyrblur-direct pyrblur-oiio DESTINATION ${CMAKE_INSTALL_LIBDIR}/pyrblur)

pyrblur_sources(sources . read write)
add_library(pyrblur_io STATIC metadata/lost_metadata.cpp metadata/output_metadata.cpp ${sources})
target_link_libraries(pyrblur_io PUBLIC pyrblur_codec_support PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(pyrblur_io pyrblur-direct pyrblur-oiio)
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/pyrblur)
set_source_files_properties(modules.cpp PROPERTIES COMPILE_DEFINITIONS PYRBLUR_MODULE_FOLDER="${module_folder}")

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *_test.cpp)
pyrblur_unit_test(io_test SOURCES ${tests} LIBRARIES pyrblur_io)
