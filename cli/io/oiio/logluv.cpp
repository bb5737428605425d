#include "cli/io/oiio/logluv.h"

#include <tiffio.h>

#include <algorithm>

#include "cli/io/oiio/staging_file.h"
#include "cli/io/oiio/tiff_blocks.h"

namespace pyrblur::io {
namespace {

using Matrix = std::array<float, 9>;

// Rec. 709 primaries with an equal-energy white, as in libtiff's own conversion.
constexpr Matrix kXyzToRgb{2.690F, -1.276F, -0.414F, -1.022F, 1.978F, 0.044F, 0.061F, -0.224F, 1.163F};
constexpr Matrix kRgbToXyz{0.496860F, 0.339099F, 0.164041F, 0.256201F, 0.678258F,
                           0.065541F, 0.023285F, 0.112850F, 0.863865F};

void transform(const Matrix& matrix, const Description& part, std::byte* row) {
  if (part.channels.size() == 1) return;
  auto* pixel = reinterpret_cast<float*>(row);
  for (int x = 0; x < part.data.width; ++x, pixel += 3) {
    const float from[] = {pixel[0], pixel[1], pixel[2]};
    for (int c = 0; c < 3; ++c)
      pixel[c] = matrix[3 * c] * from[0] + matrix[3 * c + 1] * from[1] + matrix[3 * c + 2] * from[2];
  }
}

using Tiff = std::unique_ptr<TIFF, decltype(&TIFFClose)>;

Tiff open_quietly(const std::string& path, const char* mode) {
  const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(TIFFOpenOptionsAlloc(),
                                                                                 TIFFOpenOptionsFree);
  const TIFFErrorHandlerExtR ignore = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), ignore, nullptr);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), ignore, nullptr);
  return {TIFFOpenExt(path.c_str(), mode, options.get()), TIFFClose};
}

template <class T>
int field(const Tiff& tiff, std::uint32_t tag) {
  T value = 0;
  TIFFGetFieldDefaulted(tiff.get(), tag, &value);
  return static_cast<int>(value);
}

std::optional<Description> describe(const Tiff& tiff) {
  const auto details = std::make_shared<LogLuvDetails>();
  details->compression = field<std::uint16_t>(tiff, TIFFTAG_COMPRESSION);
  const bool is_logluv =
      details->compression == COMPRESSION_SGILOG || details->compression == COMPRESSION_SGILOG24;
  if (!is_logluv || TIFFIsTiled(tiff.get()) != 0) return {};
  const bool is_grey = field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_LOGL;
  Description part{.channels = plain_channels(is_grey ? 1 : 3, Storage::f32),
                   .orientation = field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION),
                   .native = details};
  part.set_size(field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH));
  return part;
}

class LogLuvDecoder final : public Decoder {
 public:
  explicit LogLuvDecoder(Tiff tiff) : tiff_(std::move(tiff)) {}

  void start(int part) override {
    part_ = &parts[part];
    check(TIFFSetDirectory(tiff_.get(), part) == 1 &&
          TIFFSetField(tiff_.get(), TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT) == 1 &&
          TIFFScanlineSize64(tiff_.get()) == part_->row_bytes());
  }

  void read(Range rows, std::byte* pixels) override {
    for (int y = rows.first; y < rows.last; ++y, pixels += part_->row_bytes()) {
      check(TIFFReadScanline(tiff_.get(), pixels, y, 0) == 1);
      transform(kXyzToRgb, *part_, pixels);
    }
  }

 private:
  static void check(bool succeeded) {
    if (!succeeded) throw Error("the file is truncated or corrupt");
  }

  Tiff tiff_;
  const Description* part_ = nullptr;
};

class LogLuvEncoder final : public Encoder {
 public:
  explicit LogLuvEncoder(EncodeRequest request)
      : request_(std::move(request)), tiff_(open_quietly(staging_.path(), "w")) {
    check(tiff_ != nullptr);
  }

  int start(int part) override {
    part_ = &request_.parts[part];
    const auto set = [&](std::uint32_t tag, int value) { check(TIFFSetField(tiff_.get(), tag, value) == 1); };
    set(TIFFTAG_IMAGEWIDTH, part_->data.width);
    set(TIFFTAG_IMAGELENGTH, part_->data.height);
    set(TIFFTAG_SAMPLESPERPIXEL, part_->channel_count());
    set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    set(TIFFTAG_ORIENTATION, part_->orientation);
    set(TIFFTAG_PHOTOMETRIC, part_->channels.size() == 1 ? PHOTOMETRIC_LOGL : PHOTOMETRIC_LOGLUV);
    set(TIFFTAG_COMPRESSION, part_->details<LogLuvDetails>()->compression);
    set(TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    // libtiff's dither draws from rand(), and would make runs differ.
    set(TIFFTAG_SGILOGENCODE, SGILOGENCODE_NODITHER);
    set(TIFFTAG_ROWSPERSTRIP, 16);
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    for (int y = rows.first; y < rows.last; ++y, pixels += part_->row_bytes()) {
      transform(kRgbToXyz, *part_, pixels);
      check(TIFFWriteScanline(tiff_.get(), pixels, y, 0) == 1);
    }
    if (rows.last == part_->data.height) check(TIFFWriteDirectory(tiff_.get()) == 1);
  }

  void finish() override {
    tiff_.reset();
    staging_.copy_to(request_.path);
    append_tiff_blocks(request_.path, request_.parts);
  }

 private:
  void check(bool succeeded) const {
    if (succeeded) return;
    staging_.check();
    throw Error("cannot encode the LogLuv TIFF; try --compression zip");
  }

  EncodeRequest request_;
  StagingFile staging_;
  Tiff tiff_;
  const Description* part_ = nullptr;
};

}  // namespace

std::unique_ptr<Decoder> open_logluv(const std::string& path) {
  Tiff tiff = open_quietly(path, "rm");
  if (!tiff) return nullptr;
  std::vector<Description> pages;
  do {
    std::optional<Description> page = describe(tiff);
    if (!page) return nullptr;
    pages.push_back(std::move(*page));
  } while (TIFFReadDirectory(tiff.get()) == 1);
  read_tiff_blocks(path, pages);
  auto decoder = std::make_unique<LogLuvDecoder>(std::move(tiff));
  decoder->parts = std::move(pages);
  return decoder;
}

std::unique_ptr<Encoder> create_logluv(const EncodeRequest& request) {
  const auto fits = [](const Description& part) {
    return part.details<LogLuvDetails>() != nullptr && part.keeps_sample_type;
  };
  if (!request.compression.empty() || !std::all_of(request.parts.begin(), request.parts.end(), fits))
    return nullptr;
  return std::make_unique<LogLuvEncoder>(request);
}

}  // namespace pyrblur::io
