#include <fmt/format.h>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/radiance/radiance_header.h"

namespace pyrblur::io {
namespace {

class RadianceDecoder final : public Decoder {
 public:
  explicit RadianceDecoder(const std::string& path) : file_(path, File::Mode::read) {
    Description& part = parts.emplace_back(read_radiance_header(bytes_.emplace(file_)));
    part.decoder_bytes = 2 * part.row_bytes();
    pixels_at_ = bytes_->position();
    const Factors& exposure = part.details<RadianceDetails>()->exposure;
    to_light_ = {1 / exposure[0], 1 / exposure[1], 1 / exposure[2]};
  }

  void start(int) override {
    file_.seek(pixels_at_);
    bytes_.emplace(file_);
    row_.emplace(parts[0].data.width);
  }

  void read(Range rows, std::byte* pixels) override {
    for (int y = rows.first; y < rows.last; ++y, pixels += parts[0].row_bytes()) {
      row_->read(*bytes_);
      row_->to_floats(to_light_, reinterpret_cast<float*>(pixels));
    }
  }

 private:
  File file_;
  std::optional<ByteStream> bytes_;
  std::uint64_t pixels_at_ = 0;
  Factors to_light_{};
  std::optional<RgbeRow> row_;
};

class RadianceEncoder final : public Encoder {
 public:
  explicit RadianceEncoder(EncodeRequest request)
      : part_(std::move(request.parts[0])), file_(request.path, File::Mode::write), row_(part_.data.width) {
    // Most readers pass over the exposure, so a picture that keeps it also keeps its look in them.
    const auto* source = request.strip ? nullptr : part_.details<RadianceDetails>();
    if (source != nullptr) exposure_ = source->exposure;
    file_.write(radiance_header(part_, source));
  }

  int start(int) override { return 1; }

  void write(Range rows, std::byte* pixels) override {
    bytes_.clear();
    for (int y = rows.first; y < rows.last; ++y, pixels += part_.row_bytes()) {
      const auto [high, low] = row_.from_floats(exposure_, reinterpret_cast<float*>(pixels));
      clipped_ = {clipped_.high + high, clipped_.low + low};
      row_.append_to(bytes_);
    }
    file_.write(bytes_);
  }

  void finish() override {
    file_.close();
    if (clipped_.low > 0)
      warnings.push_back(
          fmt::format("{} negative or NaN samples were clipped to 0; write EXR to keep them", clipped_.low));
    if (clipped_.high > 0)
      warnings.push_back(
          fmt::format("{} samples were clipped at 1.7e38, the most that Radiance holds", clipped_.high));
  }

 private:
  Description part_;
  File file_;
  Factors exposure_{1, 1, 1};
  RgbeRow row_;
  Bytes bytes_;
  Clipped clipped_;
};

}  // namespace

std::unique_ptr<Decoder> open_radiance(const std::string& path) {
  return std::make_unique<RadianceDecoder>(path);
}

std::unique_ptr<Encoder> create_radiance(EncodeRequest request) {
  return std::make_unique<RadianceEncoder>(std::move(request));
}

}  // namespace pyrblur::io
