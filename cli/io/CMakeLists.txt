# Image readers and writers. The image libraries live in two modules, so that starting costs nothing.

find_package(GIF REQUIRED)
find_package(OpenEXR REQUIRED)
# Debian's CMake package for OpenImageIO fails unless its command-line tools are installed.
pkg_check_modules(OIIO REQUIRED IMPORTED_TARGET OpenImageIO)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET
                  lcms2 libdeflate libjpeg libpng libtiff-4>=4.5 libwebp libwebpdemux libwebpmux)

add_library(pyrblur_codec_support STATIC
  codec/exif.cpp
  codec/file.cpp
  codec/tiff_directory.cpp
)

add_library(pyrblur-direct MODULE
  direct/animation.cpp
  direct/bmp_decoder.cpp
  direct/bmp_encoder.cpp
  direct/exr_attributes.cpp
  direct/exr_decoder.cpp
  direct/exr_encoder.cpp
  direct/exr_header.cpp
  direct/exr_zip.cpp
  direct/fits_decoder.cpp
  direct/fits_encoder.cpp
  direct/gif_decoder.cpp
  direct/gif_encoder.cpp
  direct/icc.cpp
  direct/jpeg.cpp
  direct/jpeg_decoder.cpp
  direct/jpeg_encoder.cpp
  direct/jpeg_markers.cpp
  direct/module.cpp
  direct/netpbm_decoder.cpp
  direct/netpbm_encoder.cpp
  direct/palette.cpp
  direct/png_chunks.cpp
  direct/png_decoder.cpp
  direct/png_encoder.cpp
  direct/png_metadata.cpp
  direct/tiff.cpp
  direct/tiff_colour.cpp
  direct/tiff_decoder.cpp
  direct/tiff_encoder.cpp
  direct/tiff_page.cpp
  direct/tiff_samples.cpp
  direct/tiff_tags.cpp
  direct/webp.cpp
)
target_link_libraries(pyrblur-direct
  PRIVATE pyrblur_codec_support pyrblur_core OpenEXR::OpenEXR GIF::GIF PkgConfig::CODECS)
# The byte filter needs the loop vectoriser.
set_source_files_properties(direct/exr_zip.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

add_library(pyrblur-oiio MODULE
  oiio/decoder.cpp
  oiio/encoder.cpp
  oiio/module.cpp
  oiio/nursery.cpp
  oiio/proofread.cpp
  oiio/remote_input.cpp
  oiio/staging_file.cpp
)
target_link_libraries(pyrblur-oiio PRIVATE pyrblur_codec_support PkgConfig::OIIO)

set_target_properties(pyrblur-direct pyrblur-oiio PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS pyrblur-direct pyrblur-oiio LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/pyrblur)

add_library(pyrblur_io STATIC
  background.cpp
  channel_roles.cpp
  channels.cpp
  cmyk.cpp
  colour.cpp
  exact_channels.cpp
  format_table.cpp
  formats.cpp
  input_part.cpp
  lost_metadata.cpp
  modules.cpp
  output_format.cpp
  output_metadata.cpp
  output_part.cpp
  packer.cpp
  part_sink.cpp
  reader.cpp
  row_batches.cpp
  signatures.cpp
  upright.cpp
  writer.cpp
)
target_link_libraries(pyrblur_io PUBLIC pyrblur_core PRIVATE pyrblur_codec_support ${CMAKE_DL_LIBS})
add_dependencies(pyrblur_io pyrblur-direct pyrblur-oiio)
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/pyrblur)
set_source_files_properties(modules.cpp PROPERTIES COMPILE_DEFINITIONS PYRBLUR_MODULE_FOLDER="${module_folder}")

pyrblur_binary_tests(alpha_test.py colour_test.py damage_test.py exr_test.py formats_test.py metadata_test.py)
