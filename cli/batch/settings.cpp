#include "cli/batch/settings.h"

#include <algorithm>
#include <thread>

#include "cli/args/formats.h"
#include "cli/args/spaces.h"
#include "cli/batch/frames.h"
#include "core/error.h"
#include "core/io/modules.h"
#include "core/ops/colour_value.h"

namespace pyrblur::cli::batch {
namespace {

// Returns the largest number of threads that TBB will start.
int most_threads() { return static_cast<int>(std::max(256U, 4 * std::thread::hardware_concurrency())); }

void declare_files(Options& options, Settings& s, bool with_output) {
  options.group("Files");
  options.operands(s.inputs);
  if (with_output) {
    options.text("-o,--output", "OUT", "A file, a folder, - or a name like '{stem}_soft.{ext}'", s.output)
        .path()
        .common();
    options.flag("--in-place", "Write over the inputs", s.in_place);
  }
  options.flag("-r,--recursive", "Also search the folders inside input folders", s.recursive).common();
  options
      .custom("--frames", "RANGE", "Frames of an input with #### or %04d: 1-100x2,120",
              [&s](const std::string& text) { s.frames = parse_frames(text); })
      .common();
  options.text("--files-from", "LIST", "Read more inputs from a file or -, one a line", s.files_from).path();
  options.flag("-0,--null", "The list's names end with NUL, as from find -print0", s.null_separated);
  options.flag("--skip-existing", "Leave existing outputs alone, to resume a run", s.skip_existing).common();
  options.flag("--update", "Leave alone the outputs that are newer than their inputs", s.update);
  options.custom("--shard", "K/N", "Do only share K of N, counted from 1",
                 [&s](const std::string& text) { s.shard = parse_shard(text); });
  options.flag("--dry-run", "Print the plan and write nothing", s.dry_run);
  options.flag("--json", "Print one JSON object a line for each output", s.json);
}

void declare_reading(Options& options, Settings& s) {
  io::ReadOptions& read = s.read;
  options.group("Input");
  options.custom(
      "--input-format", "F", "The format of input that cannot be recognised",
      [&read](const std::string& text) {
        if (io::find_format(text) == nullptr)
          throw UsageError("'" + text + "' is not an image format; give its usual extension, such as tga");
        read.format = text;
      });
  options
      .text("--input-space", "S", "The colour space of the stored values, if not as the file says",
            s.input_space)
      .suggest(kSpaceNames);
  options.text("--ocio", "CONFIG", "An OpenColorIO config, whose names the colour spaces may have", s.ocio)
      .path();
  options.choice("--codec", "C", "oiio reads and writes everything through OpenImageIO (auto)", read.codec,
                 {{"auto", io::Codec::automatic}, {"oiio", io::Codec::oiio}});
  options.flag("--encoded", "Work on the stored values, for normal maps and masks", read.encoded);
  options
      .custom("--channels", "LIST", "all, or names and globs; by default colour and alpha",
              [&read](const std::string& text) {
                for (const std::string_view name : split(text, ',')) {
                  if (trim(name).empty()) throw UsageError("a channel's name is empty");
                  read.channels.emplace_back(trim(name));
                }
              })
      .repeatable();
  options.choice("--nonfinite", "RULE", "What to do with NaN and infinity (skip)", s.refuses_nonfinite,
                 {{"skip", false}, {"error", true}});
  options.custom("--max-pixels", "N", "Refuse larger images (2^32); 100M is 10^8",
                 [&read](const std::string& text) { read.max_pixels = parse_amount(text, 1000); });
}

void declare_writing(Options& options, Settings& s) {
  io::WriteOptions& write = s.write;
  options.group("Output");
  options
      .custom("--format", "F", "Convert to any format, named by its extension",
              [&s](const std::string& text) {
                s.format = parse_format(text);
                s.format_name = lower_case(text);
              })
      .suggest({"exr", "png", "jpg", "tif", "hdr", "webp", "avif", "heic", "jxl", "dpx", "ppm", "pfm"})
      .common();
  options
      .text("--output-space", "S", "Convert the colours; by default they stay where the format can say so",
            s.output_space)
      .suggest(kSpaceNames);
  options
      .custom("--depth", "D", "Sample type",
              [&write](const std::string& text) { write.depth = parse_depth(text); })
      .suggest({"8", "16", "half", "float"});
  options.custom("--compression", "C", "As the format names it, such as zip, piz or none",
                 [&write](const std::string& text) {
                   if (text.empty()) throw UsageError("the value is empty");
                   write.compression = parse_compression(text);
                 });
  options.integer("--quality", "Q", "Of lossy formats, from 1 to 100", write.quality, 1, 100);
  options.custom("--background", "COLOR", "What a format without alpha is laid over (black)",
                 [&write](const std::string& text) {
                   const ops::Colour colour = ops::parse_colour(text);
                   if (colour.alpha.value_or(1) < 1) throw UsageError("a background must be opaque");
                   write.background = colour.linear;
                 });
  options.flag("--strip", "Leave the metadata out", write.strip);
  options.flag("--dither", "Add fixed noise against banding in integer output", write.dither);
}

void declare_resources(Options& options, Settings& s) {
  using gpu::BackendChoice;
  options.group("Resources");
  options.choice(
      "-b,--backend", "B", "Where to compute (auto)", s.backend,
      {{"auto", BackendChoice::automatic}, {"gpu", BackendChoice::gpu}, {"cpu", BackendChoice::cpu}});
  options.integer("--device", "N", "The GL device, as 'pyrblur devices' numbers them", s.device, 0, 9999);
  options.integer("-j,--threads", "N", "By default, the cores this process may use", s.threads, 1,
                  most_threads());
  options.custom(
      "--max-memory", "SIZE",
      "For all images in flight, such as 512M or 8G; by default 3/4 of what the machine or its cgroup allows",
      [&s](const std::string& text) { s.max_memory = parse_amount(text, 1024); });
}

}  // namespace

void Settings::settle_colour(std::shared_ptr<const io::ColourConfig> config) {
  if (!ocio.empty() && !config) config = io::open_colour_config(ocio);
  if (config) read.unlabelled_primaries = config->primaries();
  if (!input_space.empty()) read.input_space = parse_space(input_space, true, config.get());
  if (!output_space.empty()) write.space = parse_space(output_space, false, config.get());
  if (read.encoded && write.space)
    throw UsageError(
        "--encoded keeps the stored values, which --output-space would convert; give one of them");
}

void Settings::declare(Options& options, bool with_output) {
  declare_files(options, *this, with_output);
  declare_reading(options, *this);
  declare_writing(options, *this);
  declare_resources(options, *this);
}

}  // namespace pyrblur::cli::batch
