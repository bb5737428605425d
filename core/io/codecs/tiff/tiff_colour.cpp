#include "core/io/codecs/tiff/tiff_colour.h"

#include <algorithm>
#include <limits>

#include "core/io/codecs/icc.h"
#include "core/io/codecs/samples.h"

namespace pyrblur::io {
namespace {

template <class Sample>
TiffRowFinisher invert(std::size_t width, std::size_t samples, Sample white) {
  return [=](std::byte* row) {
    auto* pixel = reinterpret_cast<Sample*>(row);
    for (std::size_t x = 0; x < width; ++x, pixel += samples) *pixel = white - *pixel;
  };
}

template <class Sample>
TiffRowFinisher look_up(const Tiff& tiff, const TiffDetails& page) {
  constexpr std::uint64_t kFull = std::numeric_limits<Sample>::max();
  std::array<const std::uint16_t*, 3> map{};
  if (TIFFGetField(tiff.handle(), TIFFTAG_COLORMAP, map.data(), &map[1], &map[2]) != 1) {
    throw Error("the file is corrupt: its palette is missing");
  }
  const std::size_t last = (std::size_t{1} << page.sample.bits) - 1;
  // Some old writers stored 8-bit entries.
  const auto is_narrow = [&](const std::uint16_t* entries) {
    return *std::max_element(entries, entries + last + 1) <= UINT8_MAX;
  };
  const std::uint64_t map_full = std::all_of(map.begin(), map.end(), is_narrow) ? UINT8_MAX : UINT16_MAX;
  // Indices were scaled like any other sample.
  std::vector<std::array<Sample, 3>> colours(kFull + 1);
  for (std::size_t index = 0; index <= last; ++index) {
    for (int c = 0; c < 3; ++c)
      colours[rescale(index, last, kFull)][c] = rescale(map[c][index], map_full, kFull);
  }
  return
      [colours, width = page.size.width, samples = static_cast<std::size_t>(page.samples)](std::byte* row) {
        auto* const all = reinterpret_cast<Sample*>(row);
        for (int x = width - 1; x >= 0; --x) {
          const Sample* const from = all + x * samples;
          Sample* const to = all + x * (samples + 2);
          const std::array<Sample, 3>& colour = colours[*from];
          std::copy_backward(from + 1, from + samples, to + samples + 2);
          std::copy(colour.begin(), colour.end(), to);
        }
      };
}

template <class Sample>
TiffRowFinisher from_lab(const TiffDetails& page, const Description& part) {
  // TIFF's own Lab has signed a and b; the ICC's are offset by half the range.
  const Sample offset =
      page.photometric == PHOTOMETRIC_CIELAB ? std::numeric_limits<Sample>::max() / 2 + 1 : 0;
  return [offset, width = page.size.width, samples = page.samples,
          convert = lab_converter(part)](std::byte* row) {
    auto* pixel = reinterpret_cast<Sample*>(row);
    for (int x = 0; x < width; ++x, pixel += samples) {
      pixel[1] ^= offset;
      pixel[2] ^= offset;
    }
    convert(row, row, width);
  };
}

template <class Sample>
TiffRowFinisher integer_finisher(const Tiff& tiff, const TiffDetails& page, const Description& part) {
  const bool is_lab = page.photometric == PHOTOMETRIC_CIELAB || page.photometric == PHOTOMETRIC_ICCLAB;
  if (is_lab && page.samples >= 3) return from_lab<Sample>(page, part);
  if (page.photometric == PHOTOMETRIC_PALETTE) return look_up<Sample>(tiff, page);
  if (page.photometric != PHOTOMETRIC_MINISWHITE) return {};
  return invert(page.size.width, page.samples, std::numeric_limits<Sample>::max());
}

}  // namespace

TiffRowFinisher tiff_row_finisher(const Tiff& tiff, const Description& part) {
  const TiffDetails& page = *part.details<TiffDetails>();
  if (page.sample.storage() == Storage::u8) return integer_finisher<std::uint8_t>(tiff, page, part);
  if (page.sample.storage() == Storage::u16) return integer_finisher<std::uint16_t>(tiff, page, part);
  if (page.photometric == PHOTOMETRIC_MINISWHITE) return invert(page.size.width, page.samples, 1.0F);
  if (!page.is_logluv() || page.samples != 3) return {};
  return [width = page.size.width](std::byte* row) { xyz_to_rgb(row, width); };
}

}  // namespace pyrblur::io
