#pragma once

#include <functional>
#include <string_view>
#include <utility>

#include "core/error.h"
#include "core/io/codecs/description.h"
#include "core/io/metadata/xmp.h"

// The boundary between the program and the modules that link image libraries. Codecs move stored samples
// and decide nothing about colour, alpha or what to keep. Every failure throws.
namespace pyrblur::io {

// More pages, frames or slices than this are taken for damage.
inline constexpr std::size_t kMostParts = 1 << 17;

// While one of these lives, the decoders that its thread opens may spend only so much on describing their
// parts. A small file can have very many, each with a copy of all its metadata.
class HeaderAllowance {
 public:
  explicit HeaderAllowance(std::size_t bytes) : outer_(std::exchange(left, bytes)) {}
  HeaderAllowance(const HeaderAllowance&) = delete;
  ~HeaderAllowance() { left = outer_; }

  static void spend(std::size_t bytes) {
    if (bytes > left)
      throw Error("the headers of its parts need more memory than the limit", Remedy::allow_more_memory);
    if (left != SIZE_MAX) left -= bytes;
  }

 private:
  static inline thread_local std::size_t left = SIZE_MAX;
  std::size_t outer_;
};

class Decoder {
 public:
  virtual ~Decoder() = default;

  // Goes to the top of a part, from anywhere.
  virtual void start(int part) = 0;
  // The next rows, counted from the top of the data window: whole blocks, except at the bottom.
  virtual void read(Range rows, std::byte* pixels) = 0;

  void add_part(Description part) {
    if (parts.size() == kMostParts) throw Error("the file has too many pages, frames or slices");
    HeaderAllowance::spend(part.header_bytes());
    parts.push_back(std::move(part));
  }

  std::vector<Description> parts;
  std::vector<std::string> warnings;  // reading may add to them
  std::uint64_t end = 0;              // where the file ends by its own account; 0 if it does not say
};

class Encoder {
 public:
  virtual ~Encoder() = default;

  // Begins the next part, and returns the number of rows that are encoded together.
  virtual int start(int part) = 0;
  // The next rows: whole blocks, except at the bottom. May clobber `pixels`.
  virtual void write(Range rows, std::byte* pixels) = 0;
  virtual void finish() = 0;

  std::vector<std::string> warnings;
};

struct DecodeRequest {
  std::string path;
  std::string format;
  std::uint64_t origin = 0;          // where the picture starts, for the formats that can follow one another
  std::size_t max_bytes = SIZE_MAX;  // see HeaderAllowance
};

struct EncodeRequest {
  std::string path;
  std::string format;
  std::string extension;
  std::vector<Description> parts;
  std::string compression;   // the source's or the format's default, if empty
  std::optional<int> level;  // of that compression
  std::optional<int> quality;
  bool strip = false;    // take only coding parameters from the native details
  bool appends = false;  // to what the file holds, for the formats that can follow one another
};

class CodecModule {
 public:
  virtual ~CodecModule() = default;
  virtual std::unique_ptr<Decoder> open(const DecodeRequest& request) const = 0;
  virtual std::unique_ptr<Encoder> create(EncodeRequest request) const = 0;
};

struct IccProfile {
  int channels = 0;                        // 1 grey, 3 RGB, 4 CMYK; 0 for another space or a damaged profile
  std::vector<std::vector<float>> curves;  // as for Curve::sampled: one for all channels, or one each
  std::optional<Primaries> primaries;
  std::optional<ColourTag> hdr;  // if its cicp tag names PQ or HLG, which overrules the rest
  // For a profile made of tables, which those only approximate: from stored values to light with `primaries`.
  RgbFunction to_light;
};

// Turns 8-bit or 16-bit colour, which may be followed by other channels, into sRGB followed by the same.
using SrgbConverter = std::function<void(const std::byte* from, std::byte* rgb, int pixels)>;

// The formats whose libraries load in a moment, and colour profiles and XMP for all formats.
class DirectModule : public CodecModule {
 public:
  virtual IccProfile read_profile(const Bytes& icc) const = 0;
  // For grey or RGB pixels with `curve`, which the tag names. Empty if none can be made.
  virtual Bytes make_profile(const ColourTag& tag, const Curve& curve, bool is_grey) const = 0;
  // See core/io/metadata/xmp.h.
  virtual std::optional<Bytes> revise_xmp(const Bytes& xmp, XmpChanges changes) const = 0;
  // Empty if the part has no usable CMYK profile.
  virtual SrgbConverter ink_converter(const Description& part) const = 0;
};

// OpenImageIO, which is slow to load and runs in processes of its own.
class GeneralModule : public CodecModule {
 public:
  virtual void blocks_to_attributes(Metadata& metadata) const = 0;
  virtual void attributes_to_blocks(Metadata& metadata) const = 0;
};

// A module that is a shared library exports one of these under the name kModuleEntry.
using ModuleEntry = const CodecModule*();
inline constexpr const char* kModuleEntry = "pyrblur_codec_module";

}  // namespace pyrblur::io
