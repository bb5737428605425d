#include "core/io/read/signatures.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/io/bytes.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/netpbm/netpbm_header.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view format;
  std::string_view bytes;
  std::size_t offset = 0;
};

// Short signatures are extended by a neighbouring field, so that text files do not match.
constexpr Signature kSignatures[] = {
    // DICOM is tested first, because its preamble may be a TIFF header that points to one of its frames.
    {"dicom", "DICM", 128},
    {"openexr", "\x76\x2f\x31\x01"},
    {"jpeg", "\xff\xd8\xff"},
    {"png", "\x89PNG"},
    {"raw", "II*\0\x10\0\0\0CR"sv},
    {"raw", "FUJIFILMCCD-RAW"},
    {"raw", "ftypcrx ", 4},
    {"tiff", "II*\0"sv},
    {"tiff", "MM\0*"sv},
    {"tiff", "II+\0"sv},
    {"tiff", "MM\0+"sv},
    {"webp", "WEBPVP8", 8},
    {"gif", "GIF87a"},
    {"gif", "GIF89a"},
    {"hdr", "#?RADIANCE"},
    {"hdr", "#?RGBE"},
    {"hdr", "#?AUTOPANO"},
    {"dpx", "SDPX"},
    {"dpx", "XPDS"},
    {"cineon", "\x80\x2a\x5f\xd7"},
    {"cineon", "\xd7\x5f\x2a\x80"},
    {"dds", "DDS |"},
    {"fits", "SIMPLE  ="},
    {"jxl", "\0\0\0\x0cJXL \r\n"sv},
    {"ffmpeg", "ftypisom", 4},
    {"ffmpeg", "ftypiso5", 4},
    {"ffmpeg", "ftypmp4", 4},
    {"ffmpeg", "ftypqt  ", 4},
    {"ffmpeg", "AVI LIST", 8},
    {"ffmpeg", "\0\0\1\xba"sv},
    {"ffmpeg", "\x1a\x45\xdf\xa3"},
    {"iff", "CIMG", 8},
    {"jpeg2000", "\0\0\0\x0cjP  "sv},
    {"jpeg2000", "\xff\x4f\xff\x51"},
    {"psd", "8BPS\0"sv},
    {"sgi", "\x01\xda\0"sv},
    {"sgi", "\x01\xda\x01"},
    {"softimage", "\x53\x80\xf6\x34"},
    {"openvdb", " BDV\0"sv},
    {"zfile", "\xab\x67\x08\x2f"},
    {"zfile", "\x2f\x08\x67\xab"},
};

bool is_netpbm(std::string_view head) {
  if (!begins_netpbm(head)) return false;
  if (head[1] == '7') return head.find("WIDTH") != head.npos;
  const std::size_t field = head.find_first_not_of(" \t\r\n", 2);
  return field != head.npos && "#0123456789"sv.find(head[field]) != head.npos;
}

// An ISO media file lists the brands that it conforms to.
const FileFormat* format_by_brand(std::string_view head) {
  if (head.size() < 16 || head.substr(4, 4) != "ftyp") return nullptr;
  const FileFormat* found = nullptr;
  for (std::size_t at = 8; at + 4 <= std::min<std::size_t>(load_number(head, 0, 4), head.size()); at += 4) {
    if (is_among(head.substr(at, 4), "avif avis")) return find_format("avif");
    if (is_among(head.substr(at, 4), "heic heix heim heis hevc hevx mif1 msf1")) found = find_format("heif");
  }
  return found;
}

bool is_bmp(std::string_view head) {
  return head.size() >= 18 && head.starts_with("BM") && head.substr(15, 3) == "\0\0\0"sv;
}

// A Targa header can start with the same bytes as an icon's, but its image count then reads as zero.
bool is_ico(std::string_view head) {
  return head.size() >= 22 && head.starts_with("\0\0\1\0"sv) && head[4] != 0 && head[5] == 0;
}

bool has_targa_footer(File& file) {
  constexpr std::string_view kFooter = "TRUEVISION-XFILE.\0"sv;
  if (file.size() < kFooter.size()) return false;
  file.seek(file.size() - kFooter.size());
  return file.read_up_to(kFooter.size()) == kFooter;
}

}  // namespace

const FileFormat* netpbm_format(char kind) {
  if (kind == 'F' || kind == 'f') return find_format("pfm");
  return find_format(kind == '7' ? "pam" : kind == '3' || kind == '6' ? "ppm" : "pgm");
}

void check_pixel_count(std::int64_t width, std::int64_t height, std::uint64_t max_pixels) {
  const double pixels = static_cast<double>(width) * static_cast<double>(height);
  if (pixels <= static_cast<double>(max_pixels)) return;
  throw Error(fmt::format("{}x{} is {:.0f} pixels, and the limit is {}", width, height, pixels, max_pixels),
              Remedy::allow_more_pixels);
}

const FileFormat* format_at(File& file, std::uint64_t offset) {
  file.seek(std::min(offset, file.size()));
  const std::string bytes = file.read_up_to(256);
  const std::string_view head = bytes;
  if (const FileFormat* branded = format_by_brand(head)) return branded;
  for (const Signature& signature : kSignatures) {
    if (signature.offset < head.size() && head.substr(signature.offset).starts_with(signature.bytes)) {
      return find_format(signature.format);
    }
  }
  if (is_netpbm(head)) return netpbm_format(head[1]);
  if (is_bmp(head)) return find_format("bmp");
  if (offset > 0) return nullptr;
  if (head.starts_with("\xff\x0a")) return find_format("jxl");
  if (has_targa_footer(file)) return find_format("targa");
  return is_ico(head) ? find_format("ico") : nullptr;
}

const FileFormat* format_by_signature(const std::filesystem::path& path) {
  File file(path, File::Mode::read);
  if (file.size() == 0) throw Error("the file is empty");
  return format_at(file, 0);
}

}  // namespace pyrblur::io
