#include "cli/batch/recipe.h"

#include <cstdlib>
#include <filesystem>

#include "cli/system/place.h"
#include "core/io/modules.h"

namespace pyrblur::cli::batch {
namespace {

// Returns whether `text` is the name of a file, as opposed to the name of a channel.
bool names_a_file(const std::string& text) {
  const bool exists = file_id(text).has_value() && !is_folder(text);
  return exists || text == "-" || text.find_first_of("/{") != std::string::npos ||
         io::find_format(std::filesystem::path(text).extension().string()) != nullptr;
}

void require_signed_floats(const Settings& settings) {
  const io::FileFormat* const format =
      settings.format != nullptr
          ? settings.format
          : io::find_format(std::filesystem::path(settings.output).extension().string());
  const bool is_integer = settings.write.depth == SampleType::u8 || settings.write.depth == SampleType::u16;
  if (is_integer || (format != nullptr && !is_among(format->extension(), "exr tif pfm")))
    throw UsageError(
        "Laplacian levels have negative values; write them as half or float, in EXR, TIFF or PFM");
}

ops::DisplayView open_view(const std::string& display, const std::string& view, const Settings& settings,
                           Recipe& recipe) {
  if (!settings.output_space.empty())
    throw UsageError("--view gives its display's colour space, so it takes no --output-space");
  const char* const variable = std::getenv("OCIO");
  const std::string path = !settings.ocio.empty() ? settings.ocio : variable != nullptr ? variable : "";
  if (path.empty()) throw UsageError("--view needs an OpenColorIO config; give --ocio, or set $OCIO");
  recipe.colour_config = io::open_colour_config(path);
  return {recipe.colour_config->view(display, view), recipe.colour_config->primaries()};
}

void add_files(const ops::Step& step, Recipe& recipe) {
  for (const ops::Parameter& parameter : step.parameters.all()) {
    if (parameter.output != nullptr) recipe.targets.push_back({parameter.long_name, *parameter.output});
    ops::ImageArgument* const image = parameter.image;
    if (image == nullptr || image->text.empty() || (image->may_name_channel && !names_a_file(image->text)))
      continue;
    image->index = static_cast<int>(recipe.side_inputs.size());
    recipe.side_inputs.push_back({parameter.long_name, image->text});
  }
}

void add_traits(ops::Operation& operation, const Settings& settings, Recipe& recipe) {
  const ops::Traits traits = operation.traits();
  if (traits.needs_signed_floats) require_signed_floats(settings);
  if (traits.wants_survey && recipe.surveyor != nullptr)
    throw UsageError("only one command of a chain can have --meter all");
  if (traits.wants_survey) recipe.surveyor = &operation;
  if (!traits.default_format.empty()) recipe.default_format = io::find_format(traits.default_format);
  // In a longer chain, the other steps can still use a GPU.
  if (recipe.steps.size() == 1) recipe.cpu_only_cause = traits.cpu_only_cause;
  recipe.has_levels |= traits.has_levels;
  recipe.merges_inputs |= traits.merges_inputs;
  recipe.wants_whole_range |= traits.wants_whole_range;
  recipe.needs_lossless |= traits.needs_lossless;
}

void add_step(ops::Step& step, const Settings& settings, Recipe& recipe) {
  using Place = ops::Traits::Place;
  const std::string name = step.operation->about().name;
  const Place place = step.operation->traits().place;
  if (place == Place::first && &step != recipe.steps.front().get())
    throw UsageError(name + " reads several files, so it can only come first in a chain");
  if (place == Place::last && &step != recipe.steps.back().get())
    throw UsageError(name + " writes several pictures, so it can only come last in a chain");
  add_files(step, recipe);
  if (!recipe.targets.empty() && (!settings.output.empty() || settings.in_place))
    throw UsageError(name + " has options of its own for its outputs, and takes neither -o nor --in-place");

  step.check({[&](const std::string& display, const std::string& view) {
    return open_view(display, view, settings, recipe);
  }});
  const std::vector<std::string> sizes = step.size_texts();
  if (sizes.size() > 1 && recipe.sizes.size() > 1)
    throw UsageError("only one command of a chain can have several sizes");
  if (sizes.size() > 1 || recipe.sizes.empty()) recipe.sizes = sizes;
  add_traits(*step.operation, settings, recipe);
}

}  // namespace

Recipe make_recipe(ops::Steps steps, const Settings& settings) {
  Recipe recipe{std::move(steps)};
  recipe.reads_stored_values = recipe.steps.front()->reads_stored_values();
  for (const std::shared_ptr<ops::Step>& step : recipe.steps) try {
      add_step(*step, settings, recipe);
    } catch (const UsageError& error) {
      const std::string name = step->operation->about().name;
      if (recipe.steps.size() == 1 || std::string_view(error.what()).starts_with(name)) throw;
      throw UsageError(name + ": " + error.what(), error.remedy);
    }
  return recipe;
}

}  // namespace pyrblur::cli::batch
