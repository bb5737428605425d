// In a build without pugixml, a file whose XML would have to be read fails. Copying the XML unread could copy
// a sharp thumbnail.
#include "core/error.h"
#include "core/io/libraries.h"
#include "core/io/metadata/ome.h"
#include "core/io/metadata/xmp.h"

namespace pyrblur::io {

std::optional<Bytes> revise_xmp(const Bytes& /*xmp*/, XmpChanges /*changes*/) {
  throw Error(left_out_message("xml"), Remedy::strip_metadata);
}

std::vector<std::string> xmp_values(const Bytes& /*xmp*/, std::string_view /*name*/) {
  throw_left_out("xml");
}

std::string revise_ome(const std::string& /*text*/, std::span<const OmePageChange> /*pages*/) {
  throw_left_out("xml");
}

std::vector<std::vector<OmeAxis>> ome_page_axes(const std::string& /*text*/) { throw_left_out("xml"); }

}  // namespace pyrblur::io
