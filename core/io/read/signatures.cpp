#include "core/io/read/signatures.h"

#include "core/error.h"
#include "core/io/codecs/file.h"

namespace pyrblur::io {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view format;
  std::string_view bytes;
  std::size_t offset = 0;
};

// Short signatures take in a neighbouring field, so that text files do not match.
constexpr Signature kSignatures[] = {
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
    {"dpx", "SDPX"},
    {"dpx", "XPDS"},
    {"cineon", "\x80\x2a\x5f\xd7"},
    {"cineon", "\xd7\x5f\x2a\x80"},
    {"dds", "DDS |"},
    {"dicom", "DICM", 128},
    {"fits", "SIMPLE  ="},
    {"avif", "ftypavif", 4},
    {"heif", "ftypheic", 4},
    {"heif", "ftypheix", 4},
    {"heif", "ftypmif1", 4},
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

const Format* netpbm_format(std::string_view head) {
  constexpr std::string_view kSpace = " \t\r\n";
  if (head.size() < 4 || head[0] != 'P' || (kSpace.find(head[2]) == kSpace.npos && head[2] != '#'))
    return nullptr;
  if (head[1] == '7') return head.find("WIDTH") != head.npos ? find_format("pam") : nullptr;
  const std::size_t field = head.find_first_not_of(kSpace, 2);
  if (field == head.npos || "#0123456789"sv.find(head[field]) == head.npos) return nullptr;
  if (head[1] == 'F' || head[1] == 'f') return find_format("pfm");
  if (head[1] == '3' || head[1] == '6') return find_format("ppm");
  return head[1] >= '1' && head[1] <= '5' ? find_format("pgm") : nullptr;
}

bool is_bmp(std::string_view head) {
  return head.size() >= 18 && head.starts_with("BM") && head.substr(15, 3) == "\0\0\0"sv;
}

// A Targa header can begin as an icon's does, but then counts no images.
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

const Format* format_by_signature(const std::filesystem::path& path) {
  File file(path, File::Mode::read);
  const std::string bytes = file.read_up_to(256);
  const std::string_view head = bytes;
  if (head.empty()) throw Error("the file is empty");
  for (const Signature& signature : kSignatures) {
    if (signature.offset < head.size() && head.substr(signature.offset).starts_with(signature.bytes)) {
      return find_format(signature.format);
    }
  }
  if (const Format* format = netpbm_format(head)) return format;
  if (is_bmp(head)) return find_format("bmp");
  if (has_targa_footer(file)) return find_format("targa");
  return is_ico(head) ? find_format("ico") : nullptr;
}

}  // namespace pyrblur::io
