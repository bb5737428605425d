find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)

add_subdirectory(io)

add_library(pyrblur_cli STATIC
  args/colour.cpp
  args/options.cpp
  args/parse.cpp
  args/size.cpp
  batch/batch.cpp
  batch/check.cpp
  batch/file_job.cpp
  batch/file_list.cpp
  batch/folder.cpp
  batch/frame_stream.cpp
  batch/frames.cpp
  batch/inputs.cpp
  batch/memory_budget.cpp
  batch/name_template.cpp
  batch/pipeline.cpp
  batch/pipes.cpp
  batch/plan.cpp
  batch/pnm_stream.cpp
  batch/progress.cpp
  batch/report.cpp
  batch/settings.cpp
  batch/shard.cpp
  batch/target.cpp
  commands/analyze.cpp
  commands/blur.cpp
  commands/blur_file.cpp
  commands/blur_map.cpp
  commands/blur_options.cpp
  commands/blur_stack.cpp
  commands/canvas.cpp
  commands/collapse.cpp
  commands/commands.cpp
  commands/devices.cpp
  commands/dof.cpp
  commands/fill.cpp
  commands/filter_options.cpp
  commands/glow.cpp
  commands/kernel.cpp
  commands/level_files.cpp
  commands/pyramid.cpp
  commands/render.cpp
  commands/response_plot.cpp
  commands/shadow.cpp
  commands/side_plane.cpp
  commands/split.cpp
  commands/tonemap.cpp
  json.cpp
  log.cpp
  program.cpp
  system/descriptor.cpp
  system/limits.cpp
  system/place.cpp
  system/shutdown.cpp
  system/temp_file.cpp
  text.cpp
)
target_link_libraries(pyrblur_cli
  PUBLIC pyrblur_io pyrblur_gpu pyrblur_effects Threads::Threads
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json spdlog::spdlog)

add_subdirectory(help)

add_executable(pyrblur main.cpp)
target_link_libraries(pyrblur PRIVATE pyrblur_help)
# So that building this one target is enough to install.
add_dependencies(pyrblur pyrblur_manual)
install(TARGETS pyrblur)

pyrblur_unit_test(cli_test
  SOURCES
    args/size_test.cpp
    batch/memory_budget_test.cpp
    batch/names_test.cpp
    batch/pnm_stream_test.cpp
    batch/progress_test.cpp
    system/system_test.cpp
  LIBRARIES pyrblur_cli)
pyrblur_binary_tests(
  batch/naming_test.py
  batch/pipes_test.py
  batch/recipes_test.py
  batch/safety_test.py
  batch/shard_test.py
  batch/terminal_test.py
  commands/blur_options_test.py
  commands/effects_test.py
  commands/levels_test.py
  commands/methods_test.py
  commands/tone_test.py
  commands/usage_test.py
  commands/varying_test.py
  help/help_test.py
  release_test.py
)

# scripts/fuzz builds these with clang. Compiling them here too keeps them in step with the parsers.
if(PYRBLUR_TESTS)
  add_library(pyrblur_fuzz_targets OBJECT
    fuzz/entry.cpp
    fuzz/file_list_fuzz.cpp
    fuzz/frames_fuzz.cpp
    fuzz/pnm_stream_fuzz.cpp
    fuzz/size_fuzz.cpp
    fuzz/template_fuzz.cpp
  )
endif()
