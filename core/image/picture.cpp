#include "core/image/picture.h"

namespace pyrblur {

void Picture::set_primaries(const Primaries& others) {
  primaries = others;
  for (Layer& layer : layers) layer.luminance = luminance_weights(primaries);
}

std::array<float, 3> Picture::own_colour(std::array<float, 3> srgb) const {
  const bool is_grey = srgb[0] == srgb[1] && srgb[1] == srgb[2];
  const RgbFunction convert = primaries_conversion(kSrgbPrimaries, primaries);
  if (convert && !is_grey && values == Values::light) convert(srgb.data(), 1);
  return srgb;
}

std::vector<int> Picture::alpha_of_each_channel() const {
  std::vector<int> alphas(channels.size(), -1);
  for (const Layer& layer : layers) {
    for (const int channel : layer.colour) alphas[channel] = layer.alpha;
    if (layer.alpha >= 0) alphas[layer.alpha] = layer.alpha;
  }
  return alphas;
}

void Picture::set_only_layer(int colours, bool has_alpha) {
  channels.clear();
  data_channels.clear();
  layers.assign(1, {.alpha = has_alpha ? colours : -1, .luminance = luminance_weights(primaries)});
  for (int channel = 0; channel < colours; ++channel) {
    layers[0].colour.push_back(channel);
    channels.push_back(channel < 3 ? std::string(1, colours == 1 ? 'Y' : "RGB"[channel])
                                   : "channel" + std::to_string(channel));
  }
  if (has_alpha) channels.emplace_back("A");
}

}  // namespace pyrblur
