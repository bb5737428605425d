#pragma once

#include "core/io/bytes.h"
#include "core/io/metadata/description.h"
#include "core/io/metadata/embedded_pictures.h"

// JPEG and PNG carry IPTC records inside Photoshop's image resource blocks.
namespace pyrblur::io {

struct PhotoshopResources {
  Bytes iptc;
  Bytes others;  // These are the other resources, such as clipping paths, verbatim and without thumbnails.
};

// Separates the IPTC records from the other resources. Embedded pictures and the copy of the XMP are dropped.
inline PhotoshopResources split_resources(std::string_view bytes) {
  constexpr std::uint64_t kIptc = 0x404;
  constexpr std::uint64_t kOldThumbnail = 0x409;
  constexpr std::uint64_t kThumbnail = 0x40c;
  constexpr std::uint64_t kXmpCopy = 0x424;
  PhotoshopResources resources;
  while (bytes.size() >= 12 && bytes.starts_with("8BIM")) {
    const std::uint64_t id = load_number(bytes, 4, 2);
    const std::size_t start = 6 + (load_number(bytes, 6, 1) + 2) / 2 * 2 + 4;
    if (start > bytes.size()) break;
    const std::size_t size = load_number(bytes, start - 4, 4);
    if (size > bytes.size() - start) break;
    if (id == kIptc) {
      resources.iptc = bytes.substr(start, size);
    } else if (id != kOldThumbnail && id != kThumbnail && id != kXmpCopy &&
               !holds_picture(bytes.substr(start, size))) {
      resources.others.append(bytes.substr(0, start + size)).append(size % 2, '\0');
    }
    bytes.remove_prefix(std::min(start + size + size % 2, bytes.size()));
  }
  return resources;
}

// Wraps IPTC records in a resource block.
inline Bytes iptc_resource(const Bytes& iptc) {
  if (iptc.empty()) return {};
  return Bytes("8BIM\x04\x04\0\0", 8) + number_bytes(iptc.size(), 4) + iptc + Bytes(iptc.size() % 2, '\0');
}

}  // namespace pyrblur::io
