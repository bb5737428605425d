#include <gif_lib.h>

#include <algorithm>

#include "core/io/codecs/animation.h"
#include "core/io/codecs/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/gif/palette.h"

namespace pyrblur::io {
namespace {

class GifEncoder final : public Encoder {
 public:
  explicit GifEncoder(EncodeRequest request) : parts_(std::move(request.parts)), file_(request.path) {
    const auto write = [](GifFileType* to, const GifByteType* bytes, int count) {
      static_cast<QuietFile*>(to->UserData)->write(bytes, count);
      return count;
    };
    gif_.reset(EGifOpen(&file_, write, nullptr));
    if (!gif_) throw std::bad_alloc();
    const Description& first = parts_[0];
    EGifSetGifVersion(gif_.get(), true);
    check(EGifPutScreenDesc(gif_.get(), first.data.width, first.data.height, 8, 0, nullptr));
    if (parts_.size() > 1 && first.plays != 1) write_loop(std::max(first.plays - 1, 0));
    if (const std::string* comment = first.metadata.text("Comment"))
      check(EGifPutComment(gif_.get(), comment->c_str()));
  }

  int start(int part) override {
    part_ = &parts_[part];
    return part_->data.height;
  }

  void write(Range, std::byte* pixels) override {
    const Shape shape{part_->data.width, part_->data.height, part_->channel_count()};
    PalettePicture picture = reduce_to_palette(reinterpret_cast<std::uint8_t*>(pixels), shape);
    const GraphicsControlBlock control{
        .DisposalMode = shape.channels == 4 ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT,
        .DelayTime = parts_.size() > 1 ? std::min((milliseconds_of(*part_) + 5) / 10, UINT16_MAX) : 0,
        .TransparentColor = picture.transparent};
    GifByteType extension[4];
    const auto size = static_cast<int>(EGifGCBToExtension(&control, extension));
    check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, size, extension));

    GifColorType colours[256] = {};
    std::transform(picture.palette.begin(), picture.palette.end(), colours, [](const auto& c) {
      return GifColorType{c[0], c[1], c[2]};
    });
    const int bits = GifBitSize(static_cast<int>(picture.palette.size()));
    const ColorMapObject map{1 << bits, bits, false, colours};
    check(EGifPutImageDesc(gif_.get(), 0, 0, shape.width, shape.height, false, &map));
    for (std::size_t at = 0; at < shape.pixels(); at += shape.width) {
      check(EGifPutLine(gif_.get(), &picture.indices[at], shape.width));
    }
  }

  void finish() override {
    gif_.reset();
    file_.close();
  }

 private:
  void check(int result) const {
    file_.check();
    if (result != GIF_OK) throw Error("cannot encode the GIF file");
  }

  void write_loop(int repeats) {
    check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
    for (const Bytes& block : {Bytes("NETSCAPE2.0"), '\1' + number_bytes(repeats, 2, std::endian::little)}) {
      check(EGifPutExtensionBlock(gif_.get(), static_cast<int>(block.size()), block.data()));
    }
    check(EGifPutExtensionTrailer(gif_.get()));
  }

  struct Close {
    void operator()(GifFileType* gif) const { EGifCloseFile(gif, nullptr); }
  };
  std::vector<Description> parts_;
  QuietFile file_;
  std::unique_ptr<GifFileType, Close> gif_;
  const Description* part_ = nullptr;
};

}  // namespace

std::unique_ptr<Encoder> create_gif(EncodeRequest request) {
  return std::make_unique<GifEncoder>(std::move(request));
}

}  // namespace pyrblur::io
