#pragma once

#include "core/io/codecs/radiance/rgbe.h"

namespace pyrblur::io {

struct RadianceDetails : NativeDetails {
  // The stored values are the light times these: the product of the header's EXPOSURE and COLORCORR lines.
  Factors exposure{1, 1, 1};
  std::vector<std::string> exposure_lines;
  std::vector<std::string> other_lines;  // such as comments, and the view of a rendering
  Window display;
};

// Consumes the header, and the line with the size. `native` is RadianceDetails.
Description read_radiance_header(ByteStream& bytes);
// With the lines of `source`, if there is one.
std::string radiance_header(const Description& part, const RadianceDetails* source);

}  // namespace pyrblur::io
