#include <algorithm>

#include "core/io/codecs/jxl/jxl.h"

// JPEG XL numbers its curves, and most of its primaries, as CICP does.
namespace pyrblur::io {

ColourTag tag_from(const JxlColorEncoding& encoding) {
  ColourTag tag =
      encoding.transfer_function == JXL_TRANSFER_FUNCTION_GAMMA
          ? ColourTag{Transfer::gamma, 1 / encoding.gamma}
          : tag_from(Cicp{.transfer = encoding.transfer_function}).value_or(ColourTag{Transfer::srgb});
  tag.covers_floats = tag.is_cicp = true;
  if (encoding.color_space != JXL_COLOR_SPACE_RGB) return tag;
  Primaries& primaries = tag.primaries.emplace();
  double* next = primaries.data();
  for (const double* point : {encoding.primaries_red_xy, encoding.primaries_green_xy,
                              encoding.primaries_blue_xy, encoding.white_point_xy})
    next = std::copy_n(point, 2, next);
  return tag;
}

JxlColorEncoding jxl_colour(const ColourTag& tag, bool is_grey) {
  const Primaries primaries = tag.primaries.value_or(kSrgbPrimaries);
  JxlColorEncoding encoding{.color_space = is_grey ? JXL_COLOR_SPACE_GRAY : JXL_COLOR_SPACE_RGB,
                            .rendering_intent = JXL_RENDERING_INTENT_RELATIVE};
  encoding.primaries = resemble(primaries, kSrgbPrimaries)        ? JXL_PRIMARIES_SRGB
                       : resemble(primaries, kRec2020Primaries)   ? JXL_PRIMARIES_2100
                       : resemble(primaries, kDisplayP3Primaries) ? JXL_PRIMARIES_P3
                                                                  : JXL_PRIMARIES_CUSTOM;
  encoding.white_point =
      encoding.primaries == JXL_PRIMARIES_CUSTOM ? JXL_WHITE_POINT_CUSTOM : JXL_WHITE_POINT_D65;
  const double* next = primaries.data();
  for (double* point : {encoding.primaries_red_xy, encoding.primaries_green_xy, encoding.primaries_blue_xy,
                        encoding.white_point_xy}) {
    std::copy_n(next, 2, point);
    next += 2;
  }
  encoding.gamma = 1 / tag.gamma;
  encoding.transfer_function =
      tag.transfer == Transfer::gamma
          ? JXL_TRANSFER_FUNCTION_GAMMA
          : static_cast<JxlTransferFunction>(
                cicp_of({tag.transfer}).value_or(Cicp{.transfer = JXL_TRANSFER_FUNCTION_SRGB}).transfer);
  return encoding;
}

}  // namespace pyrblur::io
