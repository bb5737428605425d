#include "core/io/write/measurements.h"

#include <fmt/format.h>

#include <cmath>

namespace pyrblur::io {
namespace {

struct Extent {
  double least = INFINITY;
  double most = -INFINITY;
};

bool is_measured(const InputPart& input, int channel) {
  return channel >= 0 && channel != input.main.alpha && channel != input.stored.mask_channel();
}

// Returns the range of the physical values over all parts, since a stack needs a single scale.
Extent extent_of(StoredFile& source) {
  Extent extent;
  for (int part = 0; part < std::ssize(source.parts()); ++part) {
    const InputPart& input = source.parts()[part];
    if (!input.stored.physical) continue;
    const auto [scale, offset] = *input.stored.physical;
    std::vector<int> channels = input.chosen;
    std::erase_if(channels, [&](int channel) { return !is_measured(input, channel); });
    if (channels.empty()) continue;
    const Unpacker unpacker(input, channels, Unpacker::Into::stored_values);
    const std::unique_ptr<RowsIn> rows = source.rows_of(part);
    std::vector<float> row(channels.size() * input.stored.data.width);
    for (int y = 0; y < input.stored.data.height; ++y) {
      rows->hold({y, y + 1});
      unpacker.unpack(rows->row(y), input.stored.data.width, row.data());
      for (const float sample : row) {
        const double value = offset + scale * sample;
        if (std::isfinite(value)) extent = {std::min(extent.least, value), std::max(extent.most, value)};
      }
    }
  }
  return extent.least <= extent.most ? extent : Extent{0, 0};
}

// Returns whether all the part's physical values are whole numbers.
bool are_counts(const Description& part, Physical physical) {
  const Storage storage = part.channels[0].storage;
  const double codes = part.bits > 0 ? std::exp2(part.bits) - 1 : top_of(storage);
  const double step = physical.scale * (is_normalised(storage) ? 1 / codes : part.integer_step);
  return std::abs(step - 1) < 1e-6 && std::fmod(physical.offset, 1) == 0;
}

// Chooses the scale and offset for integer samples. Whole counts are stored as they are if they fit.
// Otherwise the range of values is spread over the integer codes. The top code is reserved if there is
// no-data.
Physical fit_into(Storage storage, Extent extent, bool counts, bool has_no_data, bool can_declare) {
  const double top = top_of(storage);
  const double usable = has_no_data ? top - 1 : top;
  // If the file cannot declare a scale, only whole numbers keep their values.
  const bool rounds_well = counts || (!can_declare && extent.most > 1);
  if (rounds_well && extent.least > -0.5 && extent.most < usable + 0.5) return {top, 0};
  const double least = can_declare ? extent.least : std::min(extent.least, 0.0);
  const double most = can_declare ? extent.most : std::max(extent.most, 1.0);
  return {(most > least ? most - least : 1) * top / usable, least};
}

// Lists the feeds whose samples are measurements, as opposed to alpha or a mask.
std::vector<Feed*> measured_feeds(const InputPart& input, OutputPart& output) {
  std::vector<Feed*> feeds;
  for (int c = 0; c < std::ssize(output.feeds); ++c) {
    const std::vector<Feed::Term>& terms = output.feeds[c].terms;
    if (!terms.empty() && c != output.alpha && (terms[0].source < 0 || is_measured(input, terms[0].source)))
      feeds.push_back(&output.feeds[c]);
  }
  return feeds;
}

// If alpha is dropped, what was transparent must become a physical zero, which is not a sample of zero if
// there is an offset.
void lay_over_zero(const InputPart& input, Physical physical, OutputPart& output) {
  if (!output.dropped_alpha || physical.offset == 0) return;
  const auto zero = static_cast<float>(-physical.offset / physical.scale);
  for (Feed* feed : measured_feeds(input, output)) {
    feed->constant += zero;
    feed->terms.push_back({output.dropped_alpha->source, output.dropped_alpha->row, -zero});
  }
}

void rescale(const InputPart& input, Physical from, Physical to, OutputPart& output) {
  for (Feed* feed : measured_feeds(input, output)) {
    // A channel that is copied keeps its offset, even if the processed ones have become differences.
    const bool has_offset = output.layout.picture.units == Picture::Units::same || feed->terms[0].row < 0;
    for (Feed::Term& term : feed->terms) term.weight *= static_cast<float>(from.scale / to.scale);
    feed->constant = static_cast<float>(
        (feed->constant * from.scale + (has_offset ? from.offset : 0) - to.offset) / to.scale);
  }
}

// Chooses the output's no-data value. That is the input's value if it survives the conversion, and otherwise
// NaN or the integer code that is least likely to be data.
double no_data_for(const Description& input, const OutputPart& output, const FileFormat& format) {
  const Description& stored = output.stored;
  const Storage storage = stored.channels[0].storage;
  const Storage before = input.channels[0].storage;
  if (stored.keeps_sample_type) return input.no_data.value();
  double value = input.no_data.value() / top_of(before);
  const bool is_physical = input.physical && stored.physical;
  if (is_physical)
    value = (input.physical->offset + input.physical->scale * value - stored.physical->offset) /
            stored.physical->scale;
  if (!is_normalised(storage)) {
    const bool survives =
        storage == Storage::f32 && format.name != "fits" && (is_physical || before == storage);
    return survives ? static_cast<float>(value) : NAN;
  }
  const double code = value * top_of(storage);
  if (code >= 0 && code <= top_of(storage) && std::abs(code - std::round(code)) < 0.01)
    return std::round(code);
  return is_physical ? top_of(storage) : 0;
}

}  // namespace

void keep_measurements(StoredFile& source, const OutputTarget& target, std::vector<OutputPart>& outputs,
                       Warnings& warnings) {
  const bool can_declare = target.format.name == "fits";
  std::optional<Extent> extent;
  for (OutputPart& output : outputs) {
    const InputPart& input = source.parts()[output.layout.source_part];
    const Picture& picture = output.layout.picture;
    Description& stored = output.stored;
    const Storage storage = stored.channels[0].storage;
    const bool is_own = target.same_format() && target.format.has(kDirect);
    // In integers, differences are centred on one half, and so are no longer in the input's units.
    const bool has_units = picture.units == Picture::Units::same ||
                           (picture.units == Picture::Units::difference && !is_normalised(storage));
    const bool changes_depth = is_own && has_units && (target.options.depth || !is_normalised(storage));
    if (is_own && input.stored.physical && picture.units == Picture::Units::same)
      lay_over_zero(input, *input.stored.physical, output);
    const bool is_same =
        is_normalised(storage) && storage == input.stored.channels[0].storage && input.stored.bits == 0;
    if (stored.keeps_sample_type || (changes_depth && is_same)) {
      stored.physical = input.stored.physical;
    } else if (const std::optional<Physical>& from = input.stored.physical; from && changes_depth) {
      if (is_normalised(storage) && !extent) extent = extent_of(source);
      const bool counts = are_counts(input.stored, *from);
      const Physical to = is_normalised(storage) ? fit_into(storage, extent.value(), counts,
                                                            input.stored.no_data.has_value(), can_declare)
                                                 : Physical();
      rescale(input, *from, to, output);
      stored.physical = to;
      if (!can_declare && to != Physical{top_of(storage)}) {
        warnings.emplace_back(
            fmt::format(
                "its values do not fit this depth as they are, so each stands for {:.6g} + {:.6g} * sample",
                to.offset, to.scale / top_of(storage)),
            Remedy::store_floats);
      }
    }

    // A file that has a mask channel needs no special value.
    if (!input.has_no_data || (!input.stored.no_data && stored.mask_channel() >= 0)) continue;
    if (is_own && input.stored.no_data) stored.no_data = no_data_for(input.stored, output, target.format);
    output.no_data_value = stored.no_data.value_or(is_normalised(storage) ? 0 : NAN);
  }
}

}  // namespace pyrblur::io
