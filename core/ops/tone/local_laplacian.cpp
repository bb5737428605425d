#include "core/ops/tone/local_laplacian.h"

#include <array>
#include <cmath>

#include "core/image/adaptors.h"
#include "core/ops/levels/levels.h"

namespace pyrblur {
namespace {

// A Remapping gives what is added to a pixel's difference from the reference brightness, after that
// difference has been scaled as an edge. Small differences get back what the compression took. Any further
// gain fades out for large differences, so that it does not spread edges apart.
class Remapping {
 public:
  Remapping(float compression, float detail)
      : outer_((1 - detail) / (kFadeEnd - 1)), inner_(detail - 1 + compression - outer_) {}

  float operator()(float difference) const {
    const float near = inner_ * limit(difference, kDetailStops);
    return outer_ == 0 ? near : near + outer_ * limit(difference, kFadeEnd * kDetailStops);
  }

 private:
  static constexpr float kFadeEnd = 4;
  static float limit(float value, float most) {
    return std::copysign(std::min(std::abs(value), most), value);
  }

  float outer_;
  float inner_;
};

class Filter {
 public:
  Filter(Backend& backend, ConstView stops, float darkest, Remapping remap)
      : backend_(backend), stops_(stops), darkest_(darkest), remap_(remap) {
    const Shape& shape = stops.shape;
    ViewSource plain(stops);
    brightness_ = reduced_levels(backend, plain, level_count(shape));

    std::array<float, kBrightnessSteps> references{};
    for (int step = 0; step < kBrightnessSteps; ++step) references[step] = reference(step);
    const auto remap_row = [stops, remap, references](int y, Range columns, float* __restrict pixels) {
      for (const float value : std::span(stops.pixel(columns.first, y), columns.size())) {
        // As a loop of its own, this is vectorised across the steps.
#pragma GCC unroll 1
        for (int step = 0; step < kBrightnessSteps; ++step) pixels[step] = remap(value - references[step]);
        pixels += kBrightnessSteps;
      }
    };
    ComputedSource remapped({shape.width, shape.height, kBrightnessSteps}, remap_row);
    remapped_ = reduced_levels(backend, remapped, level_count(shape));
  }

  // Collapses the output pyramid as its levels are made, from the single pixel down.
  Image run() {
    Image detail = Image::filled({1, 1, 1}, 0);
    for (int level = static_cast<int>(remapped_.size()) - 1; level >= 0; --level) {
      const ConstView brightness = level == 0 ? stops_ : brightness_[level - 1];
      detail = backend_.apply(level_expansion(brightness.shape), detail);
      add_laplacian(level, brightness, detail.view());
      remapped_.pop_back();
    }
    return detail;
  }

 private:
  float reference(int step) const { return darkest_ + static_cast<float>(step) * kDetailStops; }

  // Each pixel takes its coefficient from the two remapped pyramids whose references are nearest its own
  // value.
  void add_laplacian(int level, ConstView brightness, View detail) {
    ViewSource coarser(remapped_[level]);
    FunctionSink sink([&](int y, Range columns, const float* expanded) {
      for (int x = columns.first; x < columns.last; ++x, expanded += kBrightnessSteps) {
        const float value = brightness.row(y)[x];
        const float position =
            std::clamp((value - darkest_) * (1 / kDetailStops), 0.0F, kBrightnessSteps - 1.0F);
        const int step = std::min(static_cast<int>(position), kBrightnessSteps - 2);
        const float share = position - static_cast<float>(step);
        const auto coefficient = [&](int at) {
          return (level == 0 ? remap_(value - reference(at)) : remapped_[level - 1].pixel(x, y)[at]) -
                 expanded[at];
        };
        detail.row(y)[x] += (1 - share) * coefficient(step) + share * coefficient(step + 1);
      }
    });
    backend_.run(level_expansion(brightness.shape), coarser, sink);
  }

  Backend& backend_;
  ConstView stops_;
  float darkest_;
  Remapping remap_;
  // The Gaussian pyramid of the input starts at level 1.
  std::vector<Image> brightness_;
  // The remapped pyramid also starts at level 1, and has a channel for each reference brightness.
  std::vector<Image> remapped_;
};

}  // namespace

Image local_laplacian_detail(Backend& backend, ConstView stops, float darkest, float compression,
                             float detail) {
  return Filter(backend, stops, darkest, {compression, detail}).run();
}

}  // namespace pyrblur
