#include "core/io/read/open.h"

#include <fmt/core.h>

#include <cstring>
#include <utility>

#include "core/io/modules.h"
#include "core/io/read/cmyk.h"
#include "core/io/read/frame_cutter.h"
#include "core/io/read/signatures.h"

namespace pyrblur::io {
namespace {

using Piece = FrameCutter::Piece;

std::unique_ptr<Decoder> open_piece(const std::string& path, const Piece& piece, std::size_t max_bytes) {
  return without_ink(
      module_for(*piece.format).open({path, std::string(piece.format->name), piece.offset, max_bytes}));
}

// The parts of several pictures in one file. Only one of them is open at a time.
class SequenceDecoder final : public Decoder {
 public:
  SequenceDecoder(std::string path, const std::vector<Piece>& frames, std::size_t max_bytes)
      : path_(std::move(path)) {
    const HeaderAllowance allowance(max_bytes);
    for (const Piece& frame : frames) {
      const std::unique_ptr<Decoder> decoder = open_piece(path_, frame, SIZE_MAX);
      warnings.insert(warnings.end(), decoder->warnings.begin(), decoder->warnings.end());
      for (int part = 0; part < std::ssize(decoder->parts); ++part) {
        add_part(decoder->parts[part]);
        parts.back().is_in_sequence = true;
        places_.emplace_back(frame, part);
      }
    }
  }

  void start(int part) override {
    const auto& [frame, index] = places_[part];
    current_ = open_piece(path_, frame, SIZE_MAX);
    if (index >= std::ssize(current_->parts) || !current_->parts[index].has_layout_of(parts[part]))
      throw_changed();
    current_->start(index);
  }

  void read(Range rows, std::byte* pixels) override { current_->read(rows, pixels); }

 private:
  std::string path_;
  std::vector<std::pair<Piece, int>> places_;
  std::unique_ptr<Decoder> current_;
};

std::vector<Piece> list_frames(const std::string& path, const Format& format, bool& has_strays) {
  File file(path, File::Mode::read);
  ByteStream bytes(file);
  FrameCutter cutter(bytes);
  std::vector<Piece> frames;
  for (Piece ahead{};;) try {
      ahead = {Piece::Role::frame, nullptr, cutter.skip_padding()};
      ahead.format = cutter.format_ahead();
      const std::optional<Piece> piece = cutter.next(nullptr);
      if (!piece) break;
      if (piece->role == Piece::Role::frame) frames.push_back(*piece);
      has_strays |= piece->role == Piece::Role::stray;
    } catch (const Error&) {
      // Its decoder names the damage, once the picture's size has been judged.
      if (ahead.format != nullptr) frames.push_back(ahead);
      break;
    }
  if (frames.empty()) frames.push_back({Piece::Role::frame, &format, 0});
  return frames;
}

// For formats that do not say where they end. Frames of one stream begin alike.
bool repeats_its_start(File& file) {
  constexpr std::size_t kStartBytes = 18;
  ByteStream bytes(file);
  const std::string start(bytes.peek(kStartBytes));
  bytes.skip(1);
  for (std::string_view ahead; (ahead = bytes.peek(ByteStream::kLongestPeek)).size() >= kStartBytes;) {
    if (memmem(ahead.data(), ahead.size(), start.data(), start.size()) != nullptr) return true;
    bytes.skip(ahead.size() - kStartBytes + 1);
  }
  return false;
}

void refuse_more_pictures(const std::string& path, const Format& format, const Decoder& decoder) {
  File file(path, File::Mode::read);
  if (decoder.end > 0 ? format_at(file, decoder.end) == nullptr
                      : !format.has(kEndless) || !repeats_its_start(file))
    return;
  throw Error(fmt::format(
      "more pictures follow the first, and those of {} cannot be cut apart; make the stream with ffmpeg's "
      "`-f image2pipe -c:v ppm`, or -c:v png",
      format.label));
}

// These have no signature, so only their readers can tell.
const Format* try_unsigned_formats(const std::string& path) {
  const GeneralModule& module = general_module();
  for (const char* format : {"raw", "rla", "targa"}) {
    try {
      module.open({path, format});
      return find_format(format);
    } catch (const Error&) {
      continue;
    }
  }
  return nullptr;
}

}  // namespace

const Format& identify(const std::filesystem::path& path, const ReadOptions& options) {
  const Format* found = format_by_signature(path);
  if (found == nullptr && File(path, File::Mode::read).read_up_to(9) == "YUV4MPEG2")
    throw Error(
        "y4m streams are not read; give ffmpeg `-f image2pipe -c:v ppm` in place of `-f yuv4mpegpipe`");
  const Format* named = find_format(options.format.empty() ? path.extension().string() : options.format);
  // Most raw files begin as TIFF does, and the picture that a TIFF reader finds in them is a preview.
  if (named != nullptr && named->name == "raw" && found != nullptr && found->name == "tiff") return *named;
  if (found != nullptr) return *found;
  if (named != nullptr && named->has(kDirect) && !named->has(kVideo)) {
    throw Error(fmt::format("not a {} file, nor any other known image; it may be corrupt", named->label));
  }
  if (named == nullptr) named = try_unsigned_formats(path);
  if (named == nullptr) throw Error("not an image in any known format", Remedy::name_input_format);
  return *named;
}

DecoderFactory decoders_for(const std::string& path, const Format& format, std::size_t max_bytes) {
  if (!format.has(kSequence)) {
    return [path, &format, max_bytes, is_checked = false]() mutable {
      std::unique_ptr<Decoder> decoder =
          module_for(format).open({path, std::string(format.name), 0, max_bytes});
      if (!std::exchange(is_checked, true)) refuse_more_pictures(path, format, *decoder);
      return without_ink(std::move(decoder));
    };
  }
  bool has_strays = false;
  std::vector<Piece> frames = list_frames(path, format, has_strays);
  return [path, has_strays, max_bytes, frames = std::move(frames)] {
    std::unique_ptr<Decoder> decoder = frames.size() == 1
                                           ? open_piece(path, frames[0], max_bytes)
                                           : std::make_unique<SequenceDecoder>(path, frames, max_bytes);
    if (has_strays) decoder->warnings.emplace_back(FrameCutter::kStrayWarning);
    return decoder;
  };
}

}  // namespace pyrblur::io
