#pragma once

#include <jxl/color_encoding.h>
#include <jxl/types.h>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

inline JxlPixelFormat jxl_format(const Description& part) {
  constexpr JxlDataType kTypes[] = {JXL_TYPE_UINT8, JXL_TYPE_UINT16, JXL_TYPE_FLOAT16, JXL_TYPE_FLOAT};
  return {static_cast<std::uint32_t>(part.channels.size()),
          kTypes[static_cast<int>(to_sample_type(part.channels[0].storage))], JXL_NATIVE_ENDIAN, 0};
}

ColourTag tag_from(const JxlColorEncoding& encoding);
// Converts a tag to libjxl's colour encoding. The tag must name its transfer curve.
JxlColorEncoding jxl_colour(const ColourTag& tag, bool is_grey);

}  // namespace pyrblur::io
