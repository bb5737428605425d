cmake_minimum_required(VERSION 3.25)
project(pyrblur VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Fast, exact image blur at any width")

option(PYRBLUR_EGL "Build the OpenGL backend" ON)
option(PYRBLUR_TESTS "Build tests and benchmarks" OFF)
option(PYRBLUR_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_options(-Wall -Wextra -Wshadow -Wfloat-conversion -Wno-missing-field-initializers
                    $<$<BOOL:${PYRBLUR_WERROR}>:-Werror>)
include_directories(${PROJECT_SOURCE_DIR})

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
include(scripts/cmake/Testing.cmake)

add_subdirectory(core)
add_subdirectory(gpu)
add_subdirectory(cli)
add_subdirectory(gpu/api)

include(scripts/cmake/Precompiled.cmake)
include(scripts/cmake/Packaging.cmake)
pyrblur_binary_tests(docs/examples_test.py scripts/install_test.py)
