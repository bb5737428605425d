#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/image/convert.h"
#include "core/image/edge.h"
#include "core/image/window.h"
#include "core/io/codecs/colour_tag.h"

// What a file says about a picture, in terms that belong to no one format.
namespace pyrblur::io {

using Bytes = std::string;

// The sample types, and OpenEXR's whole numbers, which are not scaled to [0, 1].
enum class Storage { u8, u16, f16, f32, u32 };

constexpr Storage to_storage(SampleType type) { return static_cast<Storage>(type); }
constexpr SampleType to_sample_type(Storage storage) {
  return storage == Storage::u32 ? SampleType::f32 : static_cast<SampleType>(storage);
}
constexpr std::size_t storage_bytes(Storage storage) { return sample_bytes(to_sample_type(storage)); }
constexpr bool is_normalised(Storage storage) { return storage == Storage::u8 || storage == Storage::u16; }

struct StoredChannel {
  std::string name;
  Storage storage = Storage::u8;
  bool operator==(const StoredChannel&) const = default;
};

// Y, YA, RGB or RGBA.
inline std::vector<StoredChannel> plain_channels(int count, Storage storage) {
  std::vector<StoredChannel> channels;
  channels.reserve(count);
  for (int c = 0; c < count; ++c) channels.push_back({{(count < 3 ? "YA" : "RGBA")[c]}, storage});
  return channels;
}

// How many pixels share one sample of colour in a lossy format.
enum class Chroma { unspecified, full, half_across, half_both };

// What the samples of a measurement stand for: offset + scale * sample, with integers taken from 0 to 1.
struct Physical {
  double scale = 1;
  double offset = 0;
  bool operator==(const Physical&) const = default;
};

// How a second picture brightens the first for an HDR screen (ISO 21496-1), for red, green and blue.
struct GainMap {
  using Each = std::array<double, 3>;
  Each least_stops{};
  Each most_stops{};
  Each gamma{1, 1, 1};
  Each base_offset{1.0 / 64, 1.0 / 64, 1.0 / 64};
  Each result_offset = base_offset;
  bool is_usable = true;  // Apple's older ones have other terms, and some darken an HDR picture instead
};

// The name of a channel that is zero where the others hold no data.
inline constexpr std::string_view kMaskChannel = "valid";

using AttributeValue = std::variant<std::string, std::vector<int>, std::vector<float>>;

// Some formats hold blocks and others named values. The OpenImageIO module translates between the two.
struct Metadata {
  Bytes exif;  // from its TIFF header on
  Bytes xmp;
  Bytes iptc;                                        // IIM records
  std::map<std::string, AttributeValue> attributes;  // under OpenImageIO's names
  std::optional<std::array<double, 2>> dots_per_inch;
  // For messages: the names of what only the same format can keep, and of what not even that can.
  std::vector<std::string> native_only;
  std::vector<std::string> left_behind;

  // Null unless there is text under that name.
  const std::string* text(const std::string& name) const {
    const auto found = attributes.find(name);
    return found != attributes.end() ? std::get_if<std::string>(&found->second) : nullptr;
  }
  bool has_blocks() const { return !exif.empty() || !xmp.empty() || !iptc.empty(); }
};

inline std::optional<std::array<double, 2>> plausible_resolution(double across, double down) {
  if (!(across > 0 && down > 0 && across + down < 1e7)) return {};
  return {{across, down}};
}

// What a decoder leaves for the encoder of the same format: quantisation tables, a whole header.
struct NativeDetails {
  virtual ~NativeDetails() = default;
};

// Rows run from the top of the data window, their channels interleaved, unpadded and in native byte order.
struct Description {
  std::string name;
  std::string view;
  Sphere sphere = Sphere::none;
  Window data;
  Window display;
  std::vector<StoredChannel> channels;
  AlphaMode alpha_mode = AlphaMode::straight;
  int bits = 0;                // in the file, where 16-bit samples stand for fewer
  double integer_step = 0;     // between floats that stand for integers
  bool wide_integers = false;  // the floats stand for 32-bit integers
  bool is_cmyk = false;        // the first four channels are amounts of ink
  bool has_mip_levels = false;
  bool is_lossy = false;
  Chroma chroma = Chroma::unspecified;
  bool is_in_sequence = false;     // one of several files that were joined, as by cat
  bool is_bottom_up = false;       // stored from the last row to the first
  std::string compression;         // as Format::compressions names it, for EXR and JPEG
  bool keeps_sample_type = false;  // for an output: the floats go back to whatever the source stored
  Placement placement;             // for an output: from its corner to that of the source
  int orientation = 1;
  bool was_turned = false;              // by the decoder, so that the orientation in its metadata is stale
  std::optional<double> frame_seconds;  // in an animation
  int plays = 0;                        // of the animation; 0 is for ever
  int stack = 0;                        // see Picture
  ColourTag colour;
  bool has_gain_map = false;         // which is not among the pixels
  std::optional<GainMap> gain_map;   // if this picture is one
  std::optional<Physical> physical;  // if the samples are measurements
  std::optional<double> no_data;     // the stored value of a sample that is missing; may be NaN
  Metadata metadata;
  std::map<std::string, std::string> notes;
  std::shared_ptr<const NativeDetails> native;

  int block_rows = 1;             // the rows that are decoded together
  std::size_t decoder_bytes = 0;  // memory of the decoder's own that grows with the image

  void set_size(int width, int height) { data = display = {0, 0, width, height}; }
  int channel_count() const { return static_cast<int>(channels.size()); }
  // -1 if there is none.
  int mask_channel() const {
    return channels.size() > 1 && channels.back().name == kMaskChannel ? channel_count() - 1 : -1;
  }
  std::size_t offset_of(int channel) const {
    std::size_t offset = 0;
    for (int c = 0; c < channel; ++c) offset += storage_bytes(channels[c].storage);
    return offset;
  }
  std::size_t pixel_bytes() const { return offset_of(channel_count()); }
  std::size_t row_bytes() const { return pixel_bytes() * data.width; }
  std::size_t image_bytes() const { return row_bytes() * data.height; }

  // The memory that it takes to describe the part, in the several copies that a job has.
  std::size_t header_bytes() const {
    constexpr std::size_t kFixed = 4096;
    constexpr std::size_t kPerName = 400;
    constexpr std::size_t kCopies = 4;
    return kFixed + kPerName * (channels.size() + metadata.attributes.size()) +
           kCopies * (colour.icc.size() + metadata.exif.size() + metadata.xmp.size() + metadata.iptc.size());
  }

  // Whether the same buffers hold the rows of both.
  bool has_layout_of(const Description& other) const {
    return data == other.data && channels == other.channels && block_rows == other.block_rows;
  }

  template <class Details>
  const Details* details() const {
    return dynamic_cast<const Details*>(native.get());
  }
};

inline constexpr std::string_view kNotePrefix = "pyrblur:";

// A float file of differences has this note, so that a later run treats it as a later step of a chain would.
inline constexpr std::pair<const char*, const char*> kDifferencesNote{"values", "differences"};
inline bool is_labelled_as_differences(const Description& part) {
  const auto note = part.notes.find(kDifferencesNote.first);
  return note != part.notes.end() && note->second == kDifferencesNote.second;
}

}  // namespace pyrblur::io
