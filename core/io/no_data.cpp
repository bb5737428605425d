#include "core/io/no_data.h"

#include <cmath>
#include <cstring>

#include "core/image/sample_kernels.h"

namespace pyrblur::io {
namespace {

template <class Sample>
Sample sample_at(const std::byte* place) {
  Sample sample{};
  std::memcpy(&sample, place, sizeof sample);
  return sample;
}

void put_sample(const auto sample, std::byte* place) { std::memcpy(place, &sample, sizeof sample); }

}  // namespace

double load_sample(const std::byte* sample, Storage storage) {
  if (storage == Storage::u8) return sample_at<std::uint8_t>(sample);
  if (storage == Storage::u16) return sample_at<std::uint16_t>(sample);
  if (storage == Storage::u32) return sample_at<std::uint32_t>(sample);
  if (storage == Storage::f32) return sample_at<float>(sample);
  const auto half = sample_at<std::uint16_t>(sample);
  float wide = 0;
  samples::widen_halves(&half, 1, &wide);
  return wide;
}

void store_sample(double value, Storage storage, std::byte* sample) {
  if (storage == Storage::u8) return put_sample(static_cast<std::uint8_t>(value), sample);
  if (storage == Storage::u16) return put_sample(static_cast<std::uint16_t>(value), sample);
  const auto wide = static_cast<float>(value);
  if (storage != Storage::f16) return put_sample(wide, sample);
  std::uint16_t half = 0;
  samples::narrow_to_halves(&wide, 1, &half);
  put_sample(half, sample);
}

NoDataTest::NoDataTest(const Description& part, int channel)
    : storage_(part.channels[channel].storage),
      offset_(part.offset_of(channel)),
      mask_storage_(part.channels.back().storage) {
  // Alpha and the mask measure coverage, so a zero in them is not an invalid sample.
  if (channel == part.mask_channel() || part.channels[channel].name == "A") return;
  value_ = part.no_data;
  if (part.mask_channel() >= 0) mask_offset_ = part.offset_of(part.mask_channel());
}

bool NoDataTest::operator()(const std::byte* pixel) const {
  if (mask_offset_ && load_sample(pixel + *mask_offset_, mask_storage_) == 0) return true;
  if (!value_) return false;
  const double sample = load_sample(pixel + offset_, storage_);
  return sample == *value_ || (std::isnan(sample) && std::isnan(*value_));
}

}  // namespace pyrblur::io
