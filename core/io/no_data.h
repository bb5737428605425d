#pragma once

#include "core/io/metadata/description.h"

// These helpers access one stored sample at a time, in order to find and mark the samples that hold no data.
namespace pyrblur::io {

// Returns the stored value that represents 1.0.
constexpr double top_of(Storage storage) {
  return storage == Storage::u8 ? UINT8_MAX : storage == Storage::u16 ? UINT16_MAX : 1;
}

double load_sample(const std::byte* sample, Storage storage);
// Stores one sample. `value` must be representable in `storage`, or be NaN if the storage is floating-point.
void store_sample(double value, Storage storage, std::byte* sample);

// Tests whether a pixel's sample in one channel is declared missing, either by the part's no-data value or by
// its mask channel.
class NoDataTest {
 public:
  NoDataTest(const Description& part, int channel);
  static bool applies_to(const Description& part) { return part.no_data || part.mask_channel() >= 0; }
  bool operator()(const std::byte* pixel) const;

 private:
  Storage storage_;
  std::size_t offset_;
  std::optional<double> value_;
  std::optional<std::size_t> mask_offset_;
  Storage mask_storage_;
};

}  // namespace pyrblur::io
