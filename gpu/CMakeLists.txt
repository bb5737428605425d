# The OpenGL backend. Only gl/ knows of EGL and GL; without them the rest still chooses the CPU.
add_library(pyrblur_gpu STATIC
  backends.cpp
  choice.cpp
  cost_model.cpp
  image_backend.cpp
  lookups.cpp
  merged_taps.cpp
  packing.cpp
  pipeline.cpp
  staging.cpp
  tiler.cpp
  window.cpp
)
target_link_libraries(pyrblur_gpu PUBLIC pyrblur_core)

add_library(pyrblur_library_backends STATIC library_backends.cpp)
target_link_libraries(pyrblur_library_backends PRIVATE pyrblur_gpu)

# Its own system_driver() comes before the library's, so every build tests the build without EGL.
pyrblur_unit_test(gpu_without_gl_test
  SOURCES choice_test.cpp no_egl.cpp no_egl_test.cpp pipeline_test.cpp
  LIBRARIES pyrblur_gpu pyrblur_testing)

if(NOT PYRBLUR_HAS_EGL)
  target_sources(pyrblur_gpu PRIVATE no_egl.cpp)
  return()
endif()

# Defines the strings of gl/shaders.h. Editing a shader makes the next build write them again.
set(embedded "#include \"gpu/gl/shaders.h\"\n")
foreach(name cached common cover disc lookups merged pack table unpack)
  file(READ shaders/${name}.glsl text)
  string(APPEND embedded "\nconst char* const pyrblur::gpu::shaders::${name} = R\"glsl(${text})glsl\";\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS shaders/${name}.glsl)
endforeach()
file(CONFIGURE OUTPUT shaders.cpp CONTENT "@embedded@" @ONLY)

target_sources(pyrblur_gpu PRIVATE
  gl/buffers.cpp
  gl/context.cpp
  gl/draw_executor.cpp
  gl/egl_driver.cpp
  gl/gl_device.cpp
  gl/programs.cpp
  gl/textures.cpp
  gl/transfer.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/shaders.cpp
)
target_compile_definitions(pyrblur_gpu PRIVATE EGL_NO_X11)
target_link_libraries(pyrblur_gpu PRIVATE pyrblur_uses::egl ${CMAKE_DL_LIBS})

pyrblur_unit_test(gpu_test
  SOURCES gl/gl_device_test.cpp gl/transfer_test.cpp image_backend_test.cpp testing.cpp tiler_test.cpp
  LIBRARIES pyrblur_gpu pyrblur_ops pyrblur_testing pyrblur_uses::egl)

# The same shaders on a rasteriser that shares no code with llvmpipe's, and on the oldest versions.
function(pyrblur_gl_variant name)
  if(PYRBLUR_TESTS)
    add_test(NAME gpu_${name}_test COMMAND gpu_test --gtest_filter=*/Desktop:*/Embedded:GlDevice.Lookups*)
    set_tests_properties(gpu_${name}_test PROPERTIES ENVIRONMENT "RC_PARAMS=seed=2007 max_success=40;${ARGN}")
  endif()
endfunction()
pyrblur_gl_variant(softpipe LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=softpipe)
pyrblur_gl_variant(oldest_gl MESA_GL_VERSION_OVERRIDE=3.3 MESA_GLSL_VERSION_OVERRIDE=330 MESA_GLES_VERSION_OVERRIDE=3.0)

pyrblur_benchmark(gpu_bench SOURCES gpu_bench.cpp LIBRARIES pyrblur_gpu pyrblur_ops)
