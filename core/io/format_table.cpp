#include "core/io/format_table.h"

#include <algorithm>

#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

constexpr std::uint64_t kInteger = kU8 | kU16;
constexpr std::uint64_t kAnyLayout = kGrey | kGreyAlpha | kRgb | kRgba;
constexpr std::uint64_t kApart = kDirect | kOwnModule;
constexpr std::uint64_t kModern = kDirect | kOwnWorker | kLossy | kInteger | kIcc | kCicp | kBlocks;
constexpr std::uint64_t kPlain = kDirect | kStreams | kSequence | kNetpbm;

constexpr FileFormat kFormats[] = {
    {"openexr", "OpenEXR", "exr sxr mxr",
     kEndless | kApart | kPrimaries | kStreams | kParallel | kHalf | kFloat | kAnyLayout | kExtraChannels |
         kLayers | kPremultiplied | kPages | kAttributes | kAnyAttribute | kOrientation,
     "none rle zips zip piz pxr24 b44 b44a dwaa dwab"},
    {"jpeg", "JPEG", "jpg jpeg jpe jif jfif jfi",
     kSequence | kApart | kStreams | kLossy | kU8 | kGrey | kRgb | kIcc | kBlocks | kOrientation,
     "jpeg progressive", 65500},
    {"png", "PNG", "png",
     kSequence | kDirect | kStreams | kInteger | kAnyLayout | kAnimation | kIcc | kCicp | kBlocks |
         kAttributes | kAnyAttribute,
     "none zip"},
    {"tiff", "TIFF", "tif tiff tx env sm vsm",
     kApart | kStreams | kLossy | kInteger | kHalf | kFloat | kAnyLayout | kExtraChannels | kPages | kIcc |
         kBlocks | kOrientation | kEitherAlpha | kPremultipliedFloats,
     "none lzw zip zstd lzma packbits jpeg"},
    {"webp", "WebP", "webp", kApart | kLossy | kU8 | kRgb | kRgba | kAnimation | kIcc | kBlocks,
     "lossy lossless", 16383},
    {"pnm", "PNM", "pnm pbm", kPlain | kInteger | kGrey | kRgb},
    {"ppm", "PPM", "ppm", kPlain | kInteger | kRgb},
    {"pgm", "PGM", "pgm", kPlain | kInteger | kGrey},
    {"pam", "PAM", "pam", kPlain | kInteger | kGrey | kRgb | kRgba},
    {"pfm", "PFM", "pfm", kPlain | kFloat | kGrey | kRgb},
    {"hdr", "Radiance HDR", "hdr rgbe", kEndless | kDirect | kStreams | kFloat | kRgb | kPrimaries},
    {"bmp", "BMP", "bmp dib", kDirect | kStreams | kU8 | kGrey | kRgb | kRgba},
    {"dpx", "DPX", "dpx", kEndless | kInteger | kFloat | kGrey | kRgb | kRgba | kAttributes | kAnyBits},
    {"fits", "FITS", "fits fit fts fz",
     kDirect | kOwnWorker | kStreams | kInteger | kFloat | kGrey | kRgb | kPages | kLinearWords,
     "none rice gzip"},
    {"gif", "GIF", "gif", kApart | kU8 | kRgb | kRgba | kAnimation, "", 65535},
    {"heif", "HEIF", "heic heif heics hif", kEndless | kModern | kVideoBits | kGrey | kRgb | kRgba | kPages,
     "", 16384},
    {"avif", "AVIF", "avif avifs",
     kEndless | kModern | kVideoBits | kEitherAlpha | kAnyLayout | kAnimation | kOrientation,
     "lossy lossless", 65535},
    {"jxl", "JPEG XL", "jxl",
     kEndless | kModern | kAnyBits | kEitherAlpha | kHalf | kFloat | kAnyLayout | kAnimation | kOrientation,
     "lossy lossless"},
    {"ico", "ICO", "ico", kWrittenDirectly | kU8 | kRgb | kRgba | kPages, "", 256},
    {"iff", "IFF", "iff z", kInteger | kRgb | kRgba | kPremultiplied, "none rle", 65535},
    {"jpeg2000", "JPEG 2000", "jp2 j2k j2c", kEndless | kInteger | kAnyLayout},
    // OpenImageIO 2.4 often loses the last column of integer RLA.
    {"rla", "RLA", "rla", kFloat | kAnyLayout | kPremultiplied, "", 32767},
    {"sgi", "SGI", "sgi rgb rgba bw int inta", kEndless | kStreams | kInteger | kGrey | kRgb | kRgba, "",
     65535},
    {"targa", "Targa", "tga tpic", kEndless | kStreams | kU8 | kAnyLayout, "none rle", 65535},
    {"zfile", "Zfile", "zfile", kStreams | kFloat | kGrey, "", 32767},
    {"cineon", "Cineon", "cin", kEndless},
    {"dds", "DDS", "dds"},
    {"dicom", "DICOM", "dcm"},
    {"ffmpeg", "video", "mov avi qt mp4 m4v 3gp 3g2 mj2 mpg mpeg mkv webm", kDirect | kVideo},
    {"openvdb", "OpenVDB", "vdb"},
    {"psd", "Photoshop", "psd pdd psb"},
    {"raw", "camera raw",
     "dng 3fr arw bay bmq cap cine cr2 cr3 crw cs1 dc2 dcr drf dsc erf fff ia iiq k25 kc2 kdc mdc mef mos "
     "mrw nef nrw orf pef ptx pxn qtk raf rdc rw2 rwl rwz sr2 srf srw sti x3f"},
    {"softimage", "Softimage", "pic", kPremultiplied},
};

// What is left of a format with OpenImageIO 2.4 as its codec.
FileFormat as_oiio_codes(FileFormat format) {
  format.traits &= ~(kDirect | kOwnModule | kOwnWorker | kWrittenDirectly | kNetpbm | kParallel | kCicp);
  if (format.has(kBlocks)) format.traits ^= format.has(kAttributes) ? kBlocks : kBlocks | kAttributes;
  if (!is_among(format.name, "openexr jpeg png tiff"))
    format.traits &= ~(kIcc | kPrimaries | kOrientation | kStreams | kPages);
  if (format.name != "gif") format.traits &= ~kAnimation;
  if (is_among(format.name, "heif avif")) format.traits &= ~(kU16 | kGrey | kGreyAlpha);
  if (!is_among(format.name, "openexr tiff iff targa")) format.compressions = {};
  return format;
}

}  // namespace

const FileFormat& through_oiio(const FileFormat& format) {
  static const std::vector<FileFormat> variants = [] {
    std::vector<FileFormat> all(std::size(kFormats));
    std::transform(std::begin(kFormats), std::end(kFormats), all.begin(), as_oiio_codes);
    return all;
  }();
  // It knows no JPEG XL or PAM, writes no PFM, and repeats and skips the frames of a video.
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): every format is a row of a static table.
  if (!format.has(kDirect | kWrittenDirectly) || is_among(format.name, "jxl pam pfm ffmpeg")) return format;
  return variants[&format - kFormats];
}

const FileFormat& plug_in_format() {
  static constexpr FileFormat kOther{"other", "this format", "",
                                     kInteger | kHalf | kFloat | kAnyLayout | kAttributes};
  return kOther;
}

const FileFormat* find_format(std::string_view name) {
  if (name.starts_with('.')) name.remove_prefix(1);
  const std::string wanted = lower_case(name);
  for (const FileFormat& format : kFormats) {
    if (format.name == wanted || is_among(wanted, format.extensions)) return &format;
  }
  return nullptr;
}

std::string writable_extensions() {
  std::string list;
  for (const FileFormat& format : kFormats) {
    if (format.is_writable()) list += (list.empty() ? "" : ", ") + format.extension();
  }
  return list;
}

}  // namespace pyrblur::io
