#include "core/io/codecs/gif/palette.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_map>

namespace pyrblur::io {
namespace {

using Colour = std::array<std::uint8_t, 3>;
using Palette = std::vector<Colour>;

struct Tally {
  Colour colour;
  double count;
};

bool is_opaque(const std::uint8_t* pixel, int channels) { return channels == 3 || pixel[3] >= 128; }
std::uint32_t key_of(const std::uint8_t* rgb) { return rgb[0] << 16 | rgb[1] << 8 | rgb[2]; }

// In a fixed order.
std::vector<Tally> count_colours(const std::uint8_t* pixels, Shape shape) {
  std::vector<std::uint32_t> keys;
  for (std::size_t i = 0; i < shape.pixels(); ++i, pixels += shape.channels) {
    if (is_opaque(pixels, shape.channels)) keys.push_back(key_of(pixels));
  }
  std::sort(keys.begin(), keys.end());
  std::vector<Tally> tallies;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto byte = [&](int shift) { return static_cast<std::uint8_t>(keys[i] >> shift); };
    if (i == 0 || keys[i] != keys[i - 1]) tallies.push_back({{byte(16), byte(8), byte(0)}, 0});
    ++tallies.back().count;
  }
  return tallies;
}

// A set of colours that will share one entry.
struct Box {
  explicit Box(std::span<Tally> members) : tallies(members) {
    for (int c = 0; c < 3; ++c) {
      double count = 0;
      double sum = 0;
      double squares = 0;
      for (const Tally& tally : tallies) {
        count += tally.count;
        sum += tally.count * tally.colour[c];
        squares += tally.count * tally.colour[c] * tally.colour[c];
      }
      mean[c] = sum / count;
      if (const double spread = squares - sum * mean[c]; spread > error && tallies.size() > 1) {
        error = spread;
        axis = c;
      }
    }
  }

  std::span<Tally> tallies;
  std::array<double, 3> mean{};
  double error = 0;  // squared, along the axis where it is largest
  int axis = 0;
};

Palette median_cut(std::vector<Tally>& tallies, std::size_t entries) {
  std::vector<Box> boxes{Box(tallies)};
  while (boxes.size() < entries) {
    Box& worst = *std::max_element(boxes.begin(), boxes.end(),
                                   [](const Box& a, const Box& b) { return a.error < b.error; });
    const std::span<Tally> all = worst.tallies;
    const auto middle = std::partition(all.begin(), all.end(), [&](const Tally& t) {
      return t.colour[worst.axis] <= worst.mean[worst.axis];
    });
    if (middle == all.begin() || middle == all.end()) break;
    worst = Box({all.begin(), middle});
    boxes.emplace_back(std::span(middle, all.end()));
  }
  Palette palette(boxes.size());
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    for (int c = 0; c < 3; ++c) palette[i][c] = static_cast<std::uint8_t>(std::lround(boxes[i].mean[c]));
  }
  return palette;
}

class NearestEntry {
 public:
  explicit NearestEntry(Palette palette) : palette_(std::move(palette)) {}

  std::uint8_t operator()(const Colour& colour) {
    const auto [known, is_new] = known_.try_emplace(key_of(colour.data()));
    if (!is_new) return known->second;
    int least = INT32_MAX;
    for (std::size_t i = 0; i < palette_.size(); ++i) {
      int distance = 0;
      for (int c = 0; c < 3; ++c) distance += (colour[c] - palette_[i][c]) * (colour[c] - palette_[i][c]);
      if (distance < least) known->second = static_cast<std::uint8_t>(i);
      least = std::min(least, distance);
    }
    return known->second;
  }

 private:
  Palette palette_;
  std::unordered_map<std::uint32_t, std::uint8_t> known_;
};

// Floyd and Steinberg's diffusion, in sixteenths.
void choose_indices(const std::uint8_t* pixel, Shape shape, NearestEntry nearest, PalettePicture& picture) {
  using Errors = std::vector<std::array<int, 3>>;
  Errors here(shape.width + 2);
  std::uint8_t* index = picture.indices.data();
  for (int y = 0; y < shape.height; ++y) {
    Errors below(here.size());
    for (int x = 1; x <= shape.width; ++x, ++index, pixel += shape.channels) {
      if (!is_opaque(pixel, shape.channels)) {
        *index = picture.transparent;
        continue;
      }
      Colour wanted;
      for (int c = 0; c < 3; ++c) wanted[c] = std::clamp(pixel[c] + here[x][c] / 16, 0, 255);
      *index = nearest(wanted);
      for (int c = 0; c < 3; ++c) {
        const int error = wanted[c] - picture.palette[*index][c];
        here[x + 1][c] += 7 * error;
        below[x - 1][c] += 3 * error;
        below[x][c] += 5 * error;
        below[x + 1][c] += error;
      }
    }
    here = std::move(below);
  }
}

}  // namespace

PalettePicture reduce_to_palette(const std::uint8_t* pixels, Shape shape, bool wants_transparent) {
  std::vector<Tally> tallies = count_colours(pixels, shape);
  double opaque = 0;
  for (const Tally& tally : tallies) opaque += tally.count;
  const bool has_holes = opaque < static_cast<double>(shape.pixels());

  PalettePicture picture{.indices = std::vector<std::uint8_t>(shape.pixels())};
  if (!tallies.empty())
    picture.palette =
        median_cut(tallies, has_holes || (wants_transparent && tallies.size() > 256) ? 255 : 256);
  picture.is_exact = picture.palette.size() == tallies.size();
  NearestEntry nearest(picture.palette);
  // Viewers clear to transparent only a frame that has an entry for it.
  if (has_holes || (wants_transparent && picture.palette.size() < 256)) {
    picture.transparent = static_cast<int>(picture.palette.size());
    picture.palette.emplace_back();
  }
  choose_indices(pixels, shape, std::move(nearest), picture);
  return picture;
}

}  // namespace pyrblur::io
