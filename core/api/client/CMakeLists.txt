# An example of a project that uses the library, in each of the three ways to get it.
cmake_minimum_required(VERSION 3.25)
project(client CXX)

if(PYRBLUR_GIT_URL)
  set(PYRBLUR_GIT_TAG main CACHE STRING "The branch, tag or commit of pyrblur to fetch")
  include(FetchContent)
  FetchContent_Declare(pyrblur GIT_REPOSITORY ${PYRBLUR_GIT_URL} GIT_TAG ${PYRBLUR_GIT_TAG})
  FetchContent_MakeAvailable(pyrblur)
elseif(PYRBLUR_FOLDER)
  add_subdirectory(${PYRBLUR_FOLDER} pyrblur)
else()
  find_package(pyrblur REQUIRED)
endif()

add_executable(client main.cpp)
target_link_libraries(client PRIVATE pyrblur::pyrblur)
