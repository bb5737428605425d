#include <gif_lib.h>

#include "core/io/bytes.h"
#include "core/io/codecs/animation.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"

// OpenImageIO 2.4 takes a truncated GIF for a shorter one, and loses the timing of its frames.
namespace pyrblur::io {
namespace {

[[noreturn]] void fail(int code) {
  if (code == D_GIF_ERR_READ_FAILED || code == D_GIF_ERR_EOF_TOO_SOON) throw_truncated();
  const char* const cause = GifErrorString(code);
  throw Error(std::string("the GIF is corrupt: ") + (cause != nullptr ? cause : "unknown cause"));
}

// One pass over the file.
class Pass {
 public:
  explicit Pass(File& file) : file_(file) {
    file.seek(0);
    int code = 0;
    const auto read = [](GifFileType* from, GifByteType* bytes, int count) {
      return static_cast<int>(std::fread(bytes, 1, count, static_cast<File*>(from->UserData)->handle()));
    };
    gif = DGifOpen(&file, read, &code);
    if (gif == nullptr) fail(code);
  }
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;
  ~Pass() { DGifCloseFile(gif, nullptr); }

  void check(int result) const {
    if (result != GIF_OK) fail(gif->Error);
  }

  // Reads up to the pixels of the next frame. False at the end.
  bool next_frame() {
    control = {.TransparentColor = NO_TRANSPARENT_COLOR};
    for (GifRecordType type{};; read_extension()) {
      if (!skip_padding()) return false;
      check(DGifGetRecordType(gif, &type));
      if (type == TERMINATE_RECORD_TYPE) return false;
      if (type == IMAGE_DESC_RECORD_TYPE) break;
    }
    check(DGifGetImageDesc(gif));
    return true;
  }

  void skip_pixels() const {
    int code_size = 0;
    GifByteType* block = nullptr;
    check(DGifGetCode(gif, &code_size, &block));
    while (block != nullptr) check(DGifGetCodeNext(gif, &block));
  }

  GifFileType* gif;
  GraphicsControlBlock control{};
  int plays = 1;
  std::string comment;
  bool lacks_trailer = false;

 private:
  // False at the end of the file.
  bool skip_padding() {
    for (std::string next; !(next = file_.read_up_to(1)).empty();) {
      if (next[0] == 0) continue;
      std::ungetc(static_cast<unsigned char>(next[0]), file_.handle());
      return true;
    }
    lacks_trailer = true;
    return false;
  }

  void read_extension() {
    int kind = 0;
    GifByteType* block = nullptr;
    Bytes bytes;
    for (check(DGifGetExtension(gif, &kind, &block)); block != nullptr;
         check(DGifGetExtensionNext(gif, &block))) {
      bytes.append(block + 1, block + 1 + block[0]);
    }
    if (kind == GRAPHICS_EXT_FUNC_CODE)
      DGifExtensionToGCB(bytes.size(), reinterpret_cast<GifByteType*>(bytes.data()), &control);
    if (kind == COMMENT_EXT_FUNC_CODE) comment = bytes;
    if (constexpr std::string_view kLoop = "NETSCAPE2.0\1";
        kind == APPLICATION_EXT_FUNC_CODE && bytes.starts_with(kLoop)) {
      const auto repeats = static_cast<int>(load_number(bytes, kLoop.size(), 2, std::endian::little));
      plays = repeats == 0 ? 0 : repeats + 1;
    }
  }

  File& file_;
};

// The stored row of an interlaced frame that holds row `y`.
int interlaced_row(int y, int height) {
  if (y % 8 == 0) return y / 8;
  if (y % 4 == 0) return (height + 7) / 8 + y / 8;
  return y % 2 == 0 ? (height + 3) / 4 + y / 4 : (height + 1) / 2 + y / 2;
}

class GifDecoder final : public AnimationDecoder {
 public:
  explicit GifDecoder(const std::string& path) : file_(path, File::Mode::read) {
    Pass pass(file_);
    Window screen{0, 0, pass.gif->SWidth, pass.gif->SHeight};
    std::vector<std::pair<Patch, int>> frames;
    bool has_alpha = false;
    for (; pass.next_frame(); pass.skip_pixels()) {
      const GifImageDesc& image = pass.gif->Image;
      const int mode = pass.control.DisposalMode;
      const Patch patch{{image.Left, image.Top, image.Width, image.Height},
                        mode == DISPOSE_BACKGROUND ? Disposal::clear
                        : mode == DISPOSE_PREVIOUS ? Disposal::restore
                                                   : Disposal::keep};
      // Browsers grow the screen to fit.
      screen.width = std::max(screen.width, image.Left + image.Width);
      screen.height = std::max(screen.height, image.Top + image.Height);
      // Later frames are mostly transparent only to show the earlier ones.
      const bool has_holes = patch.area != screen || pass.control.TransparentColor != NO_TRANSPARENT_COLOR;
      has_alpha =
          has_alpha || (has_holes && (frames.empty() || frames.back().first.disposal != Disposal::keep));
      frames.emplace_back(patch, pass.control.DelayTime);
    }
    if (pass.lacks_trailer && frames.empty()) throw_truncated();
    if (pass.lacks_trailer) warnings.emplace_back("the GIF has no end mark, so it may have had more frames");
    end = file_.position();
    Description frame{.channels = plain_channels(has_alpha ? 4 : 3, Storage::u8), .plays = pass.plays};
    frame.set_size(screen.width, screen.height);
    if (!pass.comment.empty()) frame.metadata.attributes["Comment"] = pass.comment;
    for (const auto& [patch, hundredths] : frames) add_frame(frame, patch, hundredths / 100.0);
  }

 private:
  void decode_patch(int index, const Patch& patch, Rgba* pixels) override {
    if (index == 0) pass_.emplace(file_);
    GifFileType* const gif = pass_->gif;
    if (!pass_->next_frame() || gif->Image.Width != patch.area.width) throw_truncated();
    const ColorMapObject* map = gif->Image.ColorMap != nullptr ? gif->Image.ColorMap : gif->SColorMap;
    if (map == nullptr) fail(D_GIF_ERR_NO_COLOR_MAP);
    std::array<Rgba, 256> palette;
    for (int i = 0; i < std::ssize(palette); ++i) {
      const GifColorType colour = i < map->ColorCount ? map->Colors[i] : GifColorType{};
      palette[i] =
          i == pass_->control.TransparentColor ? Rgba{} : Rgba{colour.Red, colour.Green, colour.Blue, 255};
    }

    const std::size_t width = patch.area.width;
    const int height = patch.area.height;
    const auto indices = std::make_unique_for_overwrite<GifPixelType[]>(width * height);
    for (int y = 0; y < height; ++y) pass_->check(DGifGetLine(gif, &indices[y * width], patch.area.width));
    for (int y = 0; y < height; ++y) {
      const GifPixelType* row = &indices[(gif->Image.Interlace ? interlaced_row(y, height) : y) * width];
      for (std::size_t x = 0; x < width; ++x) *pixels++ = palette[row[x]];
    }
  }

  File file_;
  std::optional<Pass> pass_;
};

}  // namespace

std::unique_ptr<Decoder> open_gif(const std::string& path) { return std::make_unique<GifDecoder>(path); }

}  // namespace pyrblur::io
