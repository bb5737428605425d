#include "core/io/read/reader.h"

#include <fmt/core.h>

#include "core/blur/nonfinite.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/samples.h"
#include "core/io/metadata/exif.h"
#include "core/io/read/channels.h"
#include "core/io/read/reader_state.h"
#include "core/io/read/signatures.h"
#include "core/io/warnings.h"

namespace pyrblur::io {
namespace {

void check_size(const Description& part, std::uint64_t max_pixels) {
  if (part.data.width <= 0 || part.data.height <= 0 || part.channels.empty())
    throw Error("the image has no pixels");
  const auto span = [](std::int64_t a, std::int64_t a_size, std::int64_t b, std::int64_t b_size) {
    return std::max(a + a_size, b + b_size) - std::min(a, b);
  };
  const std::int64_t width = span(part.data.x, part.data.width, part.display.x, part.display.width);
  const std::int64_t height = span(part.data.y, part.data.height, part.display.y, part.display.height);
  check_pixel_count(width, height, max_pixels);
  if (std::max(width * part.channel_count(), height) > kMaxSide) {
    throw Error(fmt::format("{}x{} is too large: the limit is {} rows, and as many samples in a row", width,
                            height, kMaxSide));
  }
}

InputPart interpret(Description stored, std::vector<int> chosen, const ReadOptions& options,
                    std::vector<std::string>& warnings) {
  if (stored.orientation == 1) stored.orientation = exif_orientation(stored.metadata.exif);
  if (stored.orientation < 1 || stored.orientation > 8) stored.orientation = 1;
  Part::Layer main = main_layer(stored, chosen);
  ColourCoding colour = input_colour(stored, static_cast<int>(main.colour.size()), options, warnings);
  if (stored.alpha_mode == AlphaMode::premultiplied_encoded && colour.curve(0).is_linear()) {
    stored.alpha_mode = AlphaMode::premultiplied;
  }
  return {std::move(stored), std::move(chosen), std::move(main), std::move(colour)};
}

Part summarise(const InputPart& input) {
  const std::vector<std::string> names = names_of(input.stored, input.chosen);
  return {.data = input.stored.data,
          .display = input.stored.display,
          .channels = names,
          .layers = find_layers(names),
          .orientation = input.stored.orientation,
          .is_float = input.colour.is_float,
          .notes = input.stored.notes,
          .view = input.stored.view,
          .stored_channels = names_of(input.stored, all_channels(input.stored))};
}

// Some channels of a part, over a canvas.
class PartSource final : public RowSource {
 public:
  PartSource(Reader::State& state, int part, const std::vector<int>& channels, Unpacker::Into into,
             Window canvas, bool must_be_finite)
      : stored_(state.rows_of(part)),
        unpacker_(state.inputs[part], channels, into),
        shape_{canvas.width, canvas.height, static_cast<int>(channels.size())},
        columns_(columns_in(canvas, state.parts[part].data)),
        rows_(rows_in(canvas, state.parts[part].data)),
        pixel_bytes_(state.inputs[part].stored.pixel_bytes()),
        must_be_finite_(must_be_finite) {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return true; }
  void hold(Range rows) override { stored_->hold(shifted(rows, -rows_.first)); }

  const float* read(int y, Range columns, float* scratch) const override {
    const Range inside = within(rows_, y) ? clipped(columns, columns_) : Range{columns.first, columns.first};
    const auto at = [&](int x) { return scratch + (x - columns.first) * shape_.channels; };
    std::fill(scratch, at(inside.first), 0.0F);
    std::fill(at(inside.last), at(columns.last), 0.0F);
    if (inside.size() == 0) return scratch;
    const std::byte* pixels = stored_->row(y - rows_.first) + (inside.first - columns_.first) * pixel_bytes_;
    unpacker_.unpack(pixels, inside.size(), at(inside.first));
    if (must_be_finite_ && count_nonfinite(at(inside.first), at(inside.last) - at(inside.first)) > 0) {
      throw NonfiniteFound();
    }
    return scratch;
  }

 private:
  std::unique_ptr<RowsIn> stored_;
  Unpacker unpacker_;
  Shape shape_;
  Range columns_;  // of the data window, on the canvas
  Range rows_;
  std::size_t pixel_bytes_;
  bool must_be_finite_;
};

std::unique_ptr<RowSource> light_of(Reader::State& state, int part, Window canvas, bool must_be_finite) {
  const InputPart& input = state.inputs.at(part);
  if (input.chosen.empty()) throw Error("this part holds only data; choose channels with --channels");
  const auto into =
      covers(input.chosen, input.main) ? Unpacker::Into::linear_premultiplied : Unpacker::Into::linear;
  return std::make_unique<PartSource>(state, part, input.chosen, into, canvas,
                                      must_be_finite && input.colour.is_float);
}

}  // namespace

std::unique_ptr<RowsIn> Reader::State::rows_of(int part) {
  auto idle =
      std::find_if(decoders.begin(), decoders.end(), [](const auto& d) { return d.use_count() == 1; });
  if (idle == decoders.end()) {
    idle = decoders.insert(idle, make_decoder());
  }
  const std::vector<Description>& found = (*idle)->parts;
  if (found.size() != inputs.size() || !found[part].has_layout_of(inputs[part].stored)) throw_changed();
  return std::make_unique<RowsIn>(*idle, part, format->has(kParallel));
}

void Reader::State::enforce_finite(int part) {
  struct Discard final : RowSink {
    void write(int, Range, float*) override {}
  } discard;
  if (!nonfinite_is_error || !parts[part].is_float || parts[part].channels.empty()) return;
  try {
    copy_rows(*light_of(*this, part, parts[part].data, true), discard);
  } catch (const NonfiniteFound& found) {
    throw Error(found.what());
  }
}

std::size_t Reader::State::working_bytes(int part, int rows) const {
  const Description& stored = inputs.at(part).stored;
  return stored.decoder_bytes + RowBatches(stored, stored.block_rows, format->has(kParallel)).bytes_for(rows);
}

Reader::Reader(const std::filesystem::path& path, const ReadOptions& options)
    : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.format = &identify(path, options);
  state.make_decoder = decoders_for(path, *state.format);
  state.nonfinite_is_error = options.nonfinite_is_error;
  const Decoder& decoder = *state.decoders.emplace_back(state.make_decoder());
  if (decoder.parts.empty()) throw Error("the file holds no image");
  for (const Description& part : decoder.parts) check_size(part, options.max_pixels);
  state.warnings = decoder.warnings;

  std::vector<std::vector<int>> chosen = choose_channels(decoder.parts, options.channels);
  for (std::size_t p = 0; p < chosen.size(); ++p) {
    state.inputs.push_back(interpret(decoder.parts[p], std::move(chosen[p]), options, state.warnings));
    state.parts.push_back(summarise(state.inputs.back()));
  }
}

Reader::~Reader() = default;

const std::vector<Part>& Reader::parts() const { return state_->parts; }

std::string Reader::extension() const { return state_->format->extension(); }

std::unique_ptr<RowSource> Reader::stream(int part, Window canvas) {
  return light_of(*state_, part, canvas, true);
}

Image Reader::read(int part, Window canvas) {
  Image image = read_all(*light_of(*state_, part, canvas, false));
  const std::size_t count = state_->parts[part].is_float ? count_nonfinite(image) : 0;
  if (count == 0) return image;
  const std::string found =
      fmt::format("{} {} NaN or infinite", count, count == 1 ? "sample is" : "samples are");
  if (state_->nonfinite_is_error) throw Error(found + "; without --nonfinite error they are left out");
  state_->warnings.push_back(found + ", and left out of the average");
  return image;
}

Image Reader::read_channel(int part, const std::string& name, Window canvas) {
  const std::vector<std::string>& names = state_->parts.at(part).stored_channels;
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw Error(fmt::format("there is no channel '{}'; the channels are {}", name, list_names(names)));
  }
  const int channel = static_cast<int>(found - names.begin());
  PartSource source(*state_, part, {channel}, Unpacker::Into::stored_values, canvas, false);
  return read_all(source);
}

std::size_t Reader::working_bytes(int part, int rows) const { return state_->working_bytes(part, rows); }

std::vector<std::string> Reader::take_warnings() { return take_distinct(state_->warnings); }

}  // namespace pyrblur::io
