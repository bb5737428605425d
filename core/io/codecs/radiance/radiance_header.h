#pragma once

#include "core/io/codecs/radiance/rgbe.h"

namespace pyrblur::io {

struct RadianceDetails : NativeDetails {
  // The stored values are the radiance times these factors, which are the product of the header's EXPOSURE
  // and COLORCORR lines.
  Factors exposure{1, 1, 1};
  std::vector<std::string> exposure_lines;
  std::vector<std::string> other_lines;  // These include comments, and the view of a rendering.
  Window display;
};

// Consumes the header and the resolution line. The result's `native` member is a RadianceDetails.
Description read_radiance_header(ByteStream& bytes);
// Returns the header text for `part`. It includes the header lines of `source`, unless that is null.
std::string radiance_header(const Description& part, const RadianceDetails* source);

}  // namespace pyrblur::io
