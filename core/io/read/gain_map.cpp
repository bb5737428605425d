#include "core/io/read/gain_map.h"

#include <cmath>

#include "core/io/colour.h"
#include "core/parallel.h"

namespace pyrblur::io {
namespace {

// Holds the two samples of the map between which a pixel lies along one axis, and the interpolation weight of
// the second.
struct Neighbours {
  Neighbours(int pixel, int length, int map_length) {
    const double position = std::clamp((pixel + 0.5) * map_length / length - 0.5, 0.0, map_length - 1.0);
    first = static_cast<std::size_t>(position);
    second = std::min<std::size_t>(first + 1, map_length - 1);
    share = static_cast<float>(position - std::floor(position));
  }
  std::size_t first;
  std::size_t second;
  float share;
};

Encoding linear_halves() { return {SampleType::f16, 3}; }

class GainMapDecoder final : public Decoder {
 public:
  GainMapDecoder(std::unique_ptr<Decoder> base, std::unique_ptr<Decoder> map)
      : base_(std::move(base)),
        map_(std::move(map)),
        terms_(map_->parts[0].gain_map.value()),
        halves_(linear_halves()) {
    warnings = base_->warnings;
    Description& part = parts.emplace_back(base_->parts[0]);
    Warnings ignored;
    const ColourCoding colour = input_colour(part, 3, {}, ignored);
    light_.emplace(Encoding{SampleType::u8, 3, {colour.curve(0), colour.curve(1), colour.curve(2)}});
    part.channels = plain_channels(3, Storage::f16);
    part.colour = {.transfer = Transfer::linear, .primaries = colour.primaries()};
    part.decoder_bytes += map_->parts[0].decoder_bytes + map_->parts[0].image_bytes() + 16 * part.row_bytes();
    for (int c = 0; c < 3; ++c) {
      for (int code = 0; code <= UINT8_MAX; ++code)
        stops_[c][code] = static_cast<float>(std::lerp(terms_.least_stops[c], terms_.most_stops[c],
                                                       std::pow(code / 255.0, 1 / terms_.gamma[c])));
    }
  }

  void start(int) override {
    base_->start(0);
    if (!gains_.empty()) return;
    gains_.resize(map_->parts[0].image_bytes());
    map_->start(0);
    map_->read({0, map_->parts[0].data.height}, reinterpret_cast<std::byte*>(gains_.data()));
  }

  void read(Range rows, std::byte* pixels) override {
    const int width = parts[0].data.width;
    stored_.resize(base_->parts[0].row_bytes() * rows.size());
    base_->read(rows, stored_.data());
    for_each_row({width, rows.size(), 3}, [&](int y) {
      std::vector<float> row(3UL * width);
      light_.value().decode(&stored_[row.size() * y], width, row.data());
      brighten(rows.first + y, row.data());
      halves_.encode(row.data(), y, {0, width}, pixels + y * parts[0].row_bytes());
    });
  }

 private:
  // Applies the gain map to one row as ISO 21496-1 specifies, for a display with all the headroom that the
  // map asks for.
  void brighten(int y, float* rgb) const {
    const Description& map = map_->parts[0];
    const std::size_t channels = map.channels.size();
    const Neighbours rows(y, parts[0].data.height, map.data.height);
    for (int x = 0; x < parts[0].data.width; ++x) {
      const Neighbours columns(x, parts[0].data.width, map.data.width);
      for (int c = 0; c < 3; ++c, ++rgb) {
        const auto across = [&](std::size_t row) {
          const std::uint8_t* codes = &gains_[row * map.row_bytes() + c % channels];
          const float left = stops_[c][codes[columns.first * channels]];
          return left + columns.share * (stops_[c][codes[columns.second * channels]] - left);
        };
        const float above = across(rows.first);
        const float gain = std::exp2(above + rows.share * (across(rows.second) - above));
        *rgb = static_cast<float>(
            std::max((*rgb + terms_.base_offset[c]) * gain - terms_.result_offset[c], 0.0));
      }
    }
  }

  std::unique_ptr<Decoder> base_;
  std::unique_ptr<Decoder> map_;
  GainMap terms_;
  std::optional<PixelDecoder> light_;
  PixelEncoder halves_;
  std::array<std::array<float, 256>, 3> stops_{};
  std::vector<std::uint8_t> gains_;
  std::vector<std::byte> stored_;
};

}  // namespace

bool can_apply_gain_map(const Decoder& base, const Decoder& map) {
  const Description& gains = map.parts[0];
  return base.parts.size() == 1 && base.parts[0].channels == plain_channels(3, Storage::u8) &&
         gains.gain_map && gains.gain_map->is_usable;
}

std::unique_ptr<Decoder> with_gain_map(std::unique_ptr<Decoder> base, std::unique_ptr<Decoder> map) {
  return std::make_unique<GainMapDecoder>(std::move(base), std::move(map));
}

}  // namespace pyrblur::io
