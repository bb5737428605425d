#include "core/ops/mask/mask.h"

#include <fmt/format.h>

#include <set>

#include "core/ops/fill/inpaint.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

// A feather or a resampling leaves rounding errors in what is meant to be exactly 0 or 1.
float tidied(float share, bool is_inverted) {
  constexpr float kNoise = 4e-6F;
  if (is_inverted) share = 1 - share;
  return share < kNoise ? 0 : share > 1 - kNoise ? 1 : share;
}

// Adds part of a row, which is not above the others, to the areas.
void add_row(std::vector<PerAxis<Range>>& areas, int y, Range columns) {
  if (columns.size() <= 0) return;
  if (areas.empty() || areas.back().y.last < y) areas.push_back({columns, {y, y}});
  PerAxis<Range>& area = areas.back();
  area = {{std::min(area.x.first, columns.first), std::max(area.x.last, columns.last)},
          {area.y.first, y + 1}};
}

Range nonzero_part(const float* values, int count) {
  Range part{0, count};
  while (part.first < part.last && values[part.first] == 0) ++part.first;
  while (part.first < part.last && values[part.last - 1] == 0) --part.last;
  return part;
}

// The shape of a cut-out is in its alpha, and its colour says nothing.
bool is_cut_out(ConstView pixels, const Layer& layer) {
  constexpr float kTolerance = 1e-3F;
  const float* first = nullptr;
  bool is_opaque = true;
  for (int y = 0; layer.alpha >= 0 && y < pixels.shape.height; ++y) {
    for (int x = 0; x < pixels.shape.width; ++x) {
      const float* pixel = pixels.pixel(x, y);
      const float alpha = pixel[layer.alpha];
      is_opaque = is_opaque && alpha >= 1;
      if (!(alpha > 0)) continue;
      if (first == nullptr) first = pixel;
      for (const int c : layer.colour) {
        if (std::abs(pixel[c] / alpha - first[c] / first[layer.alpha]) > kTolerance) return false;
      }
    }
  }
  return !is_opaque;
}

Image read_mask(const SideInput& side, int part, Job& job) {
  const Image pixels = side.read(part, job);
  const Layer& layer = side.input->parts()[part].layers.front();
  return luminance_plane(pixels, is_cut_out(pixels, layer) ? Layer{{layer.alpha}} : layer);
}

Window place(const Region& region, const Picture& picture) {
  const auto pixels = [&](Length length) {
    return static_cast<int>(std::clamp<double>(std::round(length.on(picture)), -kMaxSide, kMaxSide));
  };
  const Window wanted{pixels(region.x), pixels(region.y), std::max(pixels(region.width), 1),
                      std::max(pixels(region.height), 1)};
  const Shape stored = picture.shape(picture.display);
  const PerAxis<int> size = to_stored_axes<int>({stored.width, stored.height}, picture.orientation);
  const Window inside = overlap({0, 0, size.x, size.y}, wanted);
  if (inside.width == 0 || inside.height == 0)
    throw Error(
        fmt::format("the region {} lies outside the picture, which is {}x{}", region.name, size.x, size.y));
  Window window = to_stored_window(inside, stored, picture.orientation);
  window.x += picture.display.x - picture.canvas().x;
  window.y += picture.display.y - picture.canvas().y;
  return window;
}

// For each of the output's channels, the input's that stands for it; empty if they are the same.
std::vector<int> matching_channels(const Picture& input, const Picture& output) {
  if (input.channels == output.channels) return {};
  const Layer& from = input.layers.front();
  const Layer& to = output.layers.front();
  std::vector<int> channels(output.channels.size(), from.alpha);
  for (std::size_t c = 0; c < to.colour.size(); ++c)
    channels[to.colour[c]] = from.colour[std::min(c, from.colour.size() - 1)];
  return channels;
}

// The same over a window of its canvas.
Coverage cropped(const Coverage& coverage, Range columns, Range rows) {
  Coverage part{[=, read = coverage.read](int y, Range some, float* shares) {
    read(y + rows.first, shifted(some, columns.first), shares);
  }};
  for (const auto& [x, y] : coverage.areas) {
    const PerAxis<Range> area{shifted(clipped(columns, x), -columns.first),
                              shifted(clipped(rows, y), -rows.first)};
    if (area.x.size() > 0 && area.y.size() > 0) part.areas.push_back(area);
  }
  return part;
}

}  // namespace

Mask::Mask(const Selection& selection, const Picture& picture, const Context& context)
    : backend_(context.backend()),
      shape_(picture.shape(picture.canvas()).with_channels(1)),
      is_inverted_(selection.is_inverted),
      feather_{selection.feather.on(picture)} {
  for (const Region& region : selection.regions) regions_.push_back(place(region, picture));
  if (!selection.file) return;
  const SidePlane& file = file_.emplace(*selection.file, picture, context);
  if (file.has_same_shape()) return;
  throw Error(fmt::format(
      "the mask {} has {}x{} pixels, which is another shape than the picture's {}x{} as displayed",
      selection.file->name, file.size().x, file.size().y, file.picture_size().x, file.picture_size().y));
}

Coverage Mask::load_plane(const SidePlane& file) const {
  Image plane = file.read(read_mask);
  fill_nonfinite(plane.view());
  const auto tidy = [&](bool is_inverted) {
    for_each_row(shape_, [&](int y) {
      for (float& share : std::span(plane.row(y), shape_.width)) share = tidied(share, is_inverted);
    });
  };
  for (const Window& region : regions_) {
    for (int y = region.y; y < region.y + region.height; ++y)
      std::fill_n(plane.pixel(region.x, y), region.width, 1.0F);
  }
  tidy(is_inverted_);
  if (!feather_.is_identity()) {
    plane = blur(backend_, feather_, plane);
    tidy(false);
  }

  std::vector<PerAxis<Range>> areas;
  for (int y = 0; y < shape_.height; ++y) add_row(areas, y, nonzero_part(plane.row(y), shape_.width));
  return {[kept = std::make_shared<Image>(std::move(plane))](int y, Range columns, float* shares) {
            std::copy_n(kept->pixel(columns.first, y), columns.size(), shares);
          },
          areas};
}

// The regions' top and bottom edges cut the picture into strips, in each of which all rows are alike. A strip
// is the product of a row and a column, and stays one when it is feathered. So no plane is needed.
Coverage Mask::load_regions() const {
  struct Strip {
    Image across;
    Image down;  // also one row
    Range columns;
  };
  const auto feathered = [](const Image& line, double sigma) {
    return blur(cpu_backend(), {{sigma, 0}}, line);
  };

  std::set<int> edges;
  for (const Window& region : regions_) edges.insert({region.y, region.y + region.height});
  const auto strips = std::make_shared<std::vector<Strip>>();
  std::int64_t covered = 0;
  for (auto top = edges.begin(), bottom = std::next(top); bottom != edges.end(); top = bottom++) {
    Image across = Image::filled({shape_.width, 1, 1}, 0);
    Image down = Image::filled({shape_.height, 1, 1}, 0);
    for (const Window& region : regions_) {
      if (within({region.y, region.y + region.height}, *top))
        std::fill_n(across.pixel(region.x, 0), region.width, 1.0F);
    }
    std::fill(down.pixel(*top, 0), down.pixel(*bottom, 0), 1.0F);
    covered += std::count(across.row(0), across.row(0) + shape_.width, 1.0F) * (*bottom - *top);
    across = feathered(across, feather_.sigma.x);
    const Range columns = nonzero_part(across.row(0), shape_.width);
    if (columns.size() > 0)
      strips->push_back({std::move(across), feathered(down, feather_.sigma.y), columns});
  }

  Coverage coverage{[strips, is_inverted = is_inverted_](int y, Range columns, float* shares) {
    std::fill_n(shares, columns.size(), 0.0F);
    for (const Strip& strip : *strips) {
      const float share = strip.down.row(0)[y];
      const Range part = share > 0 ? clipped(columns, strip.columns) : Range();
      for (int x = part.first; x < part.last; ++x)
        shares[x - columns.first] += share * strip.across.row(0)[x];
    }
    for (float& share : std::span(shares, columns.size())) share = tidied(share, is_inverted);
  }};
  if (is_inverted_ && covered < static_cast<std::int64_t>(shape_.pixels()))
    coverage.areas = {{{0, shape_.width}, {0, shape_.height}}};
  for (int y = 0; !is_inverted_ && y < shape_.height; ++y) {
    for (const Strip& strip : *strips)
      add_row(coverage.areas, y, strip.down.row(0)[y] > 0 ? strip.columns : Range());
  }
  return coverage;
}

std::size_t Mask::bytes() const {
  const std::size_t sides = shape_.width + shape_.height;
  if (!file_)
    return sides *
           (2 * regions_.size() * sizeof(float) + (feather_.is_identity() ? 0 : kMostTableBytesPerPixel));
  return file_->bytes() +
         (feather_.is_identity() ? 0 : shape_.float_bytes() + blur_bytes(backend_, feather_, shape_));
}

Operation masked(const Operation& operation, const Selection& selection) {
  if (!selection.is_given()) return operation;
  const auto prepare = [selection, inner = operation.prepare](const Picture& picture,
                                                              const Context& context) {
    const Mask mask(selection, picture, context);
    Stages stages = inner(picture, context);
    // A selection that is wrong fails even if nothing is done to it.
    if (stages.empty())
      stages = {Stage::over(picture, blur_work(cpu_backend(), {}, picture.shape(picture.canvas())))};
    Stage& stage = stages.front();
    if (stages.size() > 1 || stage.canvas != stage.output_canvas || stage.output.display != picture.display)
      throw UsageError("a mask needs an operation that keeps the picture's size");

    const auto load = [mask, name = selection.file ? "the mask " + selection.file->name : "the regions",
                       columns = columns_in(picture.canvas(), stage.canvas),
                       rows = rows_in(picture.canvas(), stage.canvas)] {
      const Coverage coverage = mask.load();
      if (coverage.areas.empty())
        throw Error(fmt::format("nothing is selected by {}, so nothing would change", name));
      return cropped(coverage, columns, rows);
    };
    stage.mask = {load, mask.bytes(), matching_channels(picture, stage.output)};
    return stages;
  };
  return {prepare, operation.carry};
}

}  // namespace pyrblur::ops
