#pragma once

#include "core/io/codecs/description.h"

// One stored sample at a time, for finding and marking those that hold no data.
namespace pyrblur::io {

// The stored value of 1.
constexpr double top_of(Storage storage) {
  return storage == Storage::u8 ? UINT8_MAX : storage == Storage::u16 ? UINT16_MAX : 1;
}

double load_sample(const std::byte* sample, Storage storage);
// `value` must be one that the storage holds, or NaN for floats.
void store_sample(double value, Storage storage, std::byte* sample);

// Whether a sample of a part is declared to be missing, by its value or by the part's mask.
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
