# Image readers and writers. The image libraries live in modules, so that starting the program costs nothing.

list(JOIN pyrblur_rows ",\n    " rows)
configure_file(libraries.cpp.in libraries_table.cpp @ONLY)

pyrblur_sources(sources codecs/remote)
add_library(pyrblur_codec_support STATIC ${sources}
  codecs/byte_stream.cpp codecs/file.cpp codecs/netpbm/netpbm_header.cpp codecs/process.cpp
  libraries.cpp ${CMAKE_CURRENT_BINARY_DIR}/libraries_table.cpp
  metadata/colour_tag.cpp metadata/embedded_pictures.cpp metadata/exif.cpp metadata/tiff_directory.cpp)
target_link_libraries(pyrblur_codec_support PUBLIC pyrblur_core)

# What several modules use. A module links only the libraries behind the functions that it calls, which works only if
# these files are compiled one by one.
add_library(pyrblur_codec_shared STATIC
  codecs/animation.cpp codecs/deflate.cpp codecs/whole_frames.cpp metadata/gain_map_terms.cpp)
set_target_properties(pyrblur_codec_shared PROPERTIES UNITY_BUILD OFF)
target_link_libraries(pyrblur_codec_shared PUBLIC pyrblur_codec_support pyrblur_uses::zlib)

# Adds to `target` the sources that use an optional library, or else the file in absent/ that stands in for them.
function(pyrblur_optional_sources target name)
  string(TOUPPER ${name} option)
  if(PYRBLUR_HAS_${option})
    target_sources(${target} PRIVATE ${ARGN})
    target_link_libraries(${target} PRIVATE pyrblur_uses::${name})
  else()
    target_sources(${target} PRIVATE absent/no_${name}.cpp)
  endif()
endfunction()

pyrblur_optional_sources(pyrblur_codec_shared icc codecs/icc.cpp)
pyrblur_optional_sources(pyrblur_codec_shared isal codecs/isal.cpp)
pyrblur_optional_sources(pyrblur_codec_shared libdeflate codecs/libdeflate.cpp)
pyrblur_optional_sources(pyrblur_codec_shared md5 codecs/md5.cpp)
pyrblur_optional_sources(pyrblur_codec_shared xml metadata/ome.cpp metadata/xmp.cpp)

# Makes pyrblur-NAME: a shared object, or with WORKER a program, for a library that may crash.
function(pyrblur_module name)
  cmake_parse_arguments(ARG "WORKER" "" "SOURCES;LIBRARIES" ${ARGN})
  if(ARG_WORKER)
    add_executable(pyrblur-${name} ${ARG_SOURCES})
  else()
    add_library(pyrblur-${name} MODULE ${ARG_SOURCES})
    set_target_properties(pyrblur-${name} PROPERTIES PREFIX "")
  endif()
  target_link_libraries(pyrblur-${name} PRIVATE pyrblur_codec_shared ${ARG_LIBRARIES})
  target_link_options(pyrblur-${name} PRIVATE LINKER:--as-needed)
  set_property(GLOBAL APPEND PROPERTY pyrblur_modules pyrblur-${name})
endfunction()

# Makes the module of `format` from codecs/FOLDER, which defines open_FOLDER() and create_FOLDER(), if its library is
# in the build.
function(pyrblur_codec format folder)
  cmake_parse_arguments(ARG "WORKER" "" "LIBRARIES" ${ARGN})
  string(TOUPPER ${format} option)
  if(NOT PYRBLUR_HAS_${option})
    return()
  endif()
  pyrblur_sources(sources codecs/${folder})
  if(ARG_WORKER)
    list(APPEND sources codecs/own_worker.cpp WORKER)
  endif()
  pyrblur_module(${format} SOURCES codecs/own_module.cpp ${sources} LIBRARIES pyrblur_uses::${format} ${ARG_LIBRARIES})
  target_compile_definitions(pyrblur-${format} PRIVATE PYRBLUR_OPEN=open_${folder} PYRBLUR_CREATE=create_${folder})
endfunction()

pyrblur_sources(sources codecs/bmp codecs/netpbm codecs/png codecs/radiance codecs/video)
list(FILTER sources EXCLUDE REGEX netpbm_header)
pyrblur_module(direct SOURCES codecs/direct.cpp ${sources} LIBRARIES pyrblur_uses::png)
pyrblur_codec(avif avif WORKER)
pyrblur_codec(fits fits WORKER)
pyrblur_codec(gif gif)
pyrblur_codec(heif heif WORKER)
pyrblur_codec(jpeg jpeg)
pyrblur_codec(jxl jxl WORKER)
pyrblur_codec(openexr exr)
pyrblur_codec(tiff tiff LIBRARIES pyrblur_uses::imath pyrblur_uses::json)
pyrblur_codec(webp webp)
# These need the loop vectoriser.
set_source_files_properties(codecs/exr/exr_zip.cpp codecs/png/png_filters.cpp codecs/radiance/rgbe.cpp
                            PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>;-fno-trapping-math")

if(PYRBLUR_HAS_OCIO)
  pyrblur_module(ocio SOURCES ocio/ocio.cpp LIBRARIES pyrblur_uses::ocio)
endif()
if(PYRBLUR_HAS_OIIO)
  pyrblur_sources(sources codecs/oiio)
  list(FILTER sources EXCLUDE REGEX /dicom.cpp$)
  pyrblur_module(oiio WORKER SOURCES ${sources} LIBRARIES pyrblur_uses::oiio)
  pyrblur_optional_sources(pyrblur-oiio dicom codecs/oiio/dicom.cpp)
endif()

get_property(modules GLOBAL PROPERTY pyrblur_modules)
install(TARGETS ${modules} DESTINATION ${CMAKE_INSTALL_LIBDIR}/pyrblur)

pyrblur_sources(sources . read write)
list(FILTER sources EXCLUDE REGEX /libraries.cpp$)
add_library(pyrblur_io STATIC ${sources})
target_link_libraries(pyrblur_io PUBLIC pyrblur_codec_support PRIVATE ${CMAKE_DL_LIBS})
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/pyrblur)
set_source_files_properties(modules.cpp PROPERTIES COMPILE_DEFINITIONS PYRBLUR_MODULE_FOLDER="${module_folder}")

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *_test.cpp)
pyrblur_unit_test(io_test SOURCES ${tests} LIBRARIES pyrblur_io)

# The tests need every library, so the stand-ins are compiled here for the linters to see.
if(PYRBLUR_TESTS)
  pyrblur_sources(sources absent)
  add_library(pyrblur_stand_ins OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(pyrblur_stand_ins PRIVATE pyrblur_codec_shared)
endif()
