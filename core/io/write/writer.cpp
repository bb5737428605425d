#include "core/io/write/writer.h"

#include <fmt/core.h>

#include "core/io/codecs/bytes.h"
#include "core/io/metadata/output_metadata.h"
#include "core/io/modules.h"
#include "core/io/warnings.h"
#include "core/io/write/exact_channels.h"
#include "core/io/write/output_format.h"
#include "core/io/write/part_sink.h"
#include "core/io/write/sequence.h"
#include "core/io/write/upright.h"

namespace pyrblur::io {
namespace {

const Format& choose_format(const std::filesystem::path& name, const Format& source,
                            const WriteOptions& options) {
  // A file that kept its name keeps its format, whatever it is called.
  const bool is_named = !options.format.empty() || find_format(name.extension().string()) != nullptr;
  const Format& format = is_named ? *requested_format(options, name) : source;
  if (const std::string objection = objection_to(format, options); !objection.empty()) throw Error(objection);
  return format;
}

std::size_t parts_that_fit(const std::vector<PartLayout>& parts, const OutputTarget& target,
                           bool is_sequence) {
  if (target.format.has(kPages) || is_sequence) return parts.size();
  // Few who ask for a PNG expect it to move.
  const bool is_still = target.format.name == "png" && !target.same_format();
  if (!target.format.has(kAnimation) || target.source_format.has(kLayers) || is_still) return 1;
  const auto differs = [&](const PartLayout& part) { return part.data != parts[0].data; };
  return std::find_if(parts.begin(), parts.end(), differs) - parts.begin();
}

std::unique_ptr<Encoder> make_encoder(EncodeRequest request, const Format& format,
                                      const Reader::State& source, const std::vector<OutputPart>& outputs,
                                      bool is_sequence) {
  std::vector<Description> as_stored;
  std::vector<int> orientations;
  for (const OutputPart& output : outputs) {
    orientations.push_back(output.turn_upright ? source.parts[output.layout.source_part].orientation : 1);
    as_stored.push_back({.data = output.stored.data, .channels = output.stored.channels});
    request.parts.push_back(turned_upright(output.stored, orientations.back()));
  }
  const CodecModule& module = format.has(kWrittenDirectly) ? direct_module() : module_for(format);
  // The PNM encoder writes any number of pictures by itself.
  auto encoder = is_sequence && !format.has(kNetpbm) ? create_sequence(module, std::move(request))
                                                     : module.create(std::move(request));
  return turning_upright(std::move(encoder), std::move(as_stored), std::move(orientations));
}

}  // namespace

struct Writer::State {
  Reader::State& source;
  const Format& format;
  std::vector<OutputPart> outputs;
  std::vector<std::string> warnings;
  std::unique_ptr<Encoder> encoder;
  std::unique_ptr<PartSink> sink;
  int next_part = 0;
  Clipped clipped;

  void end_part() {
    if (!sink) return;
    const Clipped more = sink->finish();
    clipped.high += more.high;
    clipped.low += more.low;
    sink.reset();
  }

  PartSink& begin_part(int part, bool copying) {
    end_part();
    if (part != next_part++) throw Error("the parts of the output came out of order");
    const OutputPart& output = outputs.at(part);
    sink = std::make_unique<PartSink>(source, output, *encoder, encoder->start(part), format.has(kParallel),
                                      copying);
    return *sink;
  }

  void warn_of_clipping() {
    const bool is_integer = is_normalised(outputs[0].stored.channels[0].storage);
    if (clipped.high > 0 && is_integer) {
      warnings.push_back(fmt::format(
          "{} samples above 1 were clipped; write EXR to keep them, or use `pyrblur tonemap` to fit them",
          clipped.high));
    } else if (clipped.high > 0) {
      warnings.push_back(
          fmt::format("{} samples were clipped at 65504, the most that half holds; --depth float keeps them",
                      clipped.high));
    }
    if (clipped.low > 0) {
      warnings.push_back(
          fmt::format("{} negative samples were clipped to 0; write EXR to keep them", clipped.low));
    }
  }
};

Writer::Writer(const std::filesystem::path& path, const std::filesystem::path& name, Reader& source,
               std::vector<PartLayout> parts, const WriteOptions& options)
    : state_(new State{source.state(), choose_format(name, *source.state().format, options)}) {
  State& state = *state_;
  const Format& format = state.format;
  const OutputTarget target{format, *state.source.format, options};
  const bool is_sequence = format.has(kSequence) && state.source.inputs[0].stored.is_in_sequence;
  if (const std::size_t count = parts_that_fit(parts, target, is_sequence); count < parts.size()) {
    state.warnings.push_back(
        fmt::format("{} holds only {} of the {} parts, pages or frames; TIFF and EXR hold all", format.label,
                    count, parts.size()));
    parts.resize(count);
  }
  for (const PartLayout& layout : parts) {
    const InputPart& input = state.source.inputs.at(layout.source_part);
    state.outputs.push_back(plan_output(input, layout, target, state.warnings));
    carry_metadata(input, target, state.outputs.back(), state.warnings);
    if (format.has(kLayers)) keep_copies_exact(state.source, state.outputs.back(), state.warnings);
  }

  const Compression compression = parse_compression(options.compression);
  const bool level_is_quality = is_among(compression.name, "jpeg progressive lossy");
  const bool takes_quality =
      format.has(kLossy) && (format.name != "tiff" || level_is_quality ||
                             (target.same_format() && state.outputs[0].stored.is_lossy));
  if (options.quality && !takes_quality) {
    state.warnings.push_back(fmt::format("--quality has no effect on this {} output", format.label));
  }
  const Description& first = state.outputs[0].stored;
  if (options.dither && !is_normalised(first.channels[0].storage))
    state.warnings.emplace_back("--dither has no effect on a float output");
  const std::string wanted =
      lower_case(options.format.empty() ? name.extension().string() : "." + options.format);
  EncodeRequest request{.path = path,
                        .format = std::string(format.name),
                        .extension = wanted.size() > 1 && is_among(wanted.substr(1), format.extensions)
                                         ? wanted.substr(1)
                                         : format.extension(),
                        .compression = compression.name,
                        .level = compression.level,
                        .quality = level_is_quality && !options.quality ? compression.level : options.quality,
                        .strip = options.strip};
  state.encoder = make_encoder(std::move(request), format, state.source, state.outputs, is_sequence);
}

Writer::~Writer() = default;

int Writer::part_count() const { return static_cast<int>(state_->outputs.size()); }

RowSink& Writer::begin_part(int part) { return state_->begin_part(part, false); }

void Writer::copy_part(int part) {
  state_->source.enforce_finite(state_->outputs.at(part).layout.source_part);
  state_->begin_part(part, true).copy();
  state_->end_part();
}

void Writer::finish() {
  state_->end_part();
  if (state_->next_part != part_count()) throw Error("the output was left unfinished");
  state_->encoder->finish();
  for (std::string& warning : state_->encoder->warnings) state_->warnings.push_back(std::move(warning));
  state_->warn_of_clipping();
}

std::vector<std::string> Writer::take_warnings() { return take_distinct(state_->warnings); }

std::size_t Writer::working_bytes(const std::filesystem::path& name, const Reader& source,
                                  const PartLayout& part, const WriteOptions& options, int rows) {
  const Reader::State& state = source.state();
  const InputPart& input = state.inputs.at(part.source_part);
  const Format& format = choose_format(name, *state.format, options);
  std::vector<std::string> ignored;
  const OutputPart output = plan_output(input, part, {format, *state.format, options}, ignored);
  const Description& stored = output.stored;

  // What the decoder of a format had to hold, such as a row of tiles, its encoder has to as well.
  std::size_t bytes = &format == state.format ? input.stored.decoder_bytes : 0;
  // libjpeg keeps a 16-bit coefficient for each sample until the last scan.
  if (stored.compression == "progressive") bytes = std::max(bytes, 2 * stored.image_bytes());
  constexpr int kTallestBlock = 256;
  const int block_rows = stored.is_bottom_up ? stored.data.height : 1;
  const bool is_whole = output.turn_upright || !format.has(kStreams);
  bytes += is_whole
               ? 3 * stored.image_bytes()
               : RowBatches(stored, block_rows, format.has(kParallel)).bytes_for(rows + kTallestBlock / 2);
  const bool copies_channels = !part.channels && input.chosen.size() < input.stored.channels.size();
  return bytes + (copies_channels ? state.working_bytes(part.source_part, rows) : 0);
}

}  // namespace pyrblur::io
