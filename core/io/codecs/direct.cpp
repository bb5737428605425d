#include "core/io/codecs/direct.h"
#include "core/io/codecs/icc.h"

namespace pyrblur::io {
namespace {

class Module final : public DirectModule {
 public:
  std::unique_ptr<Decoder> open(const DecodeRequest& request) const override {
    const auto& [path, format, origin, max_bytes] = request;
    const HeaderAllowance allowance(max_bytes);
    if (format == "bmp") return open_bmp(path);
    if (format == "hdr") return open_radiance(path);
    if (format == "png") return open_png(path, origin);
    if (format == "ffmpeg") return open_video(path);
    return open_netpbm(path, origin);
  }

  std::unique_ptr<Encoder> create(EncodeRequest request) const override {
    if (request.format == "bmp") return create_bmp(std::move(request));
    if (request.format == "hdr") return create_radiance(std::move(request));
    if (request.format == "ico") return create_ico(std::move(request));
    if (request.format == "png") return create_png(std::move(request));
    return create_netpbm(std::move(request));
  }

  IccProfile read_profile(const Bytes& icc) const override { return read_icc(icc); }
  Bytes make_profile(const ColourTag& tag, const Curve& curve, bool is_grey) const override {
    return make_icc(tag, curve, is_grey);
  }
  std::optional<Bytes> revise_xmp(const Bytes& xmp, XmpChanges changes) const override {
    return io::revise_xmp(xmp, changes);
  }
  SrgbConverter ink_converter(const Description& part) const override { return icc_ink_converter(part); }
};

}  // namespace

extern "C" [[gnu::visibility("default")]] const CodecModule* pyrblur_codec_module() {
  static const Module module;
  return &module;
}

}  // namespace pyrblur::io
