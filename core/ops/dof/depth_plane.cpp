#include "core/ops/dof/depth_plane.h"
#include "core/image/orientation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/ops/common/side_plane.h"
#include "core/text.h"

namespace pyrblur::ops {
namespace {

std::vector<std::string> channel_names(const PictureInput& input) {
  std::vector<std::string> names;
  for (const Picture& part : input.parts()) {
    for (const auto* list : {&part.channels, &part.data_channels}) {
      std::copy_if(list->begin(), list->end(), std::back_inserter(names), [&](const std::string& name) {
        return std::count(names.begin(), names.end(), name) == 0;
      });
    }
  }
  return names;
}

// Returns the name Z, unless the renderer has only something like ViewLayer.Depth.Z.
std::string usual_channel(const PictureInput& input) {
  const std::vector<std::string> names = channel_names(input);
  if (std::count(names.begin(), names.end(), "Z") > 0) return "Z";
  for (const std::string& name : names) {
    for (const char* ending : {"depth.Z", "Depth.Z", "depth", "Depth"}) {
      if (name.ends_with(ending)) return name;
    }
  }
  return "Z";
}

// Returns the part from which to take a channel: part `index` itself, or else the first that has the channel,
// preferring one of the same view. Returns -1 if no part has it.
int holder_of(const PictureInput& input, int index, const std::string& name) {
  const std::vector<Picture>& parts = input.parts();
  const auto merit = [&](const Picture& part) {
    return std::tuple(part.has_channel(name), &part == &parts[index], part.view == parts[index].view);
  };
  const auto holder = std::max_element(
      parts.begin(), parts.end(), [&](const Picture& a, const Picture& b) { return merit(a) < merit(b); });
  return holder->has_channel(name) ? static_cast<int>(holder - parts.begin()) : -1;
}

// Reads a channel over the canvas of `picture`, which was made from part `index` and may have been resized
// since.
Image read_channel(PictureInput& input, int index, const std::string& name, const Picture& picture,
                   bool zero_is_far) {
  const Window from = input.parts()[index].canvas();
  const Window to = picture.canvas();
  const PerAxis<bool> is_mirrored = mirrored_axes(picture.orientation);
  const Image stored = read_all(*input.open_channel(holder_of(input, index, name), name, from));
  return compute_image({to.width, to.height, 1}, [&](int y, Range, float* row) {
    const float* source = stored.row(
        std::clamp(picture.placement.nearest_y(to.y + y, is_mirrored.y) - from.y, 0, from.height - 1));
    for (int x = 0; x < to.width; ++x) {
      const float z = source[std::clamp(picture.placement.nearest_x(to.x + x, is_mirrored.x) - from.x, 0,
                                        from.width - 1)];
      row[x] = z == 0 && zero_is_far ? INFINITY : z;
    }
  });
}

}  // namespace

DepthPlane depth_plane(const ImageArgument& source, bool zero_is_far, const Picture& picture,
                       const Context& context) {
  if (source.index) {
    const SidePlane plane(context.image(source), picture, context);
    if (!plane.has_same_size()) {
      throw Error(fmt::format("{} has {}x{} pixels, and must have the image's {}x{}",
                              context.image(source).name, plane.size().x, plane.size().y,
                              plane.picture_size().x, plane.picture_size().y));
    }
    const auto own_channel = [=](const SideInput& side, int part, const Job& job) {
      const std::string name = usual_channel(*side.input);
      if (holder_of(*side.input, part, name) < 0)
        return luminance_plane(read_side_input(side, part, job, "counted as infinitely far"),
                               side.input->parts()[part].layers.front());
      try {
        return read_channel(*side.input, part, name, side.input->parts()[part], zero_is_far);
      } catch (const Error& error) {
        throw error.about(side.name);
      }
    };
    return {[=] { return plane.read(own_channel); }, plane.bytes()};
  }

  PictureInput& input = context.job.input;
  const int part = context.part;
  const std::string name = source.text.empty() ? usual_channel(input) : source.text;
  const int holder = holder_of(input, part, name);
  if (holder < 0)
    throw Error(
        fmt::format("there is no channel '{}'; the channels are {}", name, join(channel_names(input), ", ")),
        Remedy::give_depth_map);
  const Shape stored = picture.shape(input.parts()[part].canvas()).with_channels(1);
  return {[=, &input] { return read_channel(input, part, name, picture, zero_is_far); },
          stored.float_bytes() + picture.shape(picture.canvas()).with_channels(1).float_bytes() +
              input.working_bytes(holder, band_rows(stored))};
}

}  // namespace pyrblur::ops
