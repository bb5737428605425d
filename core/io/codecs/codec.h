#pragma once

#include <functional>
#include <string_view>
#include <utility>

#include "core/error.h"
#include "core/io/metadata/description.h"
#include "core/io/metadata/xmp.h"

// This is the interface between the program and the modules that link image libraries. Codecs only move
// stored samples, and make no decisions about colour, alpha or what to keep. Every failure throws.
namespace pyrblur::io {

// A file with more pages, frames or slices than this is treated as damaged.
inline constexpr std::size_t kMostParts = 1 << 17;

// While a HeaderAllowance exists, it limits the memory that decoders opened on its thread may spend on
// describing their parts. The limit is needed because a small file can have very many parts, each with a copy
// of all the metadata.
class HeaderAllowance {
 public:
  explicit HeaderAllowance(std::size_t bytes) : outer_(std::exchange(left, bytes)) {}
  HeaderAllowance(const HeaderAllowance&) = delete;
  ~HeaderAllowance() { left = outer_; }

  // Throws if less than `bytes` is left.
  static void require(std::size_t bytes) {
    if (bytes > left)
      throw Error("the headers of its parts need more memory than the limit", Remedy::allow_more_memory);
  }

  static void spend(std::size_t bytes) {
    require(bytes);
    if (left != SIZE_MAX) left -= bytes;
  }

 private:
  static inline thread_local std::size_t left = SIZE_MAX;
  std::size_t outer_;
};

// Reads the stored pixels of a file. A "part" is one page, frame, slice or OpenEXR part.
class Decoder {
 public:
  virtual ~Decoder() = default;

  // Moves to the first row of `part`. This may be called at any time, for any part.
  virtual void start(int part) = 0;
  // Decodes the next rows, which are counted from the top of the data window. The range must consist of whole
  // blocks, except at the bottom of the part.
  virtual void read(Range rows, std::byte* pixels) = 0;

  void add_part(Description part) {
    if (parts.size() == kMostParts) throw Error("the file has too many pages, frames or slices");
    HeaderAllowance::spend(part.header_bytes());
    parts.push_back(std::move(part));
  }

  std::vector<Description> parts;
  std::vector<std::string> warnings;  // Reading pixels may add warnings.
  // This is the offset at which the file declares that it ends, or 0 if it does not say.
  std::uint64_t end = 0;
};

class Encoder {
 public:
  virtual ~Encoder() = default;

  // Begins the next part, and returns the number of rows that are encoded together.
  virtual int start(int part) = 0;
  // Encodes the next rows, and may overwrite `pixels`. The range must consist of whole blocks, except at the
  // bottom of the part.
  virtual void write(Range rows, std::byte* pixels) = 0;
  virtual void finish() = 0;

  std::vector<std::string> warnings;
};

struct DecodeRequest {
  std::string path;
  std::string format;
  // This is the picture's offset in the file, for formats that can be concatenated.
  std::uint64_t origin = 0;
  std::size_t max_bytes = SIZE_MAX;  // This limits the memory for headers; see HeaderAllowance.
};

struct EncodeRequest {
  std::string path;
  std::string format;
  std::string extension;
  std::vector<Description> parts;
  std::string compression;   // If this is empty, the source's compression or the format's default is used.
  std::optional<int> level;  // This is the level of that compression.
  std::optional<int> quality;
  bool strip = false;    // Only the coding parameters are taken from the source's NativeDetails.
  bool appends = false;  // The picture is appended to the file, for formats that can be concatenated.
};

class CodecModule {
 public:
  virtual ~CodecModule() = default;
  virtual std::unique_ptr<Decoder> open(const DecodeRequest& request) const = 0;
  virtual std::unique_ptr<Encoder> create(EncodeRequest request) const = 0;
};

// Holds what pyrblur needs to know from an ICC profile.
struct IccProfile {
  // This is 1 for grey, 3 for RGB, 4 for CMYK, and 0 for another space or a damaged profile.
  int channels = 0;
  // These are tables for Curve::sampled: one for all channels, or one per channel.
  std::vector<std::vector<float>> curves;
  std::optional<Primaries> primaries;
  // This is set if the profile's cicp tag names PQ or HLG. It overrides the other members.
  std::optional<ColourTag> hdr;
  // This is set for a profile made of lookup tables, which `curves` and `primaries` only approximate. It
  // converts stored values to linear light with `primaries`.
  RgbFunction to_light;
};

// Converts pixels of 8-bit or 16-bit colour to sRGB. Any channels that follow the colour are kept.
using SrgbConverter = std::function<void(const std::byte* from, std::byte* rgb, int pixels)>;

// The module for the formats whose libraries load quickly. It also handles ICC profiles and XMP for all
// formats.
class DirectModule : public CodecModule {
 public:
  virtual IccProfile read_profile(const Bytes& icc) const = 0;
  // Builds an ICC profile for grey or RGB pixels. `curve` is the transfer curve that `tag` names. Returns no
  // bytes if no profile can be made.
  virtual Bytes make_profile(const ColourTag& tag, const Curve& curve, bool is_grey) const = 0;
  // See core/io/metadata/xmp.h.
  virtual std::optional<Bytes> revise_xmp(const Bytes& xmp, XmpChanges changes) const = 0;
  // Returns a converter from CMYK to sRGB, or an empty function if the part has no usable CMYK profile.
  virtual SrgbConverter ink_converter(const Description& part) const = 0;
};

// The module for OpenImageIO, which is slow to load and runs in worker processes.
class GeneralModule : public CodecModule {
 public:
  // These two functions translate between EXIF, XMP and IPTC blocks and named attributes.
  virtual void blocks_to_attributes(Metadata& metadata) const = 0;
  virtual void attributes_to_blocks(Metadata& metadata) const = 0;
};

// A module that is a shared library exports a function of this type under the name kModuleEntry.
using ModuleEntry = const CodecModule*();
inline constexpr const char* kModuleEntry = "pyrblur_codec_module";

}  // namespace pyrblur::io
