#include <OpenColorIO/OpenColorIO.h>
#include <fmt/format.h>

#include "core/error.h"
#include "core/io/ocio/colour_config.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

namespace ocio = OCIO_NAMESPACE;

RgbFunction function_of(const ocio::ConstProcessorRcPtr& processor) {
  // The default optimisation approximates powers and logarithms, to about 1e-4.
  return [cpu = processor->getOptimizedCPUProcessor(ocio::OPTIMIZATION_LOSSLESS)](float* rgb, int pixels) {
    ocio::PackedImageDesc image(rgb, pixels, 1, 3);
    if (pixels > 0) cpu->apply(image);
  };
}

class OcioConfig final : public ColourConfig {
 public:
  explicit OcioConfig(std::string path)
      : path_(std::move(path)),
        config_(explained([&] { return ocio::Config::CreateFromFile(path_.c_str()); })) {
    if (!config_->hasRole(kLight)) throw UsageError(path_ + ": the config has no scene_linear role");
    primaries_ = explained([&] { return find_primaries(); });
  }

  Primaries primaries() const override { return primaries_; }

  std::optional<NamedSpace> space(const std::string& name, bool for_input) const override {
    if (!config_->getColorSpace(name.c_str())) return {};
    const auto way = [&](const char* from, const char* to) {
      return function_of(config_->getProcessor(from, to));
    };
    ColourTransform transform;
    explained([&] {
      return (for_input ? transform.to_light : transform.from_light) =
                 for_input ? way(name.c_str(), kLight) : way(kLight, name.c_str());
    });
    try {
      if (for_input) transform.from_light = way(kLight, name.c_str());
    } catch (const ocio::Exception&) {
      transform.from_light = nullptr;  // so outputs get another space
    }
    return NamedSpace{{.transfer = Transfer::configured, .primaries = primaries_},
                      std::make_shared<const ColourTransform>(std::move(transform))};
  }

  std::vector<std::string> space_names() const override {
    std::vector<std::string> names(config_->getNumColorSpaces());
    for (int index = 0; index < std::ssize(names); ++index)
      names[index] = config_->getColorSpaceNameByIndex(index);
    return names;
  }

  RgbFunction view(const std::string& display, const std::string& name) const override {
    std::vector<std::string> offers;
    for (int d = 0; d < config_->getNumDisplays(); ++d) {
      const std::string own = config_->getDisplay(d);
      std::vector<std::string> views;
      for (int v = 0; v < config_->getNumViews(own.c_str()); ++v) {
        views.emplace_back(config_->getView(own.c_str(), v));
        if (lower_case(views.back()) != lower_case(name) ||
            (!display.empty() && lower_case(display) != lower_case(own)))
          continue;
        return explained([&] {
          return function_of(
              config_->getProcessor(kLight, own.c_str(), views.back().c_str(), ocio::TRANSFORM_DIR_FORWARD));
        });
      }
      offers.push_back(fmt::format("the display '{}' has {}", own, join(views, ", ")));
    }
    throw UsageError(fmt::format("{} has no view '{}'{}; {}", path_, name,
                                 display.empty() ? "" : " for a display '" + display + "'",
                                 join(offers, "; ")));
  }

 private:
  static constexpr const char* kLight = "scene_linear";

  template <class Step>
  std::invoke_result_t<Step> explained(const Step& step) const {
    try {
      return step();
    } catch (const ocio::Exception& failure) {
      throw UsageError(fmt::format("{}: {}", path_, replace_all(failure.what(), "\n", " ")));
    }
  }

  // Only a config of version 2 can say them. For the others, a space with a well-known name will do.
  Primaries find_primaries() const {
    constexpr Primaries kXyzD65{1, 0, 0, 1, 0, 0, 0.3127, 0.3290};
    for (const auto& [name, known] : {std::pair{"aces_interchange", kAces2065Primaries},
                                      {"ACES2065-1", kAces2065Primaries},
                                      {"ACES - ACES2065-1", kAces2065Primaries},
                                      {"ACEScg", kAcesCgPrimaries},
                                      {"ACES - ACEScg", kAcesCgPrimaries},
                                      {"cie_xyz_d65_interchange", kXyzD65}}) {
      const ocio::ConstColorSpaceRcPtr space = config_->getColorSpace(name);
      if (!space || space->getReferenceSpaceType() != ocio::REFERENCE_SPACE_SCENE) continue;
      const RgbFunction convert = function_of(config_->getProcessor(kLight, name));
      // The config has adapted the white, which hides the usual primaries.
      for (const Primaries& usual :
           {kSrgbPrimaries, kAcesCgPrimaries, kAces2065Primaries, kRec2020Primaries, kDisplayP3Primaries}) {
        if (resemble(measure_primaries(then(convert, primaries_conversion(known, usual)), usual), usual))
          return usual;
      }
      const Primaries measured = measure_primaries(convert, known);
      if (span_colours(measured)) return measured;
    }
    return kSrgbPrimaries;
  }

  std::string path_;
  ocio::ConstConfigRcPtr config_;
  Primaries primaries_{};
};

}  // namespace

extern "C" [[gnu::visibility("default")]] ColourConfig* pyrblur_open_config(const std::string& path) {
  ocio::SetLoggingLevel(ocio::LOGGING_LEVEL_NONE);
#if OCIO_VERSION_HEX < 0x02020000
  if (path.starts_with("ocio://"))
    throw UsageError(
        fmt::format("{}: built-in configs need OpenColorIO 2.2 or later, and this pyrblur has {}; give the "
                    "path of a config file",
                    path, ocio::GetVersion()));
#endif
  return new OcioConfig(path);
}

}  // namespace pyrblur::io
