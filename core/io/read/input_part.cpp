#include "core/io/read/input_part.h"

#include <bit>

#include "core/io/codecs/samples.h"
#include "core/io/read/channel_roles.h"
#include "core/io/read/channels.h"

namespace pyrblur::io {

Curve InputPart::curve_of(int channel) const {
  const auto found = std::find(main.colour.begin(), main.colour.end(), channel);
  if (found != main.colour.end()) return colour.curve(found - main.colour.begin());
  return is_light[channel] ? curve_by_name(colour, stored.channels[channel].name) : Curve();
}

Curve curve_by_name(const ColourCoding& colour, std::string_view channel) {
  const Component component = component_of(channel);
  if (component <= Component::blue) return colour.curve(static_cast<std::size_t>(component));
  return is_unnamed(channel) ? colour.curve(0).without_transform() : Curve();
}

Unpacker::Unpacker(const InputPart& part, const std::vector<int>& channels, Into into)
    : pixel_bytes_(part.stored.pixel_bytes()), channels_(channels.size()) {
  for (const Storage storage : {Storage::u8, Storage::u16, Storage::f16, Storage::f32, Storage::u32}) {
    Encoding encoding{.type = to_sample_type(storage)};
    std::vector<std::size_t> offsets;
    std::vector<int> places;
    for (int place = 0; place < static_cast<int>(channels.size()); ++place) {
      const int channel = channels[place];
      if (part.stored.channels[channel].storage != storage) continue;
      if (channel == part.main.alpha && into == Into::linear_premultiplied && part.needs_weighting()) {
        encoding.alpha = encoding.channels;
        encoding.alpha_mode = part.stored.alpha_mode;
      }
      ++encoding.channels;
      encoding.curves.push_back(into == Into::stored_values ? Curve() : part.curve_of(channel));
      offsets.push_back(part.stored.offset_of(channel));
      places.push_back(place);
    }
    if (!places.empty()) groups_.push_back({storage, offsets, places, PixelDecoder(encoding)});
  }
  is_whole_pixel_ =
      groups_.size() == 1 && groups_[0].storage != Storage::u32 && channels == all_channels(part.stored);
  for (std::size_t place = 0; part.has_no_data && place < channels.size(); ++place)
    no_data_.emplace_back(part.stored, channels[place]);
}

void Unpacker::unpack_group(const Group& group, const std::byte* pixels, int count, float* floats) const {
  thread_local std::vector<std::byte> gathered;
  const std::size_t size = storage_bytes(group.storage);
  const std::size_t members = group.offsets.size();
  gathered.resize(std::max(gathered.size(), size * members * count));
  for (std::size_t m = 0; m < members; ++m) {
    copy_samples(pixels + group.offsets[m], pixel_bytes_, &gathered[m * size], size * members, size, count);
  }
  if (group.storage != Storage::u32) return group.decoder.decode(gathered.data(), count, floats);
  std::copy_n(reinterpret_cast<const std::uint32_t*>(gathered.data()), members * count, floats);
}

void Unpacker::unpack(const std::byte* pixels, int count, float* floats) const {
  convert(pixels, count, floats);
  for (std::size_t place = 0; place < no_data_.size(); ++place) {
    for (int x = 0; x < count; ++x) {
      if (no_data_[place](pixels + x * pixel_bytes_))
        floats[x * channels_ + place] = std::bit_cast<float>(kNoDataBits);
    }
  }
}

void Unpacker::convert(const std::byte* pixels, int count, float* floats) const {
  if (is_whole_pixel_) return groups_[0].decoder.decode(pixels, count, floats);
  if (groups_.size() == 1) return unpack_group(groups_[0], pixels, count, floats);
  thread_local std::vector<float> converted;
  converted.resize(std::max(converted.size(), channels_ * count));
  for (const Group& group : groups_) {
    unpack_group(group, pixels, count, converted.data());
    for (std::size_t m = 0; m < group.places.size(); ++m) {
      copy_samples(&converted[m], group.places.size() * sizeof(float), floats + group.places[m],
                   channels_ * sizeof(float), sizeof(float), count);
    }
  }
}

}  // namespace pyrblur::io
