#include "core/io/codecs/png/png_metadata.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <span>

#include "core/io/codecs/direct.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/notes.h"
#include "core/io/metadata/photoshop.h"
#include "core/io/metadata/tiff_directory.h"

namespace pyrblur::io {
namespace {

constexpr std::string_view kXmpKey = "XML:com.adobe.xmp";
constexpr std::string_view kRawProfile = "Raw profile type ";

struct Synonym {
  std::string_view keyword;
  std::string_view attribute;
  int exif_tag;
};
constexpr Synonym kSynonyms[] = {{"Author", "Artist", tag::kArtist},
                                 {"Copyright", "Copyright", tag::kCopyright},
                                 {"Description", "ImageDescription", tag::kDescription},
                                 {"Title", "DocumentName", tag::kDocumentName}};

std::string latin1_to_utf8(std::string_view text) {
  std::string utf8;
  for (const unsigned char c : text) {
    if (c >= 0x80) utf8 += static_cast<char>(0xc0 | c >> 6);
    utf8 += static_cast<char>(c >= 0x80 ? 0x80 | (c & 0x3f) : c);
  }
  return utf8;
}

// ImageMagick's way to keep a block as text: a line with its name, one with its length, then hexadecimal.
Bytes from_raw_profile(std::string_view text) {
  std::string digits(text.substr(std::min(text.find('\n', text.find('\n', 1) + 1), text.size())));
  std::erase_if(digits, [](char c) { return c <= ' '; });
  Bytes bytes(digits.size() / 2, '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    unsigned char byte = 0;
    std::from_chars(&digits[2 * i], &digits[2 * i] + 2, byte, 16);
    bytes[i] = static_cast<char>(byte);
  }
  return bytes;
}

std::string to_raw_profile(std::string_view name, const Bytes& bytes) {
  constexpr std::size_t kBytesPerLine = 36;
  std::string text = fmt::format("\n{}\n{:8}", name, bytes.size());
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    text += fmt::format("{}{:02x}", i % kBytesPerLine == 0 ? "\n" : "", static_cast<unsigned char>(bytes[i]));
  }
  return text + "\n";
}

void read_raw_profile(std::string_view kind, Bytes bytes, Metadata& metadata) {
  if (kind == "xmp") metadata.xmp = bytes;
  if (is_among(kind, "iptc 8bim"))
    metadata.iptc = bytes.starts_with("8BIM") ? split_resources(bytes).iptc : bytes;
  if (is_among(kind, "exif APP1") && bytes.starts_with("Exif")) metadata.exif = bytes.erase(0, 6);
}

void read_text(const png_text& chunk, Description& part) {
  std::string key = chunk.key;
  const std::string_view text = chunk.text != nullptr ? chunk.text : "";
  if (key == kXmpKey) {
    part.metadata.xmp = text;
  } else if (key.starts_with(kRawProfile)) {
    read_raw_profile(key.substr(kRawProfile.size()), from_raw_profile(text), part.metadata);
  } else if (!key.starts_with("oiio:")) {  // which tell of the pixels as they were
    for (const Synonym& synonym : kSynonyms) key = key == synonym.keyword ? synonym.attribute : key;
    add_text(part, key,
             chunk.compression >= PNG_ITXT_COMPRESSION_NONE ? std::string(text) : latin1_to_utf8(text));
  }
}

// It overrules the other chunks about colour.
void read_cicp(std::string_view data, Description& part, std::vector<std::string>& warnings) {
  if (data.size() < 4) return;
  const Cicp codes{static_cast<unsigned char>(data[0]), static_cast<unsigned char>(data[1])};
  const std::optional<ColourTag> tag = tag_from(codes);
  if (tag) part.colour = *tag;
  if (!tag && part.colour.icc.empty()) warnings.push_back(unknown_cicp_warning(codes));
  if (data[3] == 0)
    warnings.emplace_back(
        "its cICP chunk says that black is above 0, as in video; the values are taken as full range");
}

// A small last letter says that a chunk stays true when the pixels change.
void read_unknown_chunks(png_structp png, png_infop info, Description& part,
                         std::vector<std::string>& warnings) {
  const auto details = std::make_shared<PngDetails>();
  png_unknown_chunkp chunks = nullptr;
  const int count = png_get_unknown_chunks(png, info, &chunks);
  for (const png_unknown_chunk& chunk : std::span(chunks, count)) {
    const std::string type(chunk.name, chunk.name + 4);
    const Bytes data(chunk.data, chunk.data + chunk.size);
    const bool says_nothing = type == "oFFs" && data.starts_with(Bytes(8, '\0'));
    if (type == "cICP") read_cicp(data, part, warnings);
    // cLLI holds the brightest pixel's light, which any blur changes.
    if (says_nothing || holds_picture(data) ||
        is_among(type, "acTL fcTL fdAT iDOT orNT vpAg caNv cICP cLLI cLLi"))
      continue;
    const bool is_kept = type[3] >= 'a' || is_among(type, "mDCV sCAL sTER");
    if (is_kept) details->chunks.emplace_back(type, data);
    (is_kept ? part.metadata.native_only : part.metadata.left_behind).push_back("chunk " + type);
  }
  part.native = details;
}

ColourTag read_colour(png_structp png, png_infop info) {
  ColourTag tag;
  png_charp name = nullptr;
  png_bytep profile = nullptr;
  png_uint_32 size = 0;
  int method = 0;
  if (png_get_iCCP(png, info, &name, &method, &profile, &size) != 0)
    return {.icc = Bytes(profile, profile + size)};
  if (png_get_valid(png, info, PNG_INFO_sRGB) != 0) return {.transfer = Transfer::srgb};
  if (double gamma = 0; png_get_gAMA(png, info, &gamma) != 0 && gamma >= 0.1 && gamma <= 10) {
    tag = {.transfer = Transfer::gamma, .gamma = 1 / gamma};
  }
  if (Primaries p; png_get_cHRM(png, info, &p[6], &p[7], p.data(), &p[1], &p[2], &p[3], &p[4], &p[5]) != 0) {
    tag.primaries = p;
  }
  return tag;
}

void write_colour(png_structp png, png_infop info, const ColourTag& tag) {
  if (!tag.icc.empty()) {
    return png_set_iCCP(png, info, "ICC profile", 0, reinterpret_cast<png_const_bytep>(tag.icc.data()),
                        tag.icc.size());
  }
  // The cICP chunk says it all, and libpng would take sRGB's curve for its primaries too.
  if (tag.is_cicp && (tag.has_own_primaries() || tag.is_hdr())) return;
  // PNG can name no curve but sRGB's, and this power is the nearest to Rec. 709's.
  constexpr double kRec709Gamma = 1.96;
  if (tag.transfer == Transfer::srgb) return png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
  if (tag.transfer == Transfer::linear) png_set_gAMA(png, info, 1);
  if (tag.transfer == Transfer::gamma) png_set_gAMA(png, info, 1 / tag.gamma);
  if (tag.transfer == Transfer::rec709) png_set_gAMA(png, info, 1 / kRec709Gamma);
  if (!tag.primaries) return;
  const Primaries& p = *tag.primaries;
  png_set_cHRM(png, info, p[6], p[7], p[0], p[1], p[2], p[3], p[4], p[5]);
}

void write_text(png_structp png, png_infop info, std::string key, std::string text) {
  constexpr std::size_t kLongestKeyword = 79;
  const auto is_ascii = [](unsigned char c) { return c < 0x80; };
  // libpng mends a keyword that has anything printable in it, and fails on any other.
  const auto is_printable = [](unsigned char c) { return (c > ' ' && c < 0x7f) || c > 0xa0; };
  if (text.empty() || key.size() > kLongestKeyword ||
      std::none_of(key.c_str(), key.c_str() + std::strlen(key.c_str()), is_printable))
    return;
  const bool is_plain = key != kXmpKey && std::all_of(text.begin(), text.end(), is_ascii);
  const png_text chunk{is_plain ? PNG_TEXT_COMPRESSION_NONE : PNG_ITXT_COMPRESSION_NONE, key.data(),
                       text.data()};
  png_set_text(png, info, &chunk, 1);
}

struct AsText {
  std::string operator()(const std::string& text) const { return text; }
  std::string operator()(const auto& numbers) const {
    std::string text;
    for (const auto number : numbers) text += fmt::format("{}{}", text.empty() ? "" : " ", number);
    return text;
  }
};

std::map<std::string, std::string> texts_of(const Metadata& metadata) {
  std::map<std::string, std::string> texts;
  for (const auto& [name, value] : metadata.attributes) {
    const bool is_in_block =
        name.starts_with("Exif:") || name.starts_with("GPS:") || name.starts_with("IPTC:");
    if (!is_in_block && !name.starts_with("cryptomatte/")) texts[name] = std::visit(AsText(), value);
  }
  // Few programs look for EXIF in a PNG, so the credits are repeated as text.
  const TiffDirectory exif = parse_exif(metadata.exif);
  for (const auto& [keyword, attribute, tag] : kSynonyms) {
    if (auto node = texts.extract(std::string(attribute))) texts.emplace(keyword, node.mapped());
    if (exif.fields.contains(tag)) texts.emplace(keyword, exif.fields.at(tag).values.c_str());
  }
  return texts;
}

}  // namespace

void keep_unknown_png_chunks(png_structp png) {
  // libpng would interpret these itself, and hide them from read_unknown_chunks(). It has known cICP since
  // version 1.6.45, and cLLI and mDCV since 1.6.46.
  constexpr png_byte kUninterpreted[] = "oFFs\0pCAL\0sCAL\0cICP\0cLLI\0mDCV";
  png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_IF_SAFE, nullptr, 0);
  png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, kUninterpreted, sizeof kUninterpreted / 5);
}

void read_png_metadata(png_structp png, png_infop info, Description& part,
                       std::vector<std::string>& warnings) {
  part.colour = read_colour(png, info);
  png_textp texts = nullptr;
  const int count = png_get_text(png, info, &texts, nullptr);
  for (int i = 0; i < count; ++i) read_text(texts[i], part);
  read_unknown_chunks(png, info, part, warnings);

  png_bytep exif = nullptr;
  if (png_uint_32 size = 0; png_get_eXIf_1(png, info, &size, &exif) != 0)
    part.metadata.exif.assign(exif, exif + size);
  const png_uint_32 across = png_get_x_pixels_per_meter(png, info);
  const png_uint_32 down = png_get_y_pixels_per_meter(png, info);
  part.metadata.dots_per_inch = plausible_resolution(across * kMetresPerInch, down * kMetresPerInch);
}

void write_png_metadata(png_structp png, png_infop info, const Description& part) {
  const Metadata& metadata = part.metadata;
  write_colour(png, info, part.colour);
  for (const auto& [key, text] : texts_of(metadata)) write_text(png, info, key, text);
  for (const auto& [key, text] : part.notes) write_text(png, info, std::string(kNotePrefix) + key, text);
  write_text(png, info, std::string(kXmpKey), metadata.xmp);
  if (!metadata.iptc.empty()) {
    write_text(png, info, std::string(kRawProfile).append("iptc"),
               to_raw_profile("IPTC profile", iptc_resource(metadata.iptc)));
  }
  if (Bytes exif = metadata.exif; !exif.empty()) {
    png_set_eXIf_1(png, info, exif.size(), reinterpret_cast<png_bytep>(exif.data()));
  }
  if (const auto& dots = metadata.dots_per_inch) {
    const auto per_metre = [&](int axis) {
      return static_cast<png_uint_32>(std::lround((*dots)[axis] / kMetresPerInch));
    };
    png_set_pHYs(png, info, per_metre(0), per_metre(1), PNG_RESOLUTION_METER);
  }
}

}  // namespace pyrblur::io
