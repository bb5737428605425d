#include "core/io/codecs/animation.h"

#include <utility>

#include "core/io/codecs/samples.h"

namespace pyrblur::io {
namespace {

Rgba over(const Rgba& top, const Rgba& bottom) {
  if (top[3] == 255) return top;
  if (top[3] == 0) return bottom;
  const unsigned top_weight = top[3] * 255;
  const unsigned bottom_weight = bottom[3] * (255 - top[3]);
  const unsigned total = top_weight + bottom_weight;
  Rgba result{0, 0, 0, static_cast<std::uint8_t>((total + 127) / 255)};
  for (int c = 0; c < 3; ++c)
    result[c] = (top[c] * top_weight + bottom[c] * bottom_weight + total / 2) / total;
  return result;
}

}  // namespace

int FrameClock::rate_for(std::span<const Description> frames, int most) {
  for (int rate = 1; rate < most; ++rate) {
    const auto is_whole = [rate](const Description& frame) {
      return std::abs(std::remainder(seconds_of(frame) * rate, 1)) < 1e-7;
    };
    if (std::all_of(frames.begin(), frames.end(), is_whole)) return rate;
  }
  return most;
}

void AnimationDecoder::add_frame(Description frame, const Patch& patch, double seconds) {
  const Window& area = patch.area;
  if (area.x < 0 || area.y < 0 || area.width <= 0 || area.height <= 0 ||
      area.width > frame.data.width - area.x || area.height > frame.data.height - area.y) {
    throw Error("the file is corrupt: a frame lies outside the picture");
  }
  frame.frame_seconds = seconds;
  frame.block_rows = frame.data.height;
  frame.decoder_bytes = 3 * sizeof(Rgba) * frame.data.width * frame.data.height;
  add_part(std::move(frame));
  patches_.push_back(patch);
}

void AnimationDecoder::advance() {
  const std::size_t width = parts[0].data.width;
  const auto row_of = [&](const Window& area, int y) { return &canvas_[(area.y + y) * width + area.x]; };
  const Patch& patch = patches_[next_];
  const Window& area = patch.area;
  const auto pixels =
      std::make_unique_for_overwrite<Rgba[]>(static_cast<std::size_t>(area.width) * area.height);
  decode_patch(next_, patch, pixels.get());

  if (next_ == 0) {
    canvas_.assign(width * parts[0].data.height, {});
  } else if (const Patch& before = patches_[next_ - 1]; before.disposal == Disposal::restore) {
    canvas_.swap(saved_);
  } else if (before.disposal == Disposal::clear) {
    for (int y = 0; y < before.area.height; ++y)
      std::fill_n(row_of(before.area, y), before.area.width, Rgba{});
  }
  if (patch.disposal == Disposal::restore) saved_ = canvas_;
  const Rgba* from = pixels.get();
  for (int y = 0; y < area.height; ++y) {
    Rgba* const to = row_of(area, y);
    for (int x = 0; x < area.width; ++x, ++from) to[x] = patch.blends ? over(*from, to[x]) : *from;
  }
  ++next_;
}

void AnimationDecoder::read(Range rows, std::byte* pixels) {
  if (next_ > wanted_ + 1) next_ = 0;
  while (next_ <= wanted_) advance();
  keep_leading_bytes(canvas_.data(), sizeof(Rgba), parts[wanted_], rows.size(), pixels);
}

}  // namespace pyrblur::io
