#include "cli/advice.h"

namespace pyrblur::cli {
namespace {

std::string_view advice_for(Remedy remedy) {
  switch (remedy) {
    case Remedy::none:
      break;
    case Remedy::allow_more_memory:
      return "raise --max-memory";
    case Remedy::allow_more_pixels:
      return "raise it with --max-pixels";
    case Remedy::allow_nonfinite:
      return "without --nonfinite error they are left out";
    case Remedy::choose_background:
      return "--background chooses the colour";
    case Remedy::choose_channels:
      return "choose channels with --channels";
    case Remedy::choose_colour_and_alpha:
      return "give --channels both together, or keep the input's format";
    case Remedy::choose_same_channels:
      return "give collapse the same --channels as pyramid";
    case Remedy::give_depth_map:
      return "give --depth-map a file or a channel";
    case Remedy::give_mask:
      return "--mask marks other pixels";
    case Remedy::grow_canvas:
      return "add --grow to make room around it";
    case Remedy::name_input_format:
      return "if it is one, name that with --input-format";
    case Remedy::read_as_light:
      return "--input-space linear takes it as light";
    case Remedy::read_as_raw:
      return "read it with --input-format dng";
    case Remedy::store_8_bits:
      return "add --depth 8, or choose --compression zip";
    case Remedy::store_floats:
      return "--depth float keeps them";
    case Remedy::strip_metadata:
      return "--strip silences this";
    case Remedy::tone_map:
      return "write EXR to keep them, or use `pyrblur tonemap` to fit them";
    case Remedy::use_cpu:
      return "use --backend cpu";
  }
  return {};
}

}  // namespace

std::string with_advice(std::string_view message, Remedy remedy) {
  return std::string(message).append(remedy == Remedy::none ? "" : "; ").append(advice_for(remedy));
}

}  // namespace pyrblur::cli
