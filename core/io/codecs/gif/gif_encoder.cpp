#include <gif_lib.h>

#include <algorithm>
#include <cstring>

#include "core/io/bytes.h"
#include "core/io/codecs/animation.h"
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

  int start(int part) override { return parts_[index_ = part].data.height; }

  // A frame waits for the next, which decides what has to be cleared after it.
  void write(Range, std::byte* pixels) override {
    const Description& part = parts_[index_];
    std::vector<Rgba> frame(1UL * part.data.width * part.data.height, {0, 0, 0, UINT8_MAX});
    for (Rgba& pixel : frame) {
      std::memcpy(pixel.data(), pixels, part.channels.size());
      pixels += part.channels.size();
      has_soft_alpha_ |= pixel[3] % UINT8_MAX != 0;
      pixel = pixel[3] >= 128 ? Rgba{pixel[0], pixel[1], pixel[2], UINT8_MAX} : Rgba{};
    }
    if (index_ == 0) shown_.resize(frame.size());
    if (index_ > 0) write_waiting(index_ - 1, frame);
    waiting_ = std::move(frame);
    // Before it loops, a viewer clears the screen.
    if (index_ + 1 == std::ssize(parts_)) write_waiting(index_, waiting_);
  }

  void finish() override {
    gif_.reset();
    file_.close();
    if (has_soft_alpha_) warnings.emplace_back("GIF has no soft transparency, so alpha is cut at one half");
  }

 private:
  void check(int result) const {
    file_.check();
    if (result != GIF_OK) throw Error("cannot encode the GIF file");
  }

  // Only what differs from the screen is drawn. So what is still keeps its very dither, and takes no room.
  void write_waiting(int index, const std::vector<Rgba>& next) {
    const std::size_t width = parts_[0].data.width;
    const auto vanishes = [&](std::size_t at) { return waiting_[at][3] > next[at][3]; };
    Window area = index == 0 ? parts_[0].data : Window();
    area.x = area.y = 0;
    bool clears = false;
    for (std::size_t at = 0; at < waiting_.size(); ++at) {
      if (waiting_[at] == shown_[at] && !vanishes(at)) continue;
      const Window pixel{static_cast<int>(at % width), static_cast<int>(at / width), 1, 1};
      area = area.width == 0 ? pixel : bounding_window(area, pixel);
      clears |= vanishes(at);
    }
    if (area.width == 0) area = {0, 0, 1, 1};

    std::vector<Rgba> changes;
    std::vector<Rgba> whole;
    for (int y = area.y; y < area.y + area.height; ++y) {
      for (std::size_t at = y * width + area.x; at < y * width + area.x + area.width; ++at) {
        whole.push_back(waiting_[at]);
        changes.push_back(waiting_[at] == shown_[at] ? Rgba{} : waiting_[at]);
        shown_[at] = clears ? Rgba{} : waiting_[at];
      }
    }
    const Shape shape{area.width, area.height, 4};
    PalettePicture picture = reduce_to_palette(changes[0].data(), shape, clears);
    // The entry for "as before" can be one too many for an exact copy.
    if (!picture.is_exact && picture.transparent >= 0) {
      if (PalettePicture opaque = reduce_to_palette(whole[0].data(), shape, clears); opaque.is_exact)
        picture = std::move(opaque);
    }
    write_patch(picture, area, clears, parts_.size() > 1 ? clock_.ticks_of(parts_[index]) : 0);
  }

  void write_patch(PalettePicture& picture, const Window& area, bool clears, std::int64_t hundredths) {
    const GraphicsControlBlock control{
        .DisposalMode = clears ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT,
        .DelayTime = static_cast<int>(std::min<std::int64_t>(hundredths, UINT16_MAX)),
        .TransparentColor = picture.transparent};
    GifByteType extension[4];
    const auto size = static_cast<int>(EGifGCBToExtension(&control, extension));
    check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, size, extension));

    GifColorType colours[256] = {};
    std::transform(picture.palette.begin(), picture.palette.end(), colours,
                   [](const auto& c) { return GifColorType{c[0], c[1], c[2]}; });
    const int bits = GifBitSize(static_cast<int>(picture.palette.size()));
    const ColorMapObject map{1 << bits, bits, false, colours};
    check(EGifPutImageDesc(gif_.get(), area.x, area.y, area.width, area.height, false, &map));
    for (std::size_t at = 0; at < picture.indices.size(); at += area.width) {
      check(EGifPutLine(gif_.get(), &picture.indices[at], area.width));
    }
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
  int index_ = 0;
  std::vector<Rgba> waiting_;
  std::vector<Rgba> shown_;  // the colours, before their dither, that the screen stands for
  FrameClock clock_{100};
  bool has_soft_alpha_ = false;
};

}  // namespace

std::unique_ptr<Encoder> create_gif(EncodeRequest request) {
  return std::make_unique<GifEncoder>(std::move(request));
}

}  // namespace pyrblur::io
