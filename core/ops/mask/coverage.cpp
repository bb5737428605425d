#include "core/ops/mask/coverage.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/ops/blur/blur.h"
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

// Adds some columns of row `y` to the areas. Rows must be added from top to bottom.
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

// Returns whether a mask has one colour throughout and some transparency. The shape of such a cut-out is in
// its alpha.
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

Image read_mask(const SideInput& side, int part, const Job& job) {
  const Image pixels = read_side_input(side, part, job);
  const Layer& layer = side.input->parts()[part].layers.front();
  return luminance_plane(pixels, is_cut_out(pixels, layer) ? Layer{{layer.alpha}} : layer);
}

}  // namespace

graph::Coverage coverage_of_file(const CoverageSpec& spec, const SidePlane& file, Backend& backend) {
  Image plane = file.read(read_mask);
  fill_nonfinite(plane.view());
  const auto tidy = [&](bool is_inverted) {
    for_each_row(spec.shape, [&](int y) {
      for (float& share : std::span(plane.row(y), spec.shape.width)) share = tidied(share, is_inverted);
    });
  };
  for (const Window& region : spec.regions) {
    for (int y = region.y; y < region.y + region.height; ++y)
      std::fill_n(plane.pixel(region.x, y), region.width, 1.0F);
  }
  tidy(spec.is_inverted);
  if (spec.feather != PerAxis<double>()) {
    plane = blur(backend, {spec.feather}, plane);
    tidy(false);
  }

  std::vector<PerAxis<Range>> areas;
  for (int y = 0; y < spec.shape.height; ++y) add_row(areas, y, nonzero_part(plane.row(y), spec.shape.width));
  return {[kept = std::make_shared<Image>(std::move(plane))](int y, Range columns, float* shares) {
            std::copy_n(kept->pixel(columns.first, y), columns.size(), shares);
          },
          areas};
}

// The regions' top and bottom edges cut the picture into strips, in each of which all rows are alike. A strip
// is the product of a row and a column, and stays one when it is feathered. So no plane is needed.
graph::Coverage coverage_of_regions(const CoverageSpec& spec) {
  struct Strip {
    Image across;
    Image down;  // This column is stored as a row too.
    Range columns;
  };
  const auto feathered = [](const Image& line, double sigma) {
    return blur(cpu_backend(), {{sigma, 0}}, line);
  };

  std::set<int> edges;
  for (const Window& region : spec.regions) edges.insert({region.y, region.y + region.height});
  const auto strips = std::make_shared<std::vector<Strip>>();
  std::int64_t covered = 0;
  for (auto top = edges.begin(), bottom = std::next(top); bottom != edges.end(); top = bottom++) {
    Image across = Image::filled({spec.shape.width, 1, 1}, 0);
    Image down = Image::filled({spec.shape.height, 1, 1}, 0);
    for (const Window& region : spec.regions) {
      if (within({region.y, region.y + region.height}, *top))
        std::fill_n(across.pixel(region.x, 0), region.width, 1.0F);
    }
    std::fill(down.pixel(*top, 0), down.pixel(*bottom, 0), 1.0F);
    covered += std::count(across.row(0), across.row(0) + spec.shape.width, 1.0F) * (*bottom - *top);
    across = feathered(across, spec.feather.x);
    const Range columns = nonzero_part(across.row(0), spec.shape.width);
    if (columns.size() > 0) strips->push_back({std::move(across), feathered(down, spec.feather.y), columns});
  }

  graph::Coverage coverage{[strips, is_inverted = spec.is_inverted](int y, Range columns, float* shares) {
    std::fill_n(shares, columns.size(), 0.0F);
    for (const Strip& strip : *strips) {
      const float share = strip.down.row(0)[y];
      const Range part = share > 0 ? clipped(columns, strip.columns) : Range();
      for (int x = part.first; x < part.last; ++x)
        shares[x - columns.first] += share * strip.across.row(0)[x];
    }
    for (float& share : std::span(shares, columns.size())) share = tidied(share, is_inverted);
  }};
  if (spec.is_inverted && covered < static_cast<std::int64_t>(spec.shape.pixels()))
    coverage.areas = {{{0, spec.shape.width}, {0, spec.shape.height}}};
  for (int y = 0; !spec.is_inverted && y < spec.shape.height; ++y) {
    for (const Strip& strip : *strips)
      add_row(coverage.areas, y, strip.down.row(0)[y] > 0 ? strip.columns : Range());
  }
  return coverage;
}

std::size_t coverage_of_regions_bytes(const CoverageSpec& spec) {
  const std::size_t plans = spec.feather == PerAxis<double>() ? 0 : kMostTableBytesPerPixel;
  return (1UL * spec.shape.width + spec.shape.height) * (2 * spec.regions.size() * sizeof(float) + plans);
}

std::size_t coverage_of_file_bytes(const CoverageSpec& spec, const SidePlane& file, Backend& backend) {
  if (spec.feather == PerAxis<double>()) return file.bytes();
  return file.bytes() + spec.shape.float_bytes() + blur_bytes(backend, {spec.feather}, spec.shape);
}

}  // namespace pyrblur::ops
