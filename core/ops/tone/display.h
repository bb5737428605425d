#pragma once

#include "core/ops/tone/tone_operators.h"

// This is the last stage of tone mapping, which fits the light into the display's range of 0 to 1.
namespace pyrblur {

// A DisplayCurve has a toe that deepens shadows and a shoulder that rolls off highlights. Neither changes a
// hue.
class DisplayCurve {
 public:
  // Highlights start to roll off towards white at this value.
  static constexpr float kShoulder = 0.5F;

  explicit DisplayCurve(const Look& look)
      : black_(static_cast<float>(look.black)),
        lift_(static_cast<float>(std::pow((1 - kShoulder) / (look.white - kShoulder), 2))) {}

  // Returns the factor by which a colour of this luminance is multiplied, before the shoulder is applied.
  float toe(float luminance) const { return black_ > 0 ? luminance / (luminance + black_) : 1; }

  // A Fit maps each channel of a colour to scale * channel + grey.
  struct Fit {
    float scale = 1;
    float grey = 0;
  };
  // Returns the Fit for a colour whose largest channel is `peak`. The shoulder is equation 4 of Reinhard and
  // others (2002).
  Fit shoulder(float peak) const {
    if (peak <= kShoulder) return {};
    const float over = (peak - kShoulder) / (1 - kShoulder);
    const float shown = std::min(kShoulder + (1 - kShoulder) * over / (1 + over) * (1 + lift_ * over), 1.0F);
    // What is far too bright fades to white, as on film.
    const float excess = 1 - shown / peak;
    const float fade = excess * excess * excess;
    return {(1 - fade) * shown / peak, fade * shown};
  }

 private:
  float black_;
  float lift_;
};

// Brightens each pixel of a layer by its `gain`, in stops, and fits it to the display. Writes the layer's
// colour channels, then its alpha if it has one.
void write_display_image(ConstView image, const Layer& layer, Image gain, DisplayCurve curve,
                         float saturation, RowSink& sink);

}  // namespace pyrblur
