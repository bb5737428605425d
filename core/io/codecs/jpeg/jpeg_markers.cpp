#include <algorithm>
#include <cstdlib>

#include "core/io/codecs/jpeg/jpeg.h"
#include "core/io/codecs/md5.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/gain_map_terms.h"
#include "core/io/metadata/notes.h"
#include "core/io/metadata/photoshop.h"
#include "core/io/metadata/xmp.h"

namespace pyrblur::io {
namespace {

using namespace std::string_view_literals;

constexpr int kApp1 = JPEG_APP0 + 1;
constexpr int kApp2 = JPEG_APP0 + 2;
constexpr int kApp13 = JPEG_APP0 + 13;
constexpr std::size_t kMarkerBytes = 65533;
constexpr std::string_view kExif = "Exif\0\0"sv;
constexpr std::string_view kXmp = "http://ns.adobe.com/xap/1.0/\0"sv;
constexpr std::string_view kExtendedXmp = "http://ns.adobe.com/xmp/extension/\0"sv;
constexpr std::string_view kIsoGainMap = "urn:iso:std:iso:ts:21496:-1\0"sv;
constexpr std::string_view kPhotoshop = "Photoshop 3.0\0"sv;

Bytes read_profile(jpeg_decompress_struct& jpeg) {
  JOCTET* bytes = nullptr;
  unsigned size = 0;
  if (jpeg_read_icc_profile(&jpeg, &bytes, &size) == FALSE) return {};
  const std::unique_ptr<JOCTET, decltype(&std::free)> owner(bytes, std::free);
  return {bytes, bytes + size};
}

// XMP that does not fit one segment goes on in others. Each starts with the MD5 sum of the whole in
// hexadecimal, by which the first packet names it, then the whole's size and its own offset.
constexpr std::size_t kDigestBytes = 32;
constexpr std::size_t kExtensionHeadBytes = kDigestBytes + 8;

// Phones keep whole pictures there.
void read_extended_xmp(std::vector<std::string_view> pieces, Metadata& metadata, JpegDetails& details) {
  std::erase_if(pieces, [&](std::string_view piece) {
    return piece.size() < kExtensionHeadBytes ||
           metadata.xmp.find(piece.substr(0, kDigestBytes)) == Bytes::npos;
  });
  if (pieces.empty()) return;
  std::sort(pieces.begin(), pieces.end());
  Bytes whole;
  for (const std::string_view piece : pieces) whole += piece.substr(kExtensionHeadBytes);
  details.extended_xmp = revise_xmp(whole, {}).value_or(Bytes());
  details.extension_digest = pieces[0].substr(0, kDigestBytes);
  (details.extended_xmp.empty() ? metadata.left_behind : metadata.native_only).emplace_back("extended XMP");
}

void write_marker(jpeg_compress_struct& jpeg, int marker, std::string_view prefix, std::string_view body) {
  const std::size_t room = kMarkerBytes - prefix.size();
  for (std::size_t at = 0; at < body.size(); at += room) {
    const Bytes bytes = Bytes(prefix).append(body.substr(at, room));
    jpeg_write_marker(&jpeg, marker, reinterpret_cast<const JOCTET*>(bytes.data()), bytes.size());
  }
}

void write_xmp(jpeg_compress_struct& jpeg, const Bytes& xmp, const JpegDetails* source) {
  if (source == nullptr || source->extended_xmp.empty()) return write_marker(jpeg, kApp1, kXmp, xmp);
  const Bytes& rest = source->extended_xmp;
  const std::string digest = md5_digest(rest);
  write_marker(jpeg, kApp1, kXmp, replace_all(xmp, source->extension_digest, digest));
  const std::size_t room = kMarkerBytes - kExtendedXmp.size() - kExtensionHeadBytes;
  for (std::size_t at = 0; at < rest.size(); at += room)
    write_marker(jpeg, kApp1, kExtendedXmp,
                 digest + number_bytes(rest.size(), 4) + number_bytes(at, 4) + rest.substr(at, room));
}

}  // namespace

void keep_jpeg_markers(jpeg_decompress_struct& jpeg) {
  for (const int marker : {kApp1, kApp2, kApp13, JPEG_COM}) jpeg_save_markers(&jpeg, marker, 0xffff);
}

void read_jpeg_markers(jpeg_decompress_struct& jpeg, Description& part, JpegDetails& details) {
  Metadata& metadata = part.metadata;
  Bytes photoshop;
  std::vector<std::string_view> extended_xmp;
  for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker != nullptr; marker = marker->next) {
    const std::string_view bytes(reinterpret_cast<const char*>(marker->data), marker->data_length);
    if (marker->marker == kApp1 && bytes.starts_with(kExif)) {
      if (metadata.exif.empty()) metadata.exif = bytes.substr(kExif.size());
    } else if (marker->marker == kApp1 && bytes.starts_with(kXmp)) {
      metadata.xmp = bytes.substr(kXmp.size());
    } else if (marker->marker == kApp2 && bytes.starts_with(kIsoGainMap)) {
      part.gain_map = gain_map_from_iso(bytes.substr(kIsoGainMap.size()));
    } else if (marker->marker == kApp13 && bytes.starts_with(kPhotoshop)) {
      photoshop += bytes.substr(kPhotoshop.size());
    } else if (marker->marker == JPEG_COM && bytes.starts_with(kNotePrefix)) {
      part.notes = notes_from_text(bytes);
    } else if (marker->marker == JPEG_COM && !holds_picture(bytes)) {
      metadata.attributes.emplace("Comment", std::string(bytes.substr(0, bytes.find('\0'))));
      details.comments.emplace_back(bytes);
    } else if (bytes.starts_with(kExtendedXmp)) {
      extended_xmp.push_back(bytes.substr(kExtendedXmp.size()));
    }
  }
  if (const auto other = gain_map_from_xmp(metadata.xmp);
      other && !(part.gain_map && part.gain_map->is_usable))
    part.gain_map = other;
  read_extended_xmp(std::move(extended_xmp), metadata, details);
  PhotoshopResources resources = split_resources(photoshop);
  metadata.iptc = std::move(resources.iptc);
  details.photoshop_resources = std::move(resources.others);
  part.colour.icc = read_profile(jpeg);

  if (jpeg.X_density == 0 || jpeg.Y_density == 0) return;
  const double unit = jpeg.density_unit == 2 ? 2.54 : 1;
  if (jpeg.density_unit != 0) metadata.dots_per_inch = {jpeg.X_density * unit, jpeg.Y_density * unit};
  if (jpeg.density_unit == 0) details.aspect = {jpeg.X_density, jpeg.Y_density};
}

void write_jpeg_markers(jpeg_compress_struct& jpeg, const Description& part, bool strip) {
  const Metadata& metadata = part.metadata;
  const auto* source = strip ? nullptr : part.details<JpegDetails>();
  write_marker(jpeg, kApp1, kExif, metadata.exif);
  write_xmp(jpeg, metadata.xmp, source);
  if (const Bytes& icc = part.colour.icc; !icc.empty()) {
    jpeg_write_icc_profile(&jpeg, reinterpret_cast<const JOCTET*>(icc.data()), icc.size());
  }
  write_marker(jpeg, kApp13, kPhotoshop,
               iptc_resource(metadata.iptc) + (source != nullptr ? source->photoshop_resources : Bytes()));
  if (source != nullptr) {
    for (const Bytes& comment : source->comments) write_marker(jpeg, JPEG_COM, {}, comment);
  } else if (const std::string* comment = metadata.text("Comment")) {
    write_marker(jpeg, JPEG_COM, {}, *comment);
  }
  write_marker(jpeg, JPEG_COM, {}, notes_to_text(part.notes));
}

}  // namespace pyrblur::io
