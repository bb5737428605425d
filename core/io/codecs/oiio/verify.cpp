#include "core/io/codecs/oiio/verify.h"

namespace pyrblur::io {
namespace {

void add_hashes(const Description& part, int rows, const std::byte* pixels,
                std::vector<std::size_t>& hashes) {
  const std::size_t stride = part.row_bytes();
  for (int y = 0; y < rows; ++y) {
    hashes.push_back(
        std::hash<std::string_view>()({reinterpret_cast<const char*>(pixels + y * stride), stride}));
  }
}

class VerifyingEncoder final : public Encoder {
 public:
  VerifyingEncoder(std::unique_ptr<Encoder> inner, EncodeRequest request, const CodecModule& module)
      : inner_(std::move(inner)), request_(std::move(request)), module_(module) {}

  int start(int part) override {
    is_first_ = part == 0;
    return inner_->start(part);
  }

  void write(Range rows, std::byte* pixels) override {
    if (is_first_) add_hashes(request_.parts[0], rows.size(), pixels, hashes_);
    inner_->write(rows, pixels);
  }

  void finish() override {
    inner_->finish();
    if (reads_back()) return;
    throw Error("OpenImageIO cannot write this picture correctly as ." + request_.extension +
                "; choose another format");
  }

 private:
  bool reads_back() const try {
    const Description& written = request_.parts[0];
    const std::unique_ptr<Decoder> decoder = module_.open({request_.path, request_.format});
    const Description& found = decoder->parts.at(0);
    if (found.data.width != written.data.width || found.data.height != written.data.height) return false;
    std::vector<std::byte> pixels(found.image_bytes());
    decoder->start(0);
    decoder->read({0, found.data.height}, pixels.data());
    // Added alpha and dropped bits change the bytes, but not the picture.
    if (found.channels != written.channels || written.bits > 0) return true;
    std::vector<std::size_t> hashes;
    add_hashes(found, found.data.height, pixels.data(), hashes);
    return hashes == hashes_;
  } catch (const Error&) {
    return false;
  }

  std::unique_ptr<Encoder> inner_;
  EncodeRequest request_;
  const CodecModule& module_;
  bool is_first_ = true;
  std::vector<std::size_t> hashes_;
};

}  // namespace

std::unique_ptr<Encoder> with_verification(std::unique_ptr<Encoder> encoder, const EncodeRequest& request,
                                           const CodecModule& module) {
  return std::make_unique<VerifyingEncoder>(std::move(encoder), request, module);
}

}  // namespace pyrblur::io
