#include <fmt/format.h>

#include "core/io/codecs/fits/fits.h"

// The keywords are those of Greisen and Calabretta (2002), and of the SIP convention for distortion.
namespace pyrblur::io {
namespace {

template <class Change>
bool change_card(FitsFile& file, const std::string& keyword, const Change& change) {
  const std::optional<double> value = file.number<double>(keyword);
  if (value) fits_modify_key_dbl(file.handle, keyword.c_str(), change(*value), -15, "&", &file.status);
  return value.has_value();
}

bool scale_card(FitsFile& file, const std::string& keyword, double factor) {
  return change_card(file, keyword, [factor](double value) { return value * factor; });
}

// The matrix is CD, or PC times CDELT, or CDELT alone. `suffix` names one of a unit's several systems.
void scale_matrix(FitsFile& file, const std::string& suffix, PerAxis<double> scale) {
  const auto factor = [&](int column) { return column == 1 ? scale.x : scale.y; };
  const auto scale_all = [&](const char* name) {
    bool has_any = false;
    for (const int row : {1, 2}) {
      for (const int column : {1, 2})
        has_any |= scale_card(file, fmt::format("{}{}_{}{}", name, row, column, suffix), factor(column));
    }
    return has_any;
  };
  if (scale_all("CD")) return;
  const bool has_pc = scale_all("PC");
  for (const int axis : {1, 2}) {
    const std::string keyword =
        has_pc ? fmt::format("PC{0}_{0}{1}", axis, suffix) : fmt::format("CDELT{}{}", axis, suffix);
    // One that is left out is 1.
    if (!file.number<double>(keyword)) {
      fits_write_key_dbl(file.handle, keyword.c_str(), factor(axis), -15, nullptr, &file.status);
    } else if (!has_pc) {
      scale_card(file, keyword, factor(axis));
    }
  }
}

void scale_distortion(FitsFile& file, PerAxis<double> scale) {
  constexpr int kHighestOrder = 9;
  for (const std::string name : {"A", "B", "AP", "BP"}) {
    for (int p = 0; p <= kHighestOrder && file.number<double>(name + "_ORDER"); ++p) {
      for (int q = 0; p + q <= kHighestOrder; ++q)
        scale_card(file, fmt::format("{}_{}_{}", name, p, q),
                   std::pow(scale.x, p) * std::pow(scale.y, q) / (name[0] == 'A' ? scale.x : scale.y));
    }
  }
}

}  // namespace

// FITS puts the centre of its first pixel at 1, and counts rows from the bottom.
void follow_placement(FitsFile& file, const Placement& placement, double old_height, double new_height) {
  const PerAxis<double> offset = placement.offset;
  const PerAxis<double> scale = placement.scale;
  for (const char letter : std::string_view(" ABCDEFGHIJKLMNOPQRSTUVWXYZ")) {
    const std::string suffix(letter == ' ' ? 0 : 1, letter);
    if (!change_card(file, "CRPIX1" + suffix, [&](double x) { return (x - 0.5 - offset.x) / scale.x + 0.5; }))
      continue;
    change_card(file, "CRPIX2" + suffix,
                [&](double y) { return new_height + 0.5 - (old_height + 0.5 - y - offset.y) / scale.y; });
    scale_matrix(file, suffix, scale);
  }
  scale_distortion(file, scale);
}

}  // namespace pyrblur::io
