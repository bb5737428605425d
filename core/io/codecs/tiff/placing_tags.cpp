#include "core/io/codecs/tiff/placing_tags.h"

#include <tiff.h>

#include <span>

#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

using Fields = std::map<int, TiffField>;
using Numbers = std::vector<double>;

constexpr int kPixelScale = 33550;
constexpr int kTiePoints = 33922;
constexpr int kTransformation = 34264;
constexpr int kGeoKeys = 34735;
constexpr int kRationalPolynomials = 50844;

// Calls `change` with the numbers of a tag, if it has at least `count`.
void revise(Fields& fields, int tag, std::size_t count, const std::function<void(Numbers&)>& change) {
  const auto found = fields.find(tag);
  if (found == fields.end() || found->second.type != TIFF_DOUBLE || found->second.count() < count) return;
  TiffField& field = found->second;
  Numbers numbers(field.count());
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = std::bit_cast<double>(load_number(field.values, 8 * i, 8, std::endian::little));
  change(numbers);
  field.values.clear();
  for (const double number : numbers)
    field.values += number_bytes(std::bit_cast<std::uint64_t>(number), 8, std::endian::little);
}

// GeoTIFF's PixelIsPoint: position 0 is the centre of the first pixel, and not its edge.
bool counts_from_centres(const Fields& fields) {
  constexpr int kRasterType = 1025;
  const auto keys = fields.find(kGeoKeys);
  for (std::size_t key = 4; keys != fields.end() && key + 3 < keys->second.count(); key += 4) {
    if (keys->second.number(key) == kRasterType) return keys->second.number(key + 3) == 2;
  }
  return false;
}

void follow_georeferencing(Fields& fields, const Placement& placement) {
  const PerAxis<double> scale = placement.scale;
  const PerAxis<double> between_centres{placement.offset.x + (scale.x - 1) / 2,
                                        placement.offset.y + (scale.y - 1) / 2};
  const PerAxis<double> offset = counts_from_centres(fields) ? between_centres : placement.offset;

  std::optional<PerAxis<double>> step;
  revise(fields, kPixelScale, 2, [&](Numbers& size) {
    step = {size[0], size[1]};
    size[0] *= scale.x;
    size[1] *= scale.y;
  });
  revise(fields, kTiePoints, 6, [&](Numbers& points) {
    for (std::size_t i = 0; i + 6 <= points.size(); i += 6) {
      points[i] = (points[i] - offset.x) / scale.x;
      points[i + 1] = (points[i + 1] - offset.y) / scale.y;
    }
    if (!step || points.size() > 6) return;
    // Many readers take a single point to be the corner.
    points[3] -= points[0] * scale.x * step->x;
    points[4] += points[1] * scale.y * step->y;
    points[0] = points[1] = 0;
  });
  revise(fields, kTransformation, 16, [&](Numbers& matrix) {
    for (const std::size_t row : {0, 4, 8}) {
      matrix[row + 3] += matrix[row] * offset.x + matrix[row + 1] * offset.y;
      matrix[row] *= scale.x;
      matrix[row + 1] *= scale.y;
    }
  });
  // The offsets and the scales of line and sample, which always count from centres.
  revise(fields, kRationalPolynomials, 92, [&](Numbers& model) {
    model[2] = (model[2] - between_centres.y) / scale.y;
    model[3] = (model[3] - between_centres.x) / scale.x;
    model[7] /= scale.y;
    model[8] /= scale.x;
  });
}

void follow_resolution(Fields& fields, int tag, double scale) {
  const auto found = fields.find(tag);
  if (scale == 1 || found == fields.end() || found->second.type != TIFF_RATIONAL ||
      found->second.count() != 1)
    return;
  Bytes& ratio = found->second.values;
  const auto term = [&](std::size_t at) {
    return static_cast<double>(load_number(ratio, at, 4, std::endian::little));
  };
  const double above = term(0);
  const double below = term(4) * scale;
  const double room = std::exp2(std::floor(std::log2(UINT32_MAX / std::max({above, below, 1.0}))));
  ratio = number_bytes(std::llround(above * room), 4, std::endian::little) +
          number_bytes(std::llround(below * room), 4, std::endian::little);
}

}  // namespace

void follow_placement(Fields& fields, const Placement& placement) {
  follow_georeferencing(fields, placement);
  follow_resolution(fields, tag::kResolutionX, placement.scale.x);
  follow_resolution(fields, tag::kResolutionY, placement.scale.y);
  for (const int tag : {TIFFTAG_XPOSITION, TIFFTAG_YPOSITION, TIFFTAG_PIXAR_IMAGEFULLWIDTH,
                        TIFFTAG_PIXAR_IMAGEFULLLENGTH, TIFFTAG_PIXAR_MATRIX_WORLDTOSCREEN})
    fields.erase(tag);
}

}  // namespace pyrblur::io
