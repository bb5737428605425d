#include "core/io/read/frame_cutter.h"

#include <fmt/format.h>

#include "core/io/bytes.h"
#include "core/io/codecs/netpbm/netpbm_header.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/read/signatures.h"

namespace pyrblur::io {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1a\n";
constexpr std::string_view kJpegSignature = "\xff\xd8\xff";

}  // namespace

// Reads the Multi-Picture Format index of CIPA DC-007, which is laid out as a TIFF file and counts
// offsets from its own start.
void FrameCutter::Announcements::add_multi_picture_index(std::string_view index, std::uint64_t origin) {
  constexpr int kEntriesTag = 0xb002;
  constexpr std::size_t kEntryBytes = 16;
  const std::endian order = index.starts_with("MM") ? std::endian::big : std::endian::little;
  const Bytes entries = parse_exif(Bytes(index)).fields[kEntriesTag].values;
  // The first entry is the JPEG itself.
  for (std::size_t at = kEntryBytes; at + kEntryBytes <= entries.size(); at += kEntryBytes) {
    ++to_come;
    sizes.insert(load_number(entries, at + 4, 4, order));
    offsets.insert(origin + load_number(entries, at + 8, 4, order));
  }
}

// Returns whether a picture at this offset or of this size was announced. Following an announcement is not
// enough, because editors drop secondary pictures but keep their announcements.
bool FrameCutter::Announcements::cover(std::uint64_t offset, std::uint64_t size) const {
  const auto says = [&](const std::string& text) { return xmp.find(text) != std::string::npos; };
  return offsets.contains(offset) || sizes.contains(size) || says(fmt::format("Length=\"{}\"", size)) ||
         says(fmt::format("Length='{}'", size)) || says(fmt::format("Length>{}<", size));
}

const FileFormat* FrameCutter::format_ahead() {
  const std::string_view start = bytes_.peek(3);
  if (begins_netpbm(start)) return netpbm_format(start[1]);
  if (start == kJpegSignature) return find_format("jpeg");
  return start == kPngSignature.substr(0, 3) && bytes_.peek(kPngSignature.size()) == kPngSignature
             ? find_format("png")
             : nullptr;
}

std::uint64_t FrameCutter::skip_padding() {
  for (skip_netpbm_space(bytes_); bytes_.peek() == 0; skip_netpbm_space(bytes_)) bytes_.skip(1);
  return bytes_.position();
}

// Searches for a JPEG or PNG in the data that phones append to a picture, which is mostly video.
bool FrameCutter::find_picture() {
  for (std::string_view rest; !(rest = bytes_.available()).empty(); bytes_.skip(1)) {
    const std::size_t at = rest.find_first_of("\xff\x89");
    bytes_.skip(std::min(at, rest.size() - 1));
    if (at != rest.npos && begins_jpeg_or_png(bytes_.peek(kSureSignatureBytes))) return true;
  }
  return false;
}

void FrameCutter::skip_netpbm(std::uint64_t max_pixels) {
  const NetpbmHeader header = read_netpbm_header(bytes_);
  const Shape& shape = header.shape;
  check_pixel_count(shape.width, shape.height, max_pixels);
  if (header.is_text()) {
    for (int y = 0; y < shape.height; ++y) {
      for (std::size_t at = 0; at < shape.row_samples(); ++at) read_netpbm_text_sample(bytes_, header);
    }
  } else if (header.row_bytes() > UINT64_MAX / shape.height ||
             !bytes_.skip(header.row_bytes() * shape.height)) {
    throw_truncated();
  }
}

// A chunk consists of its size, its type, its data and a checksum.
void FrameCutter::skip_png() {
  bytes_.skip(kPngSignature.size());
  for (bool is_last = false; !is_last;) {
    const std::string_view head = bytes_.peek(8);
    is_last = head.size() < 8 || head.ends_with("IEND");
    bytes_.skip(head.size() < 8 ? head.size() : load_number(head, 0, 4) + 12);
  }
}

// A marker is the byte FF and a code. Most markers are followed by the size of a segment. Segments are
// skipped whole, because they may hold thumbnails with markers of their own.
FrameCutter::Announcements FrameCutter::skip_jpeg() {
  enum Code {
    kRestart0 = 0xd0,
    kStart = 0xd8,
    kEnd = 0xd9,
    kApp1 = 0xe1,
    kApp2 = 0xe2,
    kFill = 0xff,
    kFirstSegment = 0xc0
  };
  constexpr std::size_t kMostXmpBytes = 1 << 20;
  Announcements found;
  bytes_.skip(2);
  for (std::string_view rest; !(rest = bytes_.available()).empty();) {
    if (rest[0] != '\xff') {
      bytes_.skip(std::min(rest.find('\xff'), rest.size()));
      continue;
    }
    const int code = static_cast<unsigned char>(bytes_.peek(2).back());
    if (code == kStart) break;
    bytes_.skip(code == kFill ? 1 : 2);
    if (code == kEnd) break;
    if (code < kFirstSegment || code == kFill || (code >= kRestart0 && code < kStart) ||
        bytes_.peek(2).size() < 2)
      continue;

    const std::string_view segment = bytes_.peek(std::max<std::size_t>(load_number(bytes_.peek(2), 0, 2), 2));
    const std::string_view body = segment.substr(2);
    if (code == kApp2 && body.starts_with("MPF\0"sv))
      found.add_multi_picture_index(body.substr(4), bytes_.position() + 6);
    if (code == kApp1 && body.starts_with("http") && found.xmp.size() < kMostXmpBytes) found.xmp += body;
    bytes_.skip(segment.size());
  }
  return found;
}

std::optional<FrameCutter::Piece> FrameCutter::next(const ByteStream::Sink& sink, std::uint64_t max_pixels) {
  skip_padding();
  if (bytes_.peek() == ByteStream::kEnd) return std::nullopt;
  const bool is_stray = format_ahead() == nullptr;
  if (is_stray && follows_netpbm_)
    throw Error("the stream goes on with something that is not a PNM, JPEG or PNG picture");
  if (is_stray && !find_picture()) return std::nullopt;

  Piece piece{is_stray ? Piece::Role::stray : Piece::Role::frame, format_ahead(), bytes_.position()};
  Announcements announced;
  bytes_.record(sink, [&] {
    if (piece.format->has(kNetpbm)) return skip_netpbm(max_pixels);
    if (bytes_.peek(kJpegSignature.size()) != kJpegSignature) return skip_png();
    announced = skip_jpeg();
  });

  if (announced_.cover(piece.offset, bytes_.position() - piece.offset)) piece.role = Piece::Role::secondary;
  if (piece.role == Piece::Role::secondary) --announced_.to_come;
  if (piece.role == Piece::Role::frame) announced_ = std::move(announced);
  follows_netpbm_ = piece.format->has(kNetpbm);
  return piece;
}

}  // namespace pyrblur::io
