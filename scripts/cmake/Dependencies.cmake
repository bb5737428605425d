# Finds every library, prints what is in the build and what is not, and then fails if anything necessary is missing.
# For each library NAME that is found, it makes the target pyrblur_uses::NAME and sets PYRBLUR_HAS_<NAME>.

set(PYRBLUR_AUTO_FEATURES AUTO CACHE STRING "What AUTO means for the optional libraries: AUTO (use if found), ON or OFF")
set_property(CACHE PYRBLUR_AUTO_FEATURES PROPERTY STRINGS AUTO ON OFF)

list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Each of these lists has one entry for each library. `rows` is the C++ table that core/io/libraries.h declares.
foreach(list included left_out missing rows)
  set(pyrblur_${list} "")
endforeach()

# Sets `version` to the version of a library, or to nothing if it is not found. The library is one of these:
#   MODULES    pkg-config modules;
#   CMAKE      the arguments of find_package. It is not searched for if a parent project already has its TARGET.
macro(pyrblur_find_library name)
  set(version "")
  if(ARG_MODULES)
    set(ARG_TARGET PkgConfig::pyrblur_${name})
    pkg_check_modules(pyrblur_${name} QUIET IMPORTED_TARGET ${ARG_MODULES})
    if(pyrblur_${name}_FOUND)
      string(REGEX MATCH "^[^>;]+" first_module "${ARG_MODULES}")
      set(version ${pyrblur_${name}_VERSION} ${pyrblur_${name}_${first_module}_VERSION})
    endif()
  elseif(TARGET "${ARG_TARGET}")
    set(version "(the parent project's)")
  else()
    find_package(${ARG_CMAKE} QUIET)
    list(GET ARG_CMAKE 0 package)
    if(${package}_FOUND)
      set(version ${${package}_VERSION})
    endif()
  endif()
endmacro()

# Declares a library by its LABEL and its Debian PACKAGE. A library that is OPTIONAL, which says what it is for, gets
# the option PYRBLUR_<NAME>.
function(pyrblur_dependency name)
  cmake_parse_arguments(ARG "" "LABEL;PACKAGE;OPTIONAL;TARGET" "MODULES;CMAKE" ${ARGN})
  string(TOUPPER ${name} option)
  set(wanted ON)
  if(ARG_OPTIONAL)
    set(PYRBLUR_${option} AUTO CACHE STRING "Use ${ARG_LABEL}, for ${ARG_OPTIONAL}: AUTO, ON or OFF")
    set_property(CACHE PYRBLUR_${option} PROPERTY STRINGS AUTO ON OFF)
    string(TOUPPER "${PYRBLUR_${option}}" wanted)
    if(wanted STREQUAL "AUTO")
      string(TOUPPER "${PYRBLUR_AUTO_FEATURES}" wanted)
    endif()
  endif()

  set(version "")
  if(wanted)
    pyrblur_find_library(${name})
  endif()
  string(REGEX MATCH ">=([0-9.]+)" oldest "${ARG_MODULES}")
  if(oldest)
    set(oldest " ${CMAKE_MATCH_1} or later")
  endif()
  if(NOT "${version}" STREQUAL "")
    set(PYRBLUR_HAS_${option} ON PARENT_SCOPE)
    add_library(pyrblur_uses::${name} INTERFACE IMPORTED)
    target_link_libraries(pyrblur_uses::${name} INTERFACE ${ARG_TARGET})
    list(APPEND pyrblur_included "${ARG_LABEL} ${version}")
  elseif(wanted STREQUAL "AUTO")
    list(APPEND pyrblur_left_out "${ARG_LABEL}${oldest}, for ${ARG_OPTIONAL}: not found (Debian: ${ARG_PACKAGE})")
  elseif(wanted)
    list(APPEND pyrblur_missing "${ARG_LABEL}${oldest} (Debian: ${ARG_PACKAGE})")
  else()
    list(APPEND pyrblur_left_out "${ARG_LABEL}, for ${ARG_OPTIONAL}: turned off")
  endif()
  list(APPEND pyrblur_rows "{\"${name}\", \"${ARG_LABEL}\", \"${version}\", \"${ARG_OPTIONAL}\", \"${ARG_PACKAGE}\"}")
  return(PROPAGATE pyrblur_included pyrblur_left_out pyrblur_missing pyrblur_rows)
endfunction()

pyrblur_dependency(hwy LABEL Highway PACKAGE libhwy-dev MODULES libhwy>=1.0)
pyrblur_dependency(tbb LABEL oneTBB PACKAGE libtbb-dev CMAKE TBB TARGET TBB::tbb)
pyrblur_dependency(fmt LABEL fmt PACKAGE libfmt-dev CMAKE fmt TARGET fmt::fmt)
pyrblur_dependency(egl LABEL libepoxy PACKAGE libepoxy-dev MODULES epoxy OPTIONAL "the GPU backend through EGL")

if(PYRBLUR_PROGRAM)
  pyrblur_dependency(cli11 LABEL CLI11 PACKAGE libcli11-dev CMAKE CLI11 TARGET CLI11::CLI11)
  pyrblur_dependency(spdlog LABEL spdlog PACKAGE libspdlog-dev CMAKE spdlog TARGET spdlog::spdlog)
  pyrblur_dependency(json LABEL nlohmann_json PACKAGE nlohmann-json3-dev CMAKE nlohmann_json
                  TARGET nlohmann_json::nlohmann_json)
  pyrblur_dependency(jpeg LABEL libjpeg-turbo PACKAGE libjpeg-dev MODULES libjpeg>=2.0)
  pyrblur_dependency(png LABEL libpng PACKAGE libpng-dev MODULES libpng>=1.6.31)
  pyrblur_dependency(tiff LABEL libtiff PACKAGE libtiff-dev MODULES libtiff-4>=4.5)
  pyrblur_dependency(openexr LABEL OpenEXR PACKAGE libopenexr-dev MODULES OpenEXR>=3.1.3)
  pyrblur_dependency(imath LABEL Imath PACKAGE libimath-dev MODULES Imath>=3.1)
  pyrblur_dependency(zlib LABEL zlib PACKAGE zlib1g-dev MODULES zlib)

  # A library that codes one format has the name of that format's row in core/io/format_table.cpp.
  pyrblur_dependency(avif LABEL libavif PACKAGE libavif-dev MODULES libavif>=0.11 OPTIONAL "AVIF")
  pyrblur_dependency(fits LABEL cfitsio PACKAGE libcfitsio-dev MODULES cfitsio OPTIONAL "FITS")
  pyrblur_dependency(gif LABEL giflib PACKAGE libgif-dev CMAKE GIF 5.1 TARGET GIF::GIF OPTIONAL "GIF")
  pyrblur_dependency(heif LABEL libheif PACKAGE libheif-dev MODULES libheif>=1.15 OPTIONAL "HEIC")
  pyrblur_dependency(jxl LABEL libjxl PACKAGE libjxl-dev MODULES libjxl>=0.7 libjxl_threads OPTIONAL "JPEG XL")
  pyrblur_dependency(webp LABEL libwebp PACKAGE libwebp-dev MODULES libwebp libwebpdemux libwebpmux OPTIONAL "WebP")
  # Debian's CMake package for OpenImageIO fails unless its command-line tools are installed.
  pyrblur_dependency(oiio LABEL OpenImageIO PACKAGE libopenimageio-dev MODULES OpenImageIO>=2.4
                  OPTIONAL "DPX, camera raw, other rare formats and translating metadata")
  pyrblur_dependency(dicom LABEL DCMTK PACKAGE libdcmtk-dev CMAKE Dcmtk TARGET Dcmtk::Dcmtk OPTIONAL "DICOM")

  pyrblur_dependency(ocio LABEL OpenColorIO PACKAGE libopencolorio-dev MODULES OpenColorIO>=2.1
                  OPTIONAL "colour configs and views")
  pyrblur_dependency(icc LABEL lcms2 PACKAGE liblcms2-dev MODULES lcms2>=2.14 OPTIONAL "ICC profiles")
  pyrblur_dependency(xml LABEL pugixml PACKAGE libpugixml-dev MODULES pugixml OPTIONAL "XMP and OME metadata")
  pyrblur_dependency(md5 LABEL libmd PACKAGE libmd-dev MODULES libmd OPTIONAL "JPEG's extended XMP")
  pyrblur_dependency(isal LABEL ISA-L PACKAGE libisal-dev MODULES libisal OPTIONAL "faster PNG")
  pyrblur_dependency(libdeflate LABEL libdeflate PACKAGE libdeflate-dev MODULES libdeflate OPTIONAL "faster EXR")
endif()

list(JOIN pyrblur_included ", " pyrblur_included)
message(STATUS "pyrblur is built with ${pyrblur_included}")
foreach(line IN LISTS pyrblur_left_out)
  message(NOTICE "pyrblur is built without ${line}")
endforeach()
if(pyrblur_missing)
  list(JOIN pyrblur_missing "\n  " pyrblur_missing)
  message(FATAL_ERROR "Install these libraries, with their headers, and try again:\n  ${pyrblur_missing}")
endif()
