#include "core/io/read/open.h"

#include <fmt/format.h>

#include <cstring>
#include <utility>

#include "core/io/libraries.h"
#include "core/io/modules.h"
#include "core/io/read/cmyk.h"
#include "core/io/read/frame_cutter.h"
#include "core/io/read/gain_map.h"
#include "core/io/read/signatures.h"

namespace pyrblur::io {
namespace {

using Piece = FrameCutter::Piece;

std::unique_ptr<Decoder> open_piece(const std::string& path, const Piece& piece, std::size_t max_bytes) {
  return without_ink(
      module_for(*piece.format).open({path, std::string(piece.format->name), piece.offset, max_bytes}));
}

// Decodes a file of concatenated pictures as one list of parts. Only one picture is open at a time.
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

struct Contents {
  std::vector<Piece> frames;
  std::vector<Piece> secondaries;
  bool has_strays = false;
};

Contents list_contents(const std::string& path, const FileFormat& format) {
  File file(path, File::Mode::read);
  ByteStream bytes(file);
  FrameCutter cutter(bytes);
  Contents contents;
  auto& [frames, secondaries, has_strays] = contents;
  for (Piece ahead{};;) try {
      ahead = {Piece::Role::frame, nullptr, cutter.skip_padding()};
      ahead.format = cutter.format_ahead();
      const std::optional<Piece> piece = cutter.next(nullptr);
      if (!piece) break;
      if (piece->role == Piece::Role::frame) frames.push_back(*piece);
      if (piece->role == Piece::Role::secondary) secondaries.push_back(*piece);
      has_strays |= piece->role == Piece::Role::stray;
    } catch (const Error&) {
      // The picture's decoder will report the damage, after the picture's size has been checked.
      if (ahead.format != nullptr) frames.push_back(ahead);
      break;
    }
  if (frames.empty()) frames.push_back({Piece::Role::frame, &format, 0});
  return contents;
}

// Returns a decoder for the first secondary picture that is a gain map, or null. Damaged pictures are
// ignored.
std::unique_ptr<Decoder> find_gain_map(const std::string& path, const std::vector<Piece>& secondaries) {
  for (const Piece& piece : secondaries) try {
      std::unique_ptr<Decoder> decoder = open_piece(path, piece, SIZE_MAX);
      if (decoder->parts.at(0).gain_map) return decoder;
    } catch (const Error&) {
      continue;
    }
  return nullptr;
}

std::unique_ptr<Decoder> open_contents(const std::string& path, const Contents& contents,
                                       const ReadOptions& options) {
  std::unique_ptr<Decoder> decoder =
      contents.frames.size() == 1
          ? open_piece(path, contents.frames[0], options.max_bytes)
          : std::make_unique<SequenceDecoder>(path, contents.frames, options.max_bytes);
  if (contents.has_strays) decoder->warnings.emplace_back(FrameCutter::kStrayWarning);
  std::unique_ptr<Decoder> map = find_gain_map(path, contents.secondaries);
  if (!map) return decoder;
  const bool is_wanted =
      options.purpose == ReadOptions::Purpose::light && !options.encoded && !options.input_space;
  if (is_wanted && can_apply_gain_map(*decoder, *map))
    return with_gain_map(std::move(decoder), std::move(map));
  decoder->parts[0].has_gain_map = true;
  return decoder;
}

// Detects concatenated files in the formats that do not declare where they end. The frames of one stream
// start with the same bytes, so this looks for a second copy of the file's start.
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

void refuse_more_pictures(const std::string& path, const FileFormat& format, const Decoder& decoder) {
  File file(path, File::Mode::read);
  if (decoder.end > 0 ? format_at(file, decoder.end) == nullptr
                      : !format.has(kEndless) || !repeats_its_start(file))
    return;
  throw Error(fmt::format(
      "more pictures follow the first, and those of {} cannot be cut apart; make the stream with ffmpeg's "
      "`-f image2pipe -c:v ppm`, or -c:v png",
      format.label));
}

// Tries the formats that have no signature, which only their readers can recognise.
const FileFormat* try_unsigned_formats(const std::string& path) {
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

const FileFormat& recognise(const std::filesystem::path& path, const ReadOptions& options) {
  const FileFormat* found = format_by_signature(path);
  if (found == nullptr && File(path, File::Mode::read).read_up_to(9) == "YUV4MPEG2")
    throw Error(
        "y4m streams are not read; give ffmpeg `-f image2pipe -c:v ppm` in place of `-f yuv4mpegpipe`");
  const FileFormat* named = find_format(options.format.empty() ? path.extension().string() : options.format);
  // Most camera raw files have TIFF's signature, but a TIFF reader would find only their preview.
  if (named != nullptr && named->name == "raw" && found != nullptr && found->name == "tiff") return *named;
  if (found != nullptr) return *found;
  if (named != nullptr && named->has(kDirect) && !named->has(kVideo)) {
    throw Error(fmt::format("not a {} file, nor any other known image; it may be corrupt", named->label));
  }
  if (named == nullptr && is_left_out("oiio"))
    throw Error("not an image in any known format; " + left_out_message("oiio"), Remedy::name_input_format);
  if (named == nullptr) named = try_unsigned_formats(path);
  if (named == nullptr && options.codec == Codec::oiio) return plug_in_format();
  if (named == nullptr) throw Error("not an image in any known format", Remedy::name_input_format);
  return *named;
}

}  // namespace

const FileFormat& identify(const std::filesystem::path& path, const ReadOptions& options) {
  const FileFormat& format = recognise(path, options);
  return options.codec == Codec::oiio ? through_oiio(format) : format;
}

DecoderFactory decoders_for(const std::string& path, const FileFormat& format, const ReadOptions& options) {
  if (!format.has(kSequence)) {
    return [path, &format, max_bytes = options.max_bytes, is_checked = false]() mutable {
      std::unique_ptr<Decoder> decoder =
          module_for(format).open({path, std::string(format.name), 0, max_bytes});
      if (!std::exchange(is_checked, true)) refuse_more_pictures(path, format, *decoder);
      return without_ink(std::move(decoder));
    };
  }
  Contents contents = list_contents(path, format);
  if (!format.has(kDirect)) {
    if (contents.frames.size() > 1)
      throw Error("more pictures follow the first, and OpenImageIO would read only that");
    contents.frames[0].format = &format;
  }
  return [path, contents = std::move(contents), options] { return open_contents(path, contents, options); };
}

}  // namespace pyrblur::io
