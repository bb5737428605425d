#include "core/image/picture.h"

namespace pyrblur {

void Picture::set_only_layer(int colours, bool has_alpha) {
  channels.clear();
  data_channels.clear();
  layers.assign(1, {.alpha = has_alpha ? colours : -1});
  for (int channel = 0; channel < colours; ++channel) {
    layers[0].colour.push_back(channel);
    channels.push_back(channel < 3 ? std::string(1, colours == 1 ? 'Y' : "RGB"[channel])
                                   : "channel" + std::to_string(channel));
  }
  if (has_alpha) channels.emplace_back("A");
}

}  // namespace pyrblur
