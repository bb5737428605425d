# Image readers and writers. The image libraries live in modules, so that starting costs nothing.

find_package(GIF REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenEXR REQUIRED)
# Debian's CMake package for OpenImageIO fails unless its command-line tools are installed.
pkg_check_modules(OIIO REQUIRED IMPORTED_TARGET OpenImageIO)
foreach(library OpenColorIO cfitsio libavif libheif libjxl libjxl_threads lcms2 libdeflate libisal libjpeg libmd libpng libwebp libwebpdemux libwebpmux pugixml zlib)
  pkg_check_modules(${library} REQUIRED IMPORTED_TARGET ${library})
endforeach()
pkg_check_modules(libtiff REQUIRED IMPORTED_TARGET libtiff-4>=4.5)

pyrblur_sources(sources codecs/remote)
add_library(pyrblur_codec_support STATIC ${sources} codecs/colour_tag.cpp codecs/process.cpp codecs/byte_stream.cpp codecs/file.cpp codecs/netpbm/netpbm_header.cpp
                                         metadata/embedded_pictures.cpp metadata/exif.cpp metadata/tiff_directory.cpp)
target_link_libraries(pyrblur_codec_support PUBLIC pyrblur_core)

# What several modules use. Each links only the libraries behind what it calls.
add_library(pyrblur_codec_shared STATIC codecs/animation.cpp codecs/deflate.cpp codecs/icc.cpp
            codecs/whole_frames.cpp metadata/gain_map_terms.cpp metadata/xmp.cpp)
# Compiled together, each would need the libraries of all.
set_target_properties(pyrblur_codec_shared PROPERTIES UNITY_BUILD OFF)
target_link_libraries(pyrblur_codec_shared
  PUBLIC pyrblur_codec_support PkgConfig::lcms2 PkgConfig::libisal PkgConfig::pugixml PkgConfig::zlib)

function(pyrblur_module name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_library(pyrblur-${name} MODULE ${ARG_SOURCES})
  target_link_libraries(pyrblur-${name} PRIVATE pyrblur_codec_shared ${ARG_LIBRARIES})
  target_link_options(pyrblur-${name} PRIVATE LINKER:--as-needed)
  set_target_properties(pyrblur-${name} PROPERTIES PREFIX "")
  set_property(GLOBAL APPEND PROPERTY pyrblur_modules pyrblur-${name})
endfunction()

# The module of `format`, from codecs/FOLDER, which defines open_FOLDER() and create_FOLDER().
function(pyrblur_own_module format folder)
  pyrblur_sources(sources codecs/${folder})
  pyrblur_module(${format} SOURCES codecs/own_module.cpp ${sources} LIBRARIES ${ARGN})
  target_compile_definitions(pyrblur-${format} PRIVATE PYRBLUR_OPEN=open_${folder} PYRBLUR_CREATE=create_${folder})
endfunction()

# The same as a program, for a library that may crash.
function(pyrblur_own_worker format)
  pyrblur_sources(sources codecs/${format})
  add_executable(pyrblur-${format} codecs/own_module.cpp codecs/own_worker.cpp ${sources})
  target_link_libraries(pyrblur-${format} PRIVATE pyrblur_codec_shared ${ARGN})
  target_link_options(pyrblur-${format} PRIVATE LINKER:--as-needed)
  target_compile_definitions(pyrblur-${format} PRIVATE PYRBLUR_OPEN=open_${format} PYRBLUR_CREATE=create_${format})
  set_property(GLOBAL APPEND PROPERTY pyrblur_modules pyrblur-${format})
endfunction()

pyrblur_sources(sources codecs/bmp codecs/gif codecs/netpbm codecs/png codecs/radiance codecs/video)
list(FILTER sources EXCLUDE REGEX netpbm_header)
pyrblur_module(direct SOURCES codecs/direct.cpp ${sources}
               LIBRARIES GIF::GIF PkgConfig::libpng)
pyrblur_own_module(jpeg jpeg PkgConfig::libjpeg PkgConfig::libmd)
pyrblur_own_module(openexr exr OpenEXR::OpenEXR PkgConfig::libdeflate)
pyrblur_own_module(tiff tiff PkgConfig::libtiff Imath::Imath nlohmann_json::nlohmann_json)
pyrblur_own_module(webp webp PkgConfig::libwebp PkgConfig::libwebpdemux PkgConfig::libwebpmux)
pyrblur_own_worker(avif PkgConfig::libavif)
pyrblur_own_worker(fits PkgConfig::cfitsio)
pyrblur_own_worker(heif PkgConfig::libheif)
pyrblur_own_worker(jxl PkgConfig::libjxl PkgConfig::libjxl_threads)
pyrblur_module(ocio SOURCES ocio/ocio.cpp LIBRARIES PkgConfig::OpenColorIO)
# These need the loop vectoriser.
set_source_files_properties(codecs/exr/exr_zip.cpp codecs/png/png_filters.cpp codecs/radiance/rgbe.cpp
                            PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>;-fno-trapping-math")

pyrblur_sources(sources codecs/oiio)
add_executable(pyrblur-oiio ${sources})
target_link_libraries(pyrblur-oiio PRIVATE pyrblur_codec_support PkgConfig::OIIO dcmimage dcmimgle dcmdata oflog ofstd)

get_property(modules GLOBAL PROPERTY pyrblur_modules)
install(TARGETS ${modules} pyrblur-oiio DESTINATION ${CMAKE_INSTALL_LIBDIR}/pyrblur)

pyrblur_sources(sources . read write)
add_library(pyrblur_io STATIC metadata/lost_metadata.cpp metadata/output_metadata.cpp ${sources})
target_link_libraries(pyrblur_io PUBLIC pyrblur_codec_support PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(pyrblur_io ${modules} pyrblur-oiio)
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/pyrblur)
set_source_files_properties(modules.cpp PROPERTIES COMPILE_DEFINITIONS PYRBLUR_MODULE_FOLDER="${module_folder}")

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *_test.cpp)
pyrblur_unit_test(io_test SOURCES ${tests} LIBRARIES pyrblur_io)
