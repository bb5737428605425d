#include "core/io/write/writer.h"

#include <fmt/format.h>

#include "core/io/bytes.h"
#include "core/io/modules.h"
#include "core/io/write/exact_channels.h"
#include "core/io/write/measurements.h"
#include "core/io/write/output_metadata.h"
#include "core/io/write/part_sink.h"
#include "core/io/write/sequence.h"
#include "core/io/write/upright.h"
#include "core/parallel.h"

namespace pyrblur::io {
namespace {

std::size_t parts_that_fit(const std::vector<PartLayout>& parts, const OutputTarget& target, bool is_sequence,
                           bool is_animated) {
  if (target.format.has(kPages) || is_sequence) return parts.size();
  // Few who ask for a PNG expect it to move, or expect pages to.
  const bool is_still = (target.format.name == "png" && !target.same_format()) ||
                        (is_among(target.format.name, "avif jxl") && !is_animated);
  if (!target.format.has(kAnimation) || target.source_format.has(kLayers) || is_still) return 1;
  const auto differs = [&](const PartLayout& part) { return part.picture.data != parts[0].picture.data; };
  return std::find_if(parts.begin(), parts.end(), differs) - parts.begin();
}

std::unique_ptr<Encoder> make_encoder(EncodeRequest request, const FileFormat& format,
                                      const std::vector<OutputPart>& outputs, bool is_sequence) {
  std::vector<Description> as_stored;
  std::vector<int> orientations;
  for (const OutputPart& output : outputs) {
    orientations.push_back(output.turn_upright ? output.layout.picture.orientation : 1);
    as_stored.push_back({.data = output.stored.data, .channels = output.stored.channels});
    request.parts.push_back(turned_upright(output.stored, orientations.back()));
  }
  const CodecModule& module = format.has(kWrittenDirectly) ? direct_module() : module_for(format);
  // The PNM encoder writes any number of pictures by itself.
  auto encoder = is_sequence && !format.has(kNetpbm) ? create_sequence(module, std::move(request))
                                                     : module.create(std::move(request));
  return turning_upright(std::move(encoder), std::move(as_stored), std::move(orientations));
}

// What any open encoder takes.
constexpr std::size_t kEncoderBytes = std::size_t{512} << 10;

// What the encoders of HEIF, AVIF and JPEG XL take in their workers.
constexpr std::size_t kVideoCoderBytes = std::size_t{64} << 20;
constexpr std::size_t kVideoCoderBytesPerPixel = 160;

// Three frames, two patches, and the tallies of their colours.
constexpr std::size_t kGifBytesPerPixel = 48;

// Returns what an EXR encoder holds for one part until the file is closed. Our own encoder, which writes ZIP
// scan lines from the top, holds only the header. OpenEXR's also has two blocks and compressors for each
// thread.
std::size_t exr_part_bytes(const Description& part, const Description& input) {
  constexpr std::size_t kHeaderBytes = std::size_t{8} << 10;
  const bool is_zip = is_among(part.compression, "zip zips none") || part.compression.empty();
  if (is_zip && !input.is_tiled && !part.is_bottom_up) return kHeaderBytes;
  const int block_rows = is_among(part.compression, "dwab htj2k256") ? 256
                         : is_among(part.compression, "none rle")    ? 1
                                                                     : 32;
  const int rows = input.is_tiled ? input.block_rows : block_rows;
  const std::size_t copies_of_block = part.compression.starts_with("dwa") ? 10 : 3;
  return kHeaderBytes * 8 + copies_of_block * 2 * thread_count() * rows * part.row_bytes();
}

bool level_is_quality(const Compression& compression) {
  return is_among(compression.name, "jpeg progressive lossy");
}

void warn_of_idle_options(const OutputTarget& target, const Description& first, Warnings& warnings) {
  const auto& [format, source_format, options] = target;
  const bool is_lossy =
      format.has(kLossy) && (format.name != "tiff" || level_is_quality(options.compression) ||
                             (target.same_format() && first.is_lossy));
  if (options.quality && !is_lossy)
    warnings.emplace_back(fmt::format("the quality has no effect on this {} output", format.label));
  if (options.dither && !is_normalised(first.channels[0].storage))
    warnings.emplace_back("dither has no effect on a float output");
}

void warn_of_losses(const Losses& losses, const InputPart& input, const OutputPart& output,
                    const FileFormat& format, Warnings& warnings) {
  auto [high, low] = losses.clipped;
  const Description& first = output.stored;
  if (output.changes_gamut) {
    const bool has_highlights = input.colour.is_float || input.colour.tag.is_hdr();
    const std::size_t outside = std::exchange(low, 0) + (has_highlights ? 0 : std::exchange(high, 0));
    if (outside > 0)
      warnings.emplace_back(
          fmt::format("{} samples lie outside the output's gamut, and were clipped", outside));
  }
  if (losses.unmarked_no_data > 0) {
    warnings.emplace_back(fmt::format("{} cannot mark no-data, so {} such samples are black", format.label,
                                      losses.unmarked_no_data));
  }
  if (high > 0 && is_normalised(first.channels[0].storage)) {
    warnings.emplace_back(fmt::format("{} samples above {} were clipped", high,
                                      first.colour.is_hdr() ? "the curve's peak" : "1"),
                          Remedy::tone_map);
  } else if (high > 0) {
    warnings.emplace_back(fmt::format("{} samples were clipped at 65504, the most that half holds", high),
                          Remedy::store_floats);
  }
  if (low > 0)
    warnings.emplace_back(fmt::format("{} negative samples were clipped to 0; write EXR to keep them", low));
  if (losses.transparency) {
    warnings.emplace_back(
        fmt::format("{} output has no alpha, so the picture is laid over black", format.label),
        Remedy::choose_background);
  }
}

}  // namespace

struct Writer::Underway {
  std::vector<OutputPart> parts;
  std::unique_ptr<Encoder> encoder;
  std::unique_ptr<PartSink> sink;
  int next_part = 0;
  Losses losses;
};

Writer::Writer(StoredFile& source, Destination destination, WriteOptions options)
    : source_(source), destination_(std::move(destination)), options_(std::move(options)) {}

Writer::~Writer() = default;

OutputPart Writer::plan(const PartLayout& part, Warnings& warnings) const {
  return plan_output(source_.parts().at(part.source_part), part,
                     {destination_.format, source_.format(), options_}, warnings);
}

std::optional<Curve> Writer::integer_curve(const PartLayout& part) const {
  Warnings ignored;
  const OutputPart output = plan(part, ignored);
  if (!output.stores_integers()) return std::nullopt;
  return output.feeds[output.alpha == 0 ? output.feeds.size() - 1 : 0].curve.without_transform();
}

std::size_t Writer::working_bytes(const PartLayout& part, int rows) const {
  const FileFormat& format = destination_.format;
  const Description& input = source_.parts().at(part.source_part).stored;
  Warnings ignored;
  const OutputPart output = plan(part, ignored);
  const Description& stored = output.stored;

  // What the decoder of a format had to hold, such as a row of tiles, its encoder has to as well.
  std::size_t bytes = &format == &source_.format() ? input.decoder_bytes : 0;
  // libjpeg keeps a 16-bit coefficient for each sample until the last scan.
  if (stored.compression == "progressive") bytes = std::max(bytes, 2 * stored.image_bytes());
  // Each thread holds a ZIP chunk of EXR four times: in planes, filtered, being compressed, and finished.
  constexpr int kZipRows = 16;
  if (format.has(kLayers))
    bytes = std::max(bytes, 4 * stored.row_bytes() * std::min(stored.data.height, kZipRows * thread_count()));
  bytes += kEncoderBytes + (format.has(kLayers) ? exr_part_bytes(stored, input) * source_.parts().size() : 0);
  if (format.has(kOwnWorker) && !format.has(kStreams))
    bytes += kVideoCoderBytes + kVideoCoderBytesPerPixel * stored.data.width * stored.data.height;
  if (format.name == "gif") bytes += kGifBytesPerPixel * stored.data.width * stored.data.height;
  if (stored.mask_channel() >= 0) bytes += stored.image_bytes() / stored.channels.size();
  constexpr int kTallestBlock = 256;
  const RowBatches batches(stored, stored.is_bottom_up ? stored.data.height : 1, format.has(kParallel));
  // One band is filled while the one before is encoded.
  bytes += output.turn_upright || !format.has(kStreams) ? 3 * stored.image_bytes()
                                                        : batches.bytes_for(2 * (rows + kTallestBlock / 2));
  if (!part.picture.data_channels.empty())
    bytes += source_.working_bytes(part.source_part, rows) + CarriedRows::bytes(input, part, rows);
  return bytes;
}

int Writer::open(std::vector<PartLayout> parts) {
  discard();
  const FileFormat& format = destination_.format;
  const OutputTarget target{format, source_.format(), options_};
  const bool is_sequence = format.has(kSequence) && source_.parts()[0].stored.is_in_sequence;
  if (const std::size_t count =
          parts_that_fit(parts, target, is_sequence, source_.parts()[0].stored.frame_seconds.has_value());
      count < parts.size()) {
    warnings_.emplace_back(
        fmt::format("{} holds only {} of the {} parts, pages or frames; TIFF and EXR hold all", format.label,
                    count, parts.size()));
    parts.resize(count);
  }
  underway_ = std::make_unique<Underway>();
  std::vector<OutputPart>& outputs = underway_->parts;
  outputs.reserve(parts.size());
  for (const PartLayout& layout : parts) {
    outputs.push_back(plan(layout, warnings_));
    carry_metadata(source_.parts()[layout.source_part], target, outputs.back(), warnings_);
    if (format.has(kLayers)) keep_copies_exact(source_, outputs.back(), warnings_);
  }
  keep_measurements(source_, target, outputs, warnings_);
  warn_of_idle_options(target, outputs[0].stored, warnings_);

  const Compression& compression = options_.compression;
  EncodeRequest request{
      .path = destination_.create(),
      .format = std::string(format.name),
      .extension = destination_.extension,
      .compression = compression.name,
      .level = compression.level,
      .quality = level_is_quality(compression) && !options_.quality ? compression.level : options_.quality,
      .strip = options_.strip};
  underway_->encoder = make_encoder(std::move(request), format, outputs, is_sequence);
  return static_cast<int>(outputs.size());
}

void Writer::end_part() {
  if (!underway_->sink) return;
  Losses losses = underway_->sink->finish();
  underway_->sink.reset();
  const PartLayout& layout = underway_->parts[underway_->next_part - 1].layout;
  const ColourCoding& colour = source_.parts()[layout.source_part].colour;
  const bool had_highlights = (colour.is_float || colour.tag.is_hdr()) && !layout.picture.is_rendered;
  if (layout.picture.overshoots && !had_highlights) losses.clipped = {};
  underway_->losses += losses;
}

PartSink& Writer::start(int index, bool copying) {
  end_part();
  auto& [parts, encoder, sink, next_part, losses] = *underway_;
  if (index != next_part++) throw Error("the parts of the output came out of order");
  sink = std::make_unique<PartSink>(source_, parts.at(index), *encoder, encoder->start(index),
                                    destination_.format.has(kParallel), copying);
  return *sink;
}

RowSink& Writer::begin_part(int index) { return start(index, false); }

void Writer::copy_part(int index) {
  start(index, true).copy_input();
  end_part();
}

void Writer::finish() {
  end_part();
  const auto& [parts, encoder, sink, next_part, losses] = *underway_;
  if (next_part != std::ssize(parts)) throw Error("the output was left unfinished");
  encoder->finish();
  for (const std::string& warning : encoder->warnings) warnings_.emplace_back(warning);
  warn_of_losses(losses, source_.parts()[parts[0].layout.source_part], parts[0], destination_.format,
                 warnings_);
  underway_.reset();
}

void Writer::discard() {
  underway_.reset();
  warnings_.clear();
}

}  // namespace pyrblur::io
