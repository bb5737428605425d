#include <algorithm>
#include <cstdlib>

#include "core/io/codecs/jpeg/jpeg.h"
#include "core/io/metadata/notes.h"
#include "core/io/metadata/photoshop.h"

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
constexpr std::string_view kPhotoshop = "Photoshop 3.0\0"sv;

Bytes read_profile(jpeg_decompress_struct& jpeg) {
  JOCTET* bytes = nullptr;
  unsigned size = 0;
  if (jpeg_read_icc_profile(&jpeg, &bytes, &size) == FALSE) return {};
  const std::unique_ptr<JOCTET, decltype(&std::free)> owner(bytes, std::free);
  return {bytes, bytes + size};
}

// Phones keep whole pictures in extended XMP.
bool holds_picture(const std::pair<int, Bytes>& marker) {
  return marker.second.find("GImage:Data") != Bytes::npos || marker.second.find("GImg:image") != Bytes::npos;
}

void write_marker(jpeg_compress_struct& jpeg, int marker, std::string_view prefix, std::string_view body) {
  const std::size_t room = kMarkerBytes - prefix.size();
  for (std::size_t at = 0; at < body.size(); at += room) {
    const Bytes bytes = Bytes(prefix).append(body.substr(at, room));
    jpeg_write_marker(&jpeg, marker, reinterpret_cast<const JOCTET*>(bytes.data()), bytes.size());
  }
}

}  // namespace

void keep_jpeg_markers(jpeg_decompress_struct& jpeg) {
  for (const int marker : {kApp1, kApp2, kApp13, JPEG_COM}) jpeg_save_markers(&jpeg, marker, 0xffff);
}

void read_jpeg_markers(jpeg_decompress_struct& jpeg, Description& part, JpegDetails& details) {
  Metadata& metadata = part.metadata;
  Bytes photoshop;
  for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker != nullptr; marker = marker->next) {
    const std::string_view bytes(reinterpret_cast<const char*>(marker->data), marker->data_length);
    if (marker->marker == kApp1 && bytes.starts_with(kExif)) {
      if (metadata.exif.empty()) metadata.exif = bytes.substr(kExif.size());
    } else if (marker->marker == kApp1 && bytes.starts_with(kXmp)) {
      metadata.xmp = bytes.substr(kXmp.size());
    } else if (marker->marker == kApp13 && bytes.starts_with(kPhotoshop)) {
      photoshop += bytes.substr(kPhotoshop.size());
    } else if (marker->marker == JPEG_COM && bytes.starts_with(kNotePrefix)) {
      part.notes = notes_from_text(bytes);
    } else if (marker->marker == JPEG_COM) {
      metadata.attributes.emplace("Comment", std::string(bytes.substr(0, bytes.find('\0'))));
      details.markers.emplace_back(JPEG_COM, bytes);
    } else if (bytes.starts_with(kExtendedXmp)) {
      details.markers.emplace_back(kApp1, bytes);
    }
  }
  const auto is_xmp = [](const auto& marker) { return marker.first == kApp1; };
  if (std::any_of(details.markers.begin(), details.markers.end(), holds_picture))
    std::erase_if(details.markers, is_xmp);
  if (std::any_of(details.markers.begin(), details.markers.end(), is_xmp))
    metadata.native_only.emplace_back("extended XMP");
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
  write_marker(jpeg, kApp1, kXmp, metadata.xmp);
  if (const Bytes& icc = part.colour.icc; !icc.empty()) {
    jpeg_write_icc_profile(&jpeg, reinterpret_cast<const JOCTET*>(icc.data()), icc.size());
  }
  write_marker(jpeg, kApp13, kPhotoshop,
               iptc_resource(metadata.iptc) + (source != nullptr ? source->photoshop_resources : Bytes()));
  if (source != nullptr) {
    for (const auto& [marker, bytes] : source->markers) write_marker(jpeg, marker, {}, bytes);
  } else if (const std::string* comment = metadata.text("Comment")) {
    write_marker(jpeg, JPEG_COM, {}, *comment);
  }
  write_marker(jpeg, JPEG_COM, {}, notes_to_text(part.notes));
}

}  // namespace pyrblur::io
