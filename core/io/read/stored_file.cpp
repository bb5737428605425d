#include "core/io/read/stored_file.h"

#include <fmt/format.h>

#include "core/io/codecs/file.h"
#include "core/io/metadata/exif.h"
#include "core/io/read/channel_roles.h"
#include "core/io/read/channels.h"
#include "core/io/read/signatures.h"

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
                    Warnings& warnings) {
  if (stored.orientation == 1) stored.orientation = exif_orientation(stored.metadata.exif);
  if (stored.orientation < 1 || stored.orientation > 8) stored.orientation = 1;
  Layer main = main_layer(stored, chosen);
  ColourCoding colour = input_colour(stored, static_cast<int>(main.colour.size()), options, warnings);
  if (stored.alpha_mode == AlphaMode::premultiplied_encoded && colour.curve(0).is_linear()) {
    stored.alpha_mode = AlphaMode::premultiplied;
  }
  std::vector<bool> is_light;
  for (const Role role : channel_roles(stored)) is_light.push_back(role == Role::colour);
  for (const int channel : chosen) is_light[channel] = true;
  const bool has_no_data = options.heeds_no_data && NoDataTest::applies_to(stored);
  return {std::move(stored), std::move(chosen),   std::move(main),
          std::move(colour), std::move(is_light), has_no_data};
}

}  // namespace

StoredFile::StoredFile(const std::filesystem::path& path, const ReadOptions& options)
    : format_(identify(path, options)), make_decoder_(decoders_for(path, format_, options)) {
  const Decoder& decoder = *decoders_.emplace_back(make_decoder_());
  if (decoder.parts.empty()) throw Error("the file holds no image");
  for (const Description& part : decoder.parts) check_size(part, options.max_pixels);

  std::vector<std::vector<int>> chosen = choose_channels(decoder.parts, options.channels, warnings_);
  parts_.reserve(chosen.size());
  for (std::size_t p = 0; p < chosen.size(); ++p)
    parts_.push_back(interpret(decoder.parts[p], std::move(chosen[p]), options, warnings_));
}

Warnings StoredFile::warnings() const {
  Warnings all;
  for (const auto& decoder : decoders_) {
    for (const std::string& warning : decoder->warnings) all.emplace_back(warning);
  }
  all.insert(all.end(), warnings_.begin(), warnings_.end());
  return all;
}

std::unique_ptr<RowsIn> StoredFile::rows_of(int part) {
  auto idle =
      std::find_if(decoders_.begin(), decoders_.end(), [](const auto& d) { return d.use_count() == 1; });
  if (idle == decoders_.end()) idle = decoders_.insert(idle, make_decoder_());
  const std::vector<Description>& found = (*idle)->parts;
  if (found.size() != parts_.size() || !found[part].has_layout_of(parts_[part].stored)) throw_changed();
  return std::make_unique<RowsIn>(*idle, part, format_.has(kParallel));
}

std::size_t StoredFile::working_bytes(int part, int rows) const {
  const Description& stored = parts_.at(part).stored;
  const RowBatches batches(stored, stored.block_rows, format_.has(kParallel));
  return stored.decoder_bytes + batches.bytes_for(rows + batches.rows_ahead(rows));
}

std::size_t StoredFile::header_bytes() const {
  std::size_t bytes = 0;
  for (const InputPart& part : parts_) bytes += part.stored.header_bytes();
  return bytes;
}

}  // namespace pyrblur::io
