#include <fmt/format.h>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/netpbm/netpbm.h"

namespace pyrblur::io {
namespace {

unsigned maximum_of(const Description& part) {
  if (part.channels[0].storage == Storage::u8) return UINT8_MAX;
  const auto* source = part.details<NetpbmDetails>();
  return source != nullptr && part.bits > 0 ? source->maximum : UINT16_MAX;
}

std::string header_of(const Description& part, std::string_view format) {
  constexpr const char* kTuples[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
  const auto [x, y, width, height] = part.data;
  const bool is_grey = part.channels.size() == 1;
  if (format == "pfm") {
    return fmt::format("P{}\n{} {}\n{}\n", is_grey ? 'f' : 'F', width, height,
                       std::endian::native == std::endian::little ? "-1.0" : "1.0");
  }
  if (format != "pam")
    return fmt::format("P{}\n{} {}\n{}\n", is_grey ? 5 : 6, width, height, maximum_of(part));
  return fmt::format("P7\nWIDTH {}\nHEIGHT {}\nDEPTH {}\nMAXVAL {}\nTUPLTYPE {}\nENDHDR\n", width, height,
                     part.channels.size(), maximum_of(part), kTuples[part.channels.size() - 1]);
}

class NetpbmEncoder final : public Encoder {
 public:
  explicit NetpbmEncoder(EncodeRequest request)
      : request_(std::move(request)), file_(request_.path, File::Mode::write) {}

  int start(int part) override {
    part_ = &request_.parts[part];
    file_.seek(end_);
    file_.write(header_of(*part_, request_.format));
    end_ = file_.position() + part_->image_bytes();
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    const std::size_t stride = part_->row_bytes();
    if (request_.format == "pfm") {
      file_.seek(end_ - rows.last * stride);
      for (int y = rows.size() - 1; y >= 0; --y) file_.write(pixels + y * stride, stride);
      return;
    }
    if (const unsigned maximum = maximum_of(*part_); maximum > UINT8_MAX) {
      for (std::uint16_t& sample : samples_of<std::uint16_t>(*part_, rows, pixels)) {
        sample = big_endian(rescale(sample, UINT16_MAX, maximum));
      }
    }
    file_.write(pixels, stride * rows.size());
  }

  void finish() override { file_.close(); }

 private:
  EncodeRequest request_;
  File file_;
  const Description* part_ = nullptr;
  std::uint64_t end_ = 0;  // of the current frame
};

}  // namespace

std::unique_ptr<Encoder> create_netpbm(EncodeRequest request) {
  return std::make_unique<NetpbmEncoder>(std::move(request));
}

}  // namespace pyrblur::io
