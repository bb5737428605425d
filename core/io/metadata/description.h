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
#include "core/io/metadata/colour_tag.h"

// These types describe what a file says about a picture, independently of any one format.
namespace pyrblur::io {

using Bytes = std::string;

// The type of a stored sample: one of the SampleType values, or OpenEXR's 32-bit integer, which is not scaled
// to [0, 1].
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

// Returns the channels Y, YA, RGB or RGBA, for a `count` of 1 to 4.
inline std::vector<StoredChannel> plain_channels(int count, Storage storage) {
  std::vector<StoredChannel> channels;
  channels.reserve(count);
  for (int c = 0; c < count; ++c) channels.push_back({{(count < 3 ? "YA" : "RGBA")[c]}, storage});
  return channels;
}

// The chroma subsampling of a lossy format: `full` is 4:4:4, `half_across` is 4:2:2, and `half_both` is
// 4:2:0.
enum class Chroma { unspecified, full, half_across, half_both };

// Maps the samples of a measurement to physical values, as offset + scale * sample. Integer samples are first
// normalised to [0, 1].
struct Physical {
  double scale = 1;
  double offset = 0;
  bool operator==(const Physical&) const = default;
};

// The parameters with which a gain map brightens its base picture for an HDR display (ISO 21496-1). Each
// array holds the values for red, green and blue.
struct GainMap {
  using Each = std::array<double, 3>;
  Each least_stops{};
  Each most_stops{};
  Each gamma{1, 1, 1};
  Each base_offset{1.0 / 64, 1.0 / 64, 1.0 / 64};
  Each result_offset = base_offset;
  // This is false for Apple's older gain maps, which have other parameters, and for maps that darken an HDR
  // picture instead.
  bool is_usable = true;
};

// This is the name of the mask channel, which is zero where the other channels hold no data.
inline constexpr std::string_view kMaskChannel = "valid";

using AttributeValue = std::variant<std::string, std::vector<int>, std::vector<float>>;

// Some formats store metadata as EXIF, XMP and IPTC blocks, and others as named attributes. The OpenImageIO
// module translates between the two forms.
struct Metadata {
  Bytes exif;  // The block starts at its TIFF header.
  Bytes xmp;
  Bytes iptc;                                        // The block consists of IIM records.
  std::map<std::string, AttributeValue> attributes;  // The keys are OpenImageIO's names.
  std::optional<std::array<double, 2>> dots_per_inch;
  // These lists name metadata for use in warnings. Only an output of the same format can keep what
  // `native_only` names, and no output can keep what `left_behind` names.
  std::vector<std::string> native_only;
  std::vector<std::string> left_behind;

  // Returns the text attribute `name`, or null if there is no such attribute or it is not text.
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

// The base of the format-specific data that a decoder passes to the encoder of the same format, such as
// quantisation tables or a whole header.
struct NativeDetails {
  virtual ~NativeDetails() = default;
};

// Describes one part of a file. The part's rows run from the top of the data window. Their channels are
// interleaved, without padding and in native byte order.
struct Description {
  std::string name;
  std::string view;
  Sphere sphere = Sphere::none;
  Window data;
  Window display;
  std::vector<StoredChannel> channels;
  AlphaMode alpha_mode = AlphaMode::straight;
  int bits = 0;  // This is the bit depth in the file, if 16-bit samples represent fewer bits.
  // If the floats represent integers, this is the distance between neighbouring values.
  double integer_step = 0;
  bool wide_integers = false;  // The floats represent 32-bit integers.
  bool is_cmyk = false;        // The first four channels are amounts of ink.
  bool has_mip_levels = false;
  bool is_lossy = false;
  Chroma chroma = Chroma::unspecified;
  bool is_in_sequence = false;     // The part is one of several concatenated files.
  bool is_bottom_up = false;       // The file stores the rows from last to first.
  std::string compression;         // For EXR and JPEG, this is a name from FileFormat::compressions.
  bool keeps_sample_type = false;  // In an output, the floats are converted back to the source's sample type.
  Placement placement;  // In an output, this maps positions from the output's corner to the source's.
  int orientation = 1;
  bool was_turned = false;  // The decoder has applied the orientation, so the one in the metadata is stale.
  std::optional<double> frame_seconds;  // This is the frame's duration in an animation.
  int plays = 0;                        // The animation plays this many times; 0 means for ever.
  int stack = 0;                        // See Picture::stack.
  ColourTag colour;
  bool has_gain_map = false;         // The file has a gain map, which is not part of these pixels.
  std::optional<GainMap> gain_map;   // This is set if the picture is itself a gain map.
  std::optional<Physical> physical;  // This is set if the samples are measurements.
  std::optional<double> no_data;     // This stored value marks a missing sample. It may be NaN.
  Metadata metadata;
  std::map<std::string, std::string> notes;
  std::shared_ptr<const NativeDetails> native;

  int block_rows = 1;             // This many rows are decoded together.
  std::size_t decoder_bytes = 0;  // This is the decoder's own memory, as far as it grows with the image.

  // The memory that the codec's library holds for this part for as long as the file is open.
  std::size_t library_header_bytes = 0;
  bool is_tiled = false;  // Only the EXR decoder sets this, since only EXR output keeps its input's tiles.

  void set_size(int width, int height) { data = display = {0, 0, width, height}; }
  int channel_count() const { return static_cast<int>(channels.size()); }
  // Returns the index of the mask channel, or -1 if there is none.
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

  // Estimates the memory that this description takes, counting the several copies that a job holds.
  std::size_t header_bytes() const {
    constexpr std::size_t kFixed = 4096;
    constexpr std::size_t kPerName = 400;
    constexpr std::size_t kCopies = 4;
    return kFixed + library_header_bytes + kPerName * (channels.size() + metadata.attributes.size()) +
           kCopies * (colour.icc.size() + metadata.exif.size() + metadata.xmp.size() + metadata.iptc.size());
  }

  // Returns whether the rows of both parts fit the same buffers.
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
