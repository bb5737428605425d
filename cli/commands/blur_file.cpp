#include "cli/commands/blur_file.h"

#include <algorithm>

#include "cli/commands/canvas.h"
#include "core/blur/nonfinite.h"

namespace pyrblur::cli {
namespace {

// How the pixels get from the input to the blur.
enum class Route {
  streamed,   // in bands, decoded again for each size
  in_memory,  // a part at a time, decoded once for all sizes
  nonfinite,  // the same, with room to leave NaN and infinity out
};

// What becomes of one part.
struct PartWork {
  Window canvas;                               // shared by all outputs
  std::vector<std::optional<BlurSpec>> blurs;  // for each output; nothing where the part is copied
};

class FileBlur {
 public:
  FileBlur(batch::Job& job, const BlurOptions& options) : job_(job), parts_(job.input().parts()) {
    for (const io::Part& part : parts_) {
      PartWork& work = work_.emplace_back(PartWork{.canvas = part.data});
      for (const batch::Output& output : job.outputs()) {
        const BlurSpec spec = options.spec(output.size, part);
        const bool copied = spec.is_identity() || part.channels.empty();
        if (!copied) work.canvas = bounding_window(work.canvas, blur_canvas(part, spec));
        work.blurs.push_back(copied ? std::nullopt : std::optional(spec));
      }
    }
  }

  // Parts go one after another, so the largest decides.
  std::size_t memory_need(Route route) {
    std::size_t most = 0;
    for (int part = 0; part < part_count(); ++part) most = std::max(most, memory_need(route, part));
    return most;
  }

  void run(Route route) {
    job_.reserve(memory_need(route));
    if (route == Route::streamed) {
      for (int output = 0; output < output_count(); ++output) stream(output);
      return;
    }
    std::vector<batch::OutputFile*> files(output_count());
    for (int output = 0; output < output_count(); ++output) files[output] = &open(output);
    for (int part = 0; part < part_count(); ++part) blur_in_memory(route, part, files);
  }

 private:
  int part_count() const { return static_cast<int>(parts_.size()); }
  int output_count() const { return static_cast<int>(job_.outputs().size()); }

  io::PartLayout layout(int part, int output) const {
    const io::Part& source = parts_[part];
    const std::optional<BlurSpec>& spec = work_[part].blurs[output];
    return {.source_part = part,
            .canvas = spec ? work_[part].canvas : source.data,
            .data = spec ? blurred_window(source, *spec) : source.data};
  }

  std::size_t memory_need(Route route, int part) {
    Shape shape = shape_of(parts_[part], work_[part].canvas);
    shape.channels = std::max(shape.channels, 1);
    const int band = std::min(band_rows(shape), shape.height);
    std::size_t blurring = 0;
    std::size_t writing = 0;
    for (int output = 0; output < output_count(); ++output) {
      const std::optional<BlurSpec>& spec = work_[part].blurs[output];
      Cost cost = spec ? blur_work(job_.backend(), *spec, shape).cost(shape.channels)
                       : Cost{.source_rows = band, .sink_rows = band};
      if (cost.is_whole) cost.bytes += shape.float_bytes();
      const int source_rows = route == Route::streamed ? cost.source_rows : band;
      const std::size_t writer =
          job_.writer_bytes(job_.outputs()[output], layout(part, output), cost.sink_rows);
      blurring = std::max(blurring, cost.bytes + job_.reader_bytes(part, source_rows));
      writing = route == Route::streamed ? std::max(writing, writer) : writing + writer;
    }
    const int whole_images = route == Route::streamed ? 0 : route == Route::in_memory ? 1 : 4;
    return blurring + writing + whole_images * shape.float_bytes();
  }

  batch::OutputFile& open(int output) {
    std::vector<io::PartLayout> layouts(part_count());
    for (int part = 0; part < part_count(); ++part) layouts[part] = layout(part, output);
    return job_.write(job_.outputs()[output], std::move(layouts));
  }

  void stream(int output) {
    batch::OutputFile& file = open(output);
    for (int part = 0; part < file.part_count(); ++part) {
      if (const std::optional<BlurSpec>& spec = work_[part].blurs[output]) {
        const auto source = job_.stream(part, work_[part].canvas);
        blur(job_.backend(), *spec, *source, file.begin_part(part));
      } else {
        file.copy_part(part);
      }
    }
    file.finish();
  }

  void blur_in_memory(Route route, int part, const std::vector<batch::OutputFile*>& files) {
    Image image;
    bool finite = true;
    for (int output = 0; output < output_count(); ++output) {
      batch::OutputFile& file = *files[output];
      if (part >= file.part_count()) continue;
      const std::optional<BlurSpec>& spec = work_[part].blurs[output];
      if (!spec) {
        file.copy_part(part);
        continue;
      }
      if (image.empty()) {
        image = job_.read(part, work_[part].canvas);
        finite = count_nonfinite(image) == 0;
      }
      if (finite) {
        ViewSource source(image);
        blur(job_.backend(), *spec, source, file.begin_part(part));
      } else if (route == Route::nonfinite) {
        const auto filter = [&](ConstView view) { return blur(job_.backend(), *spec, view); };
        write_all(filter_finite(image, filter), file.begin_part(part));
      } else {
        throw io::NonfiniteFound();
      }
    }
  }

  batch::Job& job_;
  const std::vector<io::Part>& parts_;
  std::vector<PartWork> work_;
};

}  // namespace

void blur_file(batch::Job& job, const BlurOptions& options) {
  FileBlur file(job, options);
  const bool decode_once = job.outputs().size() > 1 && job.can_reserve(file.memory_need(Route::in_memory));
  try {
    file.run(decode_once ? Route::in_memory : Route::streamed);
  } catch (const io::NonfiniteFound&) {
    job.discard_outputs();
    file.run(Route::nonfinite);
  }
}

}  // namespace pyrblur::cli
