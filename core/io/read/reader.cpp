#include "core/io/read/reader.h"

#include <fmt/format.h>

#include <cmath>
#include <cstdint>

#include "core/io/read/channels.h"

namespace pyrblur::io {
namespace {

Picture::Values values_of(const InputPart& input, const ReadOptions& options) {
  if (input.colour.is_float && !options.input_space && is_labelled_as_differences(input.stored))
    return Picture::Values::differences;
  return input.colour.as_stored ? Picture::Values::stored : Picture::Values::light;
}

// Returns the sample that stands for a physical zero. An offset that is far larger than the samples counts as
// none, because floats about that zero would lose the samples' last digits.
float zero_of(const InputPart& input) {
  if (!input.stored.physical || input.chosen.empty() || !input.curve_of(input.chosen[0]).is_linear())
    return 0;
  const double zero = -input.stored.physical->offset / input.stored.physical->scale;
  const double most = is_normalised(input.stored.channels[input.chosen[0]].storage) ? 4 : 4 * UINT16_MAX;
  return std::abs(zero) <= most ? static_cast<float>(zero) : 0;
}

Picture describe(const InputPart& input, const ReadOptions& options) {
  std::vector<int> others = all_channels(input.stored);
  for (const int channel : input.chosen) others[channel] = -1;
  std::erase(others, -1);
  const std::vector<std::string> names = names_of(input.stored, input.chosen);
  Picture picture{.data = input.stored.data,
                  .display = input.stored.display,
                  .orientation = input.stored.orientation,
                  .channels = names,
                  .layers = find_layers(names),
                  .data_channels = names_of(input.stored, others),
                  .values = values_of(input, options),
                  .is_float = input.colour.is_float,
                  .has_no_data = input.has_no_data,
                  .zero = zero_of(input),
                  .stack = input.stored.stack,
                  .view = input.stored.view,
                  .sphere = input.stored.sphere,
                  .notes = input.stored.notes};
  for (const int channel : input.chosen) picture.curves.push_back(input.curve_of(channel));
  picture.set_primaries(input.colour.primaries());
  return picture;
}

// Some channels of a part, over a canvas.
class PartSource final : public RowSource {
 public:
  PartSource(StoredFile& file, int part, const std::vector<int>& channels, Unpacker::Into into, Window canvas)
      : stored_(file.rows_of(part)),
        unpacker_(file.parts()[part], channels, into),
        shape_{canvas.width, canvas.height, static_cast<int>(channels.size())},
        columns_(columns_in(canvas, file.parts()[part].stored.data)),
        rows_(rows_in(canvas, file.parts()[part].stored.data)),
        pixel_bytes_(file.parts()[part].stored.pixel_bytes()) {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return true; }
  void hold(Range rows) override { stored_->hold(shifted(rows, -rows_.first)); }

  const float* read(int y, Range columns, float* scratch) const override {
    const Range inside = within(rows_, y) ? clipped(columns, columns_) : Range{columns.first, columns.first};
    const auto at = [&](int x) { return scratch + (x - columns.first) * shape_.channels; };
    std::fill(scratch, at(inside.first), 0.0F);
    std::fill(at(inside.last), at(columns.last), 0.0F);
    if (inside.size() > 0) unpacker_.unpack(stored(y, inside), inside.size(), at(inside.first));
    return scratch;
  }

  const std::byte* stored(int y, Range columns) const override {
    if (!within(rows_, y) || clipped(columns, columns_) != columns) return nullptr;
    return stored_->row(y - rows_.first) + (columns.first - columns_.first) * pixel_bytes_;
  }

  const Encoding* encoding() const override {
    const bool is_all_stored = columns_ == Range{0, shape_.width} && rows_ == Range{0, shape_.height};
    return is_all_stored ? unpacker_.encoding() : nullptr;
  }

 private:
  std::unique_ptr<RowsIn> stored_;
  Unpacker unpacker_;
  Shape shape_;
  Range columns_;  // of the data window, on the canvas
  Range rows_;
  std::size_t pixel_bytes_;
};

}  // namespace

Reader::Reader(const std::filesystem::path& path, const ReadOptions& options) : file(path, options) {
  pictures_.reserve(file.parts().size());
  for (const InputPart& part : file.parts()) pictures_.push_back(describe(part, options));
}

std::shared_ptr<RowSource> Reader::open(int part, Window canvas) {
  const InputPart& input = file.parts().at(part);
  if (input.chosen.empty()) throw Error("this part holds only data", Remedy::choose_channels);
  const auto into =
      covers(input.chosen, input.main) ? Unpacker::Into::linear_premultiplied : Unpacker::Into::linear;
  return std::make_shared<PartSource>(file, part, input.chosen, into, canvas);
}

std::shared_ptr<RowSource> Reader::open_channel(int part, const std::string& name, Window canvas) {
  const Description& stored = file.parts().at(part).stored;
  const std::vector<std::string> names = names_of(stored, all_channels(stored));
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    throw Error(fmt::format("there is no channel '{}'; the channels are {}", name, list_names(names)));
  const std::vector channel{static_cast<int>(found - names.begin())};
  return std::make_shared<PartSource>(file, part, channel, Unpacker::Into::stored_values, canvas);
}

}  // namespace pyrblur::io
